package xmltext

import "bytes"

// An attlist holds the attribute declarations for one element name.
type attlist struct {
	byName   map[string]*attdef
	defaults []*attdef
	matters  bool // some declaration adds or changes an attribute
	tags     int  // counts the tags it was applied to
}

type attdef struct {
	name       []byte
	value      []byte // the default
	tokenized  bool   // not CDATA, so its spaces are collapsed
	id         bool
	hasDefault bool
	lastTag    int // the last tag that wrote this attribute
}

func (s *Scanner) attlistDeclaration() {
	s.requireGap()
	element, _ := s.name("an element name")
	var defs []*attdef
	for s.gap() && s.peek() != '>' {
		name, _ := s.name("an attribute name")
		def := &attdef{name: bytes.Clone(name)}
		s.requireGap()
		s.attributeType(def)
		s.requireGap()
		def.hasDefault = s.attributeDefault(def)
		defs = append(defs, def)
	}
	s.endDeclaration()
	if s.overridable() {
		return
	}
	list := s.dtd.attlist(element)
	for _, def := range defs {
		list.add(def)
	}
	s.dtd.attlistsMatter = s.dtd.attlistsMatter || list.matters
}

func (d *dtd) attlist(element []byte) *attlist {
	if d.attlists == nil {
		d.attlists = map[string]*attlist{}
	}
	list := d.attlists[string(element)]
	if list == nil {
		list = &attlist{byName: map[string]*attdef{}}
		d.attlists[string(element)] = list
	}
	return list
}

// add declares def unless its name is taken: the first declaration counts.
func (list *attlist) add(def *attdef) {
	if list.byName[string(def.name)] != nil {
		return
	}
	list.byName[string(def.name)] = def
	list.matters = list.matters || def.hasDefault || def.tokenized
	if def.hasDefault {
		list.defaults = append(list.defaults, def)
	}
}

func (s *Scanner) attributeType(def *attdef) {
	def.tokenized = true
	if s.at("(") {
		s.enumeration(false)
		return
	}
	switch keyword, _ := s.token(); string(keyword) {
	case "CDATA":
		def.tokenized = false
	case "ID":
		def.id = true
	case "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS":
	case "NOTATION":
		s.requireGap()
		s.enumeration(true)
	default:
		s.pos -= len(keyword)
		s.failExpected("an attribute type")
	}
}

func (s *Scanner) enumeration(ofNames bool) {
	s.expect("(")
	for more := true; more; more = s.accept("|") {
		s.gap()
		if ofNames {
			s.name("a notation name")
		} else if token, _ := s.token(); len(token) == 0 {
			s.failExpected("a name token")
		}
		s.gap()
	}
	s.expect(")")
}

func (s *Scanner) attributeDefault(def *attdef) (found bool) {
	if s.accept("#REQUIRED") || s.accept("#IMPLIED") {
		return false
	}
	if s.accept("#FIXED") {
		s.requireGap()
	}
	value := s.attributeValue(s.openQuote("#REQUIRED, #IMPLIED or a default value"))
	if def.tokenized {
		def.value = appendCollapsed(nil, value)
	} else {
		def.value = bytes.Clone(value)
	}
	return true
}

// applyAttlist normalizes the current tag's attributes and adds the defaults.
// It reports whether it added any.
func (s *Scanner) applyAttlist(element []byte) bool {
	list := s.dtd.attlists[string(element)]
	if list == nil || !list.matters {
		return false
	}
	list.tags++
	written := len(s.attrs)
	for i := range s.attrs {
		attr := &s.attrs[i]
		if def := list.byName[string(attr.Name)]; def != nil {
			def.lastTag, attr.ID = list.tags, def.id
			if def.tokenized {
				s.collapse(attr)
			}
		}
	}
	for _, def := range list.defaults {
		if def.lastTag != list.tags {
			s.charge(len(def.name) + len(def.value))
			s.attrs = append(s.attrs, Attr{Name: def.name, Value: def.value, ID: def.id, Implied: true})
		}
	}
	return len(s.attrs) > written
}

func (s *Scanner) collapse(attr *Attr) {
	if bytes.IndexByte(attr.Value, ' ') < 0 {
		return
	}
	first := len(s.values)
	s.values = appendCollapsed(s.values, attr.Value)
	value := s.values[first:]
	if len(value) != len(attr.Value) && !s.event.Implied {
		s.speller.respell(attr, value)
	}
	attr.Value = value
}

// appendCollapsed appends the words of value with one space between them.
func appendCollapsed(dst, value []byte) []byte {
	value = bytes.Trim(value, " ")
	for i, c := range value {
		if c != ' ' || value[i-1] != ' ' {
			dst = append(dst, c)
		}
	}
	return dst
}
