package structure

import (
	"bytes"
	"math"

	"github.com/xcask/xcask/codec/xmltext"
)

func tagFlags(e *xmltext.Event) byte {
	return flagIf(e.Implied, flagImplied) | flagIf(e.Empty, flagVariant)
}

func (b *Builder) startTag(e *xmltext.Event) {
	element := b.named(Element, stringOf(e.Name), e.URI, false)
	b.cutToken()
	state := &b.paths[b.current]
	state.token = appendNumber(append(state.token, opNode), b.count(element))
	b.markCut()

	b.current = element
	b.putBare(opOpen|flagIf(e.Implied, flagImplied), nil)
	for i := range e.Attrs {
		b.attribute(&e.Attrs[i], e.Implied)
	}
	b.putBare(opTagEnd|tagFlags(e), e.Space)
}

func (b *Builder) attribute(a *xmltext.Attr, implied bool) {
	var p PathID
	if a.Declaration {
		_, prefix, _ := bytes.Cut(a.Name, []byte(":"))
		p = b.named(Declaration, stringOf(prefix), stringOf(a.Value), false)
	} else {
		p = b.named(Attribute, stringOf(a.Name), a.URI, a.ID)
		b.store(p, a.Value)
	}
	spaced := len(a.Equals) > 1
	flags := flagIf(implied || a.Implied, flagImplied) | flagIf(a.Quote == '\'', flagVariant) | flagIf(spaced, flagEquals)
	if b.node(flags, p, &a.Spelling, a.Space); spaced {
		state := &b.paths[b.current]
		state.token = appendText(state.token, a.Equals)
	}
}

func (b *Builder) text(flags byte, value []byte, spelling *xmltext.Spelling) {
	if b.indented = len(value) <= maxSpace && isSpace(value); b.indented {
		if b.paths[b.current].space == 0 {
			space := b.intern(Step{Kind: Space})
			b.paths[b.current].space = space
		}
		b.node(flags, b.paths[b.current].space, spelling, value)
		return
	}
	if b.paths[b.current].text == 0 {
		text := b.intern(Step{Kind: Text})
		b.paths[b.current].text = text
	}
	b.store(b.paths[b.current].text, value)
	b.node(flags, b.paths[b.current].text, spelling, nil)
}

func isSpace(value []byte) bool {
	for _, c := range value {
		if c != ' ' && c != '\n' && c != '\t' && c != '\r' { // XML 1.1 has other controls, which are text
			return false
		}
	}
	return true
}

// child adds a child that has a value and ends a token.
func (b *Builder) child(p PathID, e *xmltext.Event, spelling *xmltext.Spelling, space []byte) {
	b.store(p, e.Value)
	b.cutToken()
	b.node(flagIf(e.Implied, flagImplied), p, spelling, space)
	b.markCut()
}

// node adds the item for one more instance of p, all but its equals.
func (b *Builder) node(flags byte, p PathID, spelling *xmltext.Spelling, space []byte) {
	slot, patch := b.count(p), int32(0)
	if len(spelling.Patch) > 0 {
		flags, patch = flags|flagPatch, b.patch(spelling.Patch)
	}
	state := &b.paths[b.current]
	state.token = appendNode(state.token, flags, slot, spelling.Style, patch, space)
}

// patch stores a patch, and returns the slot of the patches.
func (b *Builder) patch(patch []byte) int32 {
	if b.paths[b.current].patch == 0 {
		p := b.intern(Step{Kind: Patch})
		b.paths[b.current].patch = p
	}
	p := b.paths[b.current].patch
	b.store(p, patch)
	return b.count(p)
}

// count notes one more instance of p, and returns p's slot.
func (b *Builder) count(p PathID) int32 {
	path, state := &b.summary.Paths[p], &b.paths[p]
	owner := b.summary.Paths[b.current].Count
	path.Repeats = path.Repeats || state.owner == owner
	state.owner = owner
	path.Count++
	b.overflow = b.overflow || path.Count == math.MaxInt32-1
	return path.Slot
}

// putBare adds an item that is no node.
func (b *Builder) putBare(head byte, space []byte) {
	if state := &b.paths[b.current]; len(space) == 0 {
		state.token = append(state.token, head)
	} else {
		state.token = appendText(append(state.token, head|flagSpace), space)
	}
}

func (b *Builder) markCut() {
	state := &b.paths[b.current]
	state.cut, state.seen = len(state.token), nil
}

func (b *Builder) cutToken() {
	if state := &b.paths[b.current]; state.cut > 0 {
		b.storeToken(b.current, state.token[:state.cut], state.seen)
		if state.cut == len(state.token) {
			state.token = state.token[:0]
		} else {
			state.token = append(state.token[:0], state.token[state.cut:]...)
		}
	}
}

func (b *Builder) close(head byte, space []byte) {
	b.putBare(head, space)
	state := &b.paths[b.current]
	b.storeToken(b.current, state.token, nil)
	state.token, state.cut = state.token[:0], 0
	b.current = max(b.summary.Paths[b.current].Parent, Root)
}

func (b *Builder) store(p PathID, value []byte) {
	b.filler.add(b.listOf(p), value)
	b.input += len(value)
}

// A row is where a container has a certain token, plus 1, or 0 until it has.
type row int

// storeToken adds a token at once, since most need no looking up. Seen may be nil.
func (b *Builder) storeToken(p PathID, token []byte, seen *row) {
	list := b.filler.lists[b.listOf(p)]
	b.input += len(token)
	if seen != nil && *seen > 0 {
		b.filler.addAgain(list, int(*seen-1))
	} else if b.filler.addNow(list, token); seen != nil {
		*seen = row(list.Len())
	}
}

func (b *Builder) listOf(p PathID) listID {
	state := &b.paths[p]
	if state.list == 0 {
		state.list = b.filler.newList()
	}
	return state.list
}

// named finds the child of the current path. Records repeat their order, so
// the child that came next last time is nearly always the one. A Step would
// be passed through memory, which stalls the processor.
func (b *Builder) named(kind Kind, name, uri string, id bool) PathID {
	last := b.paths[b.current].lastNamed
	p := b.paths[last].follower
	if guess := &b.summary.Paths[p]; last == 0 || p == 0 || guess.Kind != kind || guess.ID != id || guess.Name != name || guess.URI != uri {
		p = b.intern(Step{Kind: kind, Name: name, URI: uri, ID: id})
		b.paths[last].follower = p
	}
	b.paths[b.current].lastNamed = p
	return p
}

func (b *Builder) intern(step Step) PathID {
	p := b.summary.Intern(b.current, step)
	if int(p) == len(b.paths) {
		b.paths = append(roomForOne(b.paths), building{})
	}
	return p
}
