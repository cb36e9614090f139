package xmltext

import (
	"bytes"
	"slices"
	"strings"

	"github.com/xcask/xcask/internal/undeclared"
)

const (
	xmlNamespace   = "http://www.w3.org/XML/1998/namespace"
	xmlnsNamespace = "http://www.w3.org/2000/xmlns/"
)

// A scope holds the namespace bindings in force.
type scope struct {
	standard string            // the default namespace
	uris     map[string]string // by prefix
	undo     []binding         // what each declaration replaced
	interned map[string]string
	invented bool // some prefix of this document was bound for want of a declaration
}

type binding struct{ prefix, uri string }

func (sc *scope) bind(prefix, uri []byte) {
	b := binding{prefix: sc.intern(prefix), uri: sc.standard}
	if b.prefix != "" {
		b.uri = sc.uris[b.prefix]
	}
	sc.undo = append(sc.undo, b)
	sc.set(b.prefix, sc.intern(uri))
}

// unbind undoes all but the first n declarations.
func (sc *scope) unbind(n int) {
	for _, b := range slices.Backward(sc.undo[n:]) {
		sc.set(b.prefix, b.uri)
	}
	sc.undo = sc.undo[:n]
}

func (sc *scope) set(prefix, uri string) {
	switch {
	case prefix == "":
		sc.standard = uri
	case uri == "":
		delete(sc.uris, prefix)
	case sc.uris == nil:
		sc.uris = map[string]string{prefix: uri}
	default:
		sc.uris[prefix] = uri
	}
}

// intern saves an allocation for each repeat of a declaration.
func (sc *scope) intern(text []byte) string {
	const mostStrings, longest = 1024, 1024
	if known, ok := sc.interned[string(text)]; ok {
		return known
	}
	if sc.interned == nil || len(sc.interned) >= mostStrings {
		sc.interned = map[string]string{}
	}
	fresh := string(text)
	if len(fresh) <= longest {
		sc.interned[fresh] = fresh
	}
	return fresh
}

// resolveAttributes makes the declarations of the tag at offset tag, and finds
// the namespaces of its other attributes.
func (s *Scanner) resolveAttributes(tag int) {
	for i := range s.attrs {
		attr := &s.attrs[i]
		switch {
		case string(attr.Name) == "xmlns":
			s.declare(attr, nil, tag)
		case hasPrefix(attr.Name, "xmlns:"):
			_, prefix := s.splitName(attr.Name, tag)
			s.declare(attr, prefix, tag)
		}
	}
	for i := range s.attrs {
		if attr := &s.attrs[i]; !attr.Declaration && bytes.IndexByte(attr.Name, ':') >= 0 {
			attr.ID = attr.ID || string(attr.Name) == "xml:id"
			uri := s.resolve(attr.Name, tag) // which may move the attributes
			s.attrs[i].URI = uri
		}
	}
}

func (s *Scanner) declare(attr *Attr, prefix []byte, tag int) {
	switch uri := attr.Value; {
	case len(uri) > MaxNameSize:
		s.failLimit(tag, "a namespace is longer than the limit of %d bytes", MaxNameSize)
	case string(prefix) == "xmlns" || string(uri) == xmlnsNamespace:
		s.failAt(tag, "the prefix xmlns and its namespace may not be declared")
	case (string(prefix) == "xml") != (string(uri) == xmlNamespace):
		s.failAt(tag, "the prefix xml and the namespace %s may be bound only to each other", xmlNamespace)
	case len(prefix) > 0 && len(uri) == 0 && !s.version11:
		s.failAt(tag, "the namespace of prefix %s may not be empty", clip(prefix))
	}
	attr.Declaration, attr.ID = true, false
	s.scope.bind(prefix, attr.Value)
}

// resolve returns the namespace of a name that has a colon.
func (s *Scanner) resolve(name []byte, tag int) string {
	prefix, _ := s.splitName(name, tag)
	if string(prefix) == "xml" {
		return xmlNamespace
	}
	uri := s.scope.uris[string(prefix)]
	if uri == "" {
		s.undeclaredPrefix(prefix, name, tag)
		uri = s.scope.uris[string(prefix)]
	}
	if s.scope.invented && strings.HasPrefix(uri, undeclared.Namespace) {
		s.note(flawPrefix, tag)
	}
	return uri
}

func (s *Scanner) splitName(name []byte, tag int) (prefix, local []byte) {
	colon := bytes.IndexByte(name, ':')
	prefix, local = name[:colon], name[colon+1:]
	if colon == 0 || !beginsName(local) || bytes.IndexByte(local, ':') >= 0 {
		s.failAt(tag, "%s is not a valid name: a colon may only stand between a prefix and a name", clip(name))
	}
	return prefix, local
}

// refuseRepeats checks that no two attributes have one name in one namespace.
func (s *Scanner) refuseRepeats(tag int) {
	const few = 12 // up to here, comparing all pairs beats sorting
	if len(s.attrs) <= few {
		for i := 1; i < len(s.attrs); i++ {
			for j := range i {
				// The last byte of a name is that of its local part.
				if a, b := &s.attrs[j], &s.attrs[i]; a.Name[len(a.Name)-1] == b.Name[len(b.Name)-1] {
					s.refuseSame(a, b, tag)
				}
			}
		}
		return
	}
	s.order = s.order[:0]
	for i := range s.attrs {
		s.order = append(s.order, &s.attrs[i])
	}
	slices.SortFunc(s.order, compareNames)
	for i := 1; i < len(s.order); i++ {
		s.refuseSame(s.order[i-1], s.order[i], tag)
	}
}

func (s *Scanner) refuseSame(a, b *Attr, tag int) {
	switch {
	case compareNames(a, b) != 0:
	case bytes.Equal(a.Name, b.Name):
		s.failAt(tag, "attribute %s appears twice in <%s>", clip(a.Name), clip(s.event.Name))
	default:
		s.failAt(tag, "attributes %s and %s have the same name in the same namespace", clip(a.Name), clip(b.Name))
	}
}

func compareNames(a, b *Attr) int {
	if order := bytes.Compare(a.localName(), b.localName()); order != 0 {
		return order
	}
	return strings.Compare(a.URI, b.URI)
}

// localName returns the name without a prefix; a declaration keeps its xmlns.
func (a *Attr) localName() []byte {
	if a.URI == "" {
		return a.Name
	}
	return a.Name[bytes.IndexByte(a.Name, ':')+1:]
}
