package xmltext

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html"
	"slices"
	"unicode/utf8"

	"github.com/xcask/xcask/internal/remedy"
)

// outside is what a DOCTYPE says of declarations that it does not hold.
type outside struct {
	subset  string   // the system identifier of the external subset
	xhtml   bool     // that subset is XHTML's
	skipped bool     // some parameter entity was not read
	modules []string // the system identifiers of those that were declared
	late    entities // declared after a skipped parameter entity

	fromModules, fromSubset *dtdFile // nil until needed
	builtIn                 entities // those of XHTML that have been used
}

// skip notes a reference to a parameter entity that is external, or nil.
func (o *outside) skip(e *entity) {
	o.skipped = true
	if e != nil && e.system != "" {
		o.modules = append(o.modules, e.system)
		e.system = "" // Reading it twice would declare nothing new.
	}
}

// A dtdCache keeps the last DTDs that were read, since the documents of a
// collection share them.
type dtdCache struct {
	givenText       []byte
	given           entities
	modules, subset *dtdFile
	html            entities // the named characters that lenient reading has used
}

// givenEntities returns the entities of Options.DTD.
func (s *Scanner) givenEntities() entities {
	if len(s.opts.DTD) == 0 {
		return nil
	}
	if !bytes.Equal(s.opts.DTD, s.cache.givenText) {
		given, err := parseGivenDTD(s.opts.DTD)
		if err != nil {
			panic(refusal{s.errorInDTD(remedy.GivenDTD, err)})
		}
		s.cache.given = given
	}
	// Comparing a slice with itself takes no time.
	s.cache.givenText = s.opts.DTD
	return s.cache.given
}

// errorInDTD places at the current reference an error that has its own place.
func (s *Scanner) errorInDTD(which string, err error) *SyntaxError {
	outer := s.errorAt(s.pos, fmt.Sprintf("in %s: %v", which, err))
	outer.limit = errors.Is(err, ErrLimit)
	return outer
}

// outsideEntity looks for an entity where the DOCTYPE points, in the order in
// which the declarations would have been read.
func (s *Scanner) outsideEntity(name []byte) *entity {
	o := &s.dtd.outside
	if o.fromModules == nil && len(o.modules) > 0 {
		o.fromModules = s.readDTD(&s.cache.modules, o.modules)
	}
	if e := cmp.Or(o.fromModules.entity(name), o.late[string(name)]); e != nil {
		return e
	}
	if o.fromSubset == nil && o.subset != "" {
		o.fromSubset = s.readDTD(&s.cache.subset, []string{o.subset})
	}
	if e := cmp.Or(o.fromSubset.entity(name), o.builtIn[string(name)]); e != nil || !o.xhtml {
		return e
	}
	e := xhtmlEntity(string(name))
	if e != nil {
		o.builtIn.declare(name, e)
	}
	return e
}

// readDTD reads files from the document's directory, unless they are cached. A
// fault in them is no fault of the document, and only ends the reading.
func (s *Scanner) readDTD(cached **dtdFile, systems []string) *dtdFile {
	if f := *cached; f == nil || !slices.Equal(f.systems, systems) || !f.unchangedIn(s.opts.Dir) {
		*cached = parseDTDFiles(s.opts.Dir, systems)
	}
	err := (*cached).err
	if errors.Is(err, ErrLimit) {
		panic(refusal{s.errorInDTD("the external DTD", err)})
	}
	if err != nil {
		s.warn(fmt.Sprintf("the external DTD was read only in part: %v", err))
	}
	return *cached
}

// xhtmlEntity returns one of HTML's named characters, or nil. The standard
// library builds their table on first use.
func xhtmlEntity(name string) *entity {
	reference := "&" + name + ";"
	var characters string
	switch name {
	case "lang": // HTML5 moved these two away from where XHTML's DTDs have them.
		characters = "\u2329"
	case "rang":
		characters = "\u232A"
	default:
		characters = html.UnescapeString(reference)
	}
	// An unknown name comes back whole, or with only a prefix replaced.
	if utf8.RuneCountInString(characters) > 2 {
		return nil
	}
	e := &entity{name: reference}
	for _, r := range characters {
		e.text = appendReference(e.text, r, decimal)
	}
	return e
}
