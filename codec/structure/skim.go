package structure

import (
	"bytes"

	"github.com/xcask/xcask/codec/xmltext"
)

const (
	// A path gets a template once it has this many instances.
	minTemplated = 3
	// maxTemplates bounds the templates of one parent, which are tried one by one,
	// and maxAllTemplates their memory.
	maxTemplates, maxAllTemplates = 32, 1 << 13
	// freeMisses is by how many tags a parent's misses may exceed its hits before it
	// stops making and searching templates.
	freeMisses = 64
)

// A template has all that a builder makes of a recurring start tag, but its values.
// A document gives the same containers with templates as without.
type template struct {
	*xmltext.Template
	element    PathID
	attributes []PathID
	inParent   []byte    // the items for the indentation and the element
	opening    []byte    // the element's own, up to the end of the tag
	next       *template // the sibling that came after it last time; nil for the end tag

	leaf      []byte // the element's token if it has only a text of leafStyle
	leafStyle xmltext.Style
	// Where inParent has been a token, and the whole of an empty element or a leaf.
	inParentRow, wholeRow row
}

// templates are those of the children of one path.
type templates struct {
	all     []*template
	first   *template
	guess   **template // first, or the next of the last child
	balance int        // hits less misses
}

// skim adds as much of a document as the scanner can skim.
func (b *Builder) skim(s *xmltext.Scanner) error {
	for {
		state, opened := &b.paths[b.current], b.opened
		set := state.templates
		var guess *template
		if b.opened = nil; set != nil {
			guess = *set.guess
		}
		if guess == nil || !b.skimTag(s, set, guess) {
			text, style, closed := s.SkimText()
			if closed && set != nil {
				*set.guess, set.guess = nil, &set.first
			}
			switch {
			case closed && opened != nil && state.text != 0 && !isSpace(text):
				b.leaf(opened, text, style)
			case len(text) > 0:
				if b.text(0, text, &xmltext.Spelling{Style: style}); !closed {
					continue
				}
				fallthrough
			case closed:
				b.close(opClose, nil)
			case set == nil || !b.skimAnyTag(s, set, guess):
				return nil
			}
		}
		b.indented = false
		if err := b.checkSize(); err != nil {
			return err
		}
	}
}

func (b *Builder) skimAnyTag(s *xmltext.Scanner, set *templates, tried *template) bool {
	if set.balance < -freeMisses {
		return false
	}
	for _, t := range set.all {
		if t != tried && b.skimTag(s, set, t) {
			return true
		}
	}
	return false
}

// skimTag does what text, startTag and for an empty tag close do, in their order.
func (b *Builder) skimTag(s *xmltext.Scanner, set *templates, t *template) (ok bool) {
	if b.values, ok = s.SkimTag(t.Template, b.values[:0]); !ok {
		return false
	}
	if *set.guess != t {
		*set.guess = t
	}
	set.guess, set.balance = &t.next, set.balance+1

	parent := &b.paths[b.current]
	if len(t.Indent) > 0 {
		b.count(parent.space)
	}
	b.count(t.element)
	b.cutToken()
	if parent.seen = nil; len(parent.token) == 0 {
		parent.seen = &t.inParentRow
	}
	parent.token = append(parent.token, t.inParent...)
	parent.cut = len(parent.token)

	for i, p := range t.attributes {
		b.summary.Paths[p].Count++
		b.store(p, b.values[i])
	}
	if t.Empty {
		b.storeToken(t.element, t.opening, &t.wholeRow)
		return true
	}
	b.current, b.opened = t.element, t
	state := &b.paths[t.element]
	state.token = append(state.token, t.opening...)
	return true
}

// leaf ends an element that has only a text, which is more than white space.
func (b *Builder) leaf(t *template, text []byte, style xmltext.Style) {
	state := &b.paths[t.element]
	p := state.text
	state.token = state.token[:0]
	slot := b.count(p)
	if t.leaf == nil || style != t.leafStyle {
		t.leaf = append(appendNode(append(t.leaf[:0], t.opening...), 0, slot, style, 0, nil), opClose)
		t.leafStyle, t.wholeRow = style, 0
	}
	b.store(p, text)
	b.storeToken(t.element, t.leaf, &t.wholeRow)
	b.current = b.summary.Paths[t.element].Parent
}

// learn makes a template of the start tag that has just been added.
func (b *Builder) learn(s *xmltext.Scanner, indented bool) {
	path := &b.summary.Paths[b.current]
	if path.Count < minTemplated || path.Parent == Root || b.templates >= maxAllTemplates {
		return
	}
	parent := &b.paths[path.Parent]
	if parent.templates == nil {
		parent.templates = new(templates)
		parent.templates.guess = &parent.templates.first
	}
	set := parent.templates
	if set.balance--; set.balance < -freeMisses || len(set.all) == maxTemplates {
		return
	}
	t := &template{Template: s.Template(indented), element: b.current}
	if t.Template == nil {
		return
	}
	if len(t.Indent) > 0 {
		t.inParent = appendNode(nil, 0, b.summary.Paths[parent.space].Slot, t.IndentStyle, 0, t.Indent)
	}
	t.inParent = appendNode(t.inParent, 0, path.Slot, 0, 0, nil)
	t.opening = bytes.Clone(b.paths[b.current].token)
	items, _ := parseToken(nil, stringOf(t.opening)) // it has just been made
	for _, it := range items {
		if it.op() == opNode {
			t.attributes = append(t.attributes, path.Children[it.slot])
		}
	}
	if t.Empty {
		t.opening = append(t.opening, opClose|flagVariant)
	}
	for _, known := range set.all {
		// It missed for a value that needs decoding, or at the end of the buffer.
		if bytes.Equal(known.inParent, t.inParent) && bytes.Equal(known.opening, t.opening) {
			known.Template, set.guess = t.Template, &known.next
			return
		}
	}
	set.all, *set.guess = append(set.all, t), t
	set.guess, b.templates = &t.next, b.templates+1
}
