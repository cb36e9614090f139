package structure

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/xmltext"
)

const (
	// MaxPaths bounds the distinct paths that one document may add. The summary
	// stays in memory, at about 400 bytes a path while loading.
	MaxPaths = 1_000_000

	maxSpace = 512 // longer white space is stored as ordinary text
	// inputPerMemory bounds a segment's input where interning makes it nearly free.
	inputPerMemory = 8
)

// A Builder turns the events of documents into a summary and containers.
type Builder struct {
	// Spill, if set, is called whenever the containers have grown to Limit
	// bytes of memory. It should Cut them.
	Spill func() error
	Limit int

	summary    *Summary
	paths      []building
	current    PathID // of the innermost open element
	numbered   PathID // paths there were at the last cut
	pathsStart int    // paths there were when the document began
	filler     filler
	input      int
	overflow   bool
}

// building is the state of one path. Its depth is fixed, so no more than one
// of its instances is open at a time.
type building struct {
	values *column.List
	token  []byte
	cut    int   // where the token ends if another child follows; 0 if nowhere
	owner  int32 // instance of the parent that had the last one of these, plus 1

	// The usual children, 0 until met, and a guess at the next named one.
	text, space, patch  PathID
	lastNamed, follower PathID
}

// NewBuilder returns a builder without documents.
func NewBuilder() *Builder {
	return &Builder{summary: NewSummary(), paths: make([]building, 1), filler: filler{next: new(batch)}}
}

// Summary returns the summary so far. It changes as events are added.
func (b *Builder) Summary() *Summary { return b.summary }

// Cut hands over the containers, indexed by path and nil where empty, and
// starts new ones. It may be called in the middle of a document. The paths that
// came since the last cut get their final numbers here.
func (b *Builder) Cut() []*column.List {
	b.filler.finish()
	b.renumber()
	containers := make([]*column.List, len(b.paths))
	for p := range b.paths {
		containers[p], b.paths[p].values = b.paths[p].values, nil
	}
	b.filler, b.input = filler{next: new(batch)}, 0
	return containers
}

// Memory estimates the bytes that the containers hold.
func (b *Builder) Memory() int {
	return max(b.filler.memory+b.filler.next.size(), b.input/inputPerMemory)
}

// AddDocument adds the document that s is about to scan. After an error the
// part that was read stands as a document of its own.
func (b *Builder) AddDocument(s *xmltext.Scanner) error {
	b.Begin()
	defer b.End()
	for {
		event, err := s.Next()
		if err == nil {
			err = b.Add(event)
		} else if errors.Is(err, io.EOF) && errors.Unwrap(err) == nil {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// Begin starts a document.
func (b *Builder) Begin() {
	b.pathsStart = len(b.paths)
	b.summary.Paths[Root].Count++
	b.putBare(opOpen, nil)
}

// End ends the document, and any element still open in it.
func (b *Builder) End() {
	for b.current != Root {
		b.close(opClose, nil)
	}
	b.close(opClose, nil)
}

// Add adds the next event of the current document.
func (b *Builder) Add(e *xmltext.Event) error {
	it := item[[]byte]{head: opNode | flagIf(e.Implied, flagImplied)}
	switch e.Kind {
	case xmltext.StartTag:
		b.startTag(e)
	case xmltext.EndTag:
		b.close(opClose|tagFlags(e), e.Space)
	case xmltext.Text:
		b.text(&it, e)
	case xmltext.Comment:
		b.child(&it, b.named(Step{Kind: Comment}), e)
	case xmltext.Instruction:
		it.space = e.Space
		b.child(&it, b.named(Step{Kind: Instruction, Name: stringOf(e.Name)}), e)
	case xmltext.Literal:
		b.child(&it, b.named(Step{Kind: Literal}), &xmltext.Event{Value: e.Value})
	}
	switch {
	case len(b.paths)-b.pathsStart > MaxPaths:
		return fmt.Errorf("%w: more than %d distinct paths in one document", xmltext.ErrLimit, MaxPaths)
	case b.overflow:
		return fmt.Errorf("%w: more than %d nodes on one path", xmltext.ErrLimit, math.MaxInt32-1)
	case b.Spill != nil && b.Memory() >= b.Limit:
		return b.Spill()
	}
	return nil
}

func tagFlags(e *xmltext.Event) byte {
	return flagIf(e.Implied, flagImplied) | flagIf(e.Empty, flagVariant)
}

func (b *Builder) startTag(e *xmltext.Event) {
	element := b.named(Step{Kind: Element, Name: stringOf(e.Name), URI: e.URI})
	b.cutToken()
	b.put(&item[[]byte]{head: opNode, slot: b.count(element)})
	b.markCut()

	b.current = element
	b.putBare(opOpen|flagIf(e.Implied, flagImplied), nil)
	for i := range e.Attrs {
		b.attribute(&e.Attrs[i], e.Implied)
	}
	b.putBare(opTagEnd|tagFlags(e), e.Space)
}

func (b *Builder) attribute(a *xmltext.Attr, implied bool) {
	step := Step{Kind: Attribute, Name: stringOf(a.Name), URI: a.URI, ID: a.ID}
	if a.Declaration {
		_, prefix, _ := bytes.Cut(a.Name, []byte(":"))
		step = Step{Kind: Declaration, Name: stringOf(prefix), URI: stringOf(a.Value)}
	}
	it := item[[]byte]{
		head:  opNode | flagIf(implied || a.Implied, flagImplied) | flagIf(a.Quote == '\'', flagVariant),
		space: a.Space, equals: a.Equals,
	}
	p := b.named(step)
	if !a.Declaration {
		b.store(p, a.Value)
	}
	b.node(&it, p, a.Spelling)
}

func (b *Builder) text(it *item[[]byte], e *xmltext.Event) {
	if len(e.Value) <= maxSpace && isSpace(e.Value) {
		if b.paths[b.current].space == 0 {
			space := b.intern(Step{Kind: Space})
			b.paths[b.current].space = space
		}
		it.space = e.Value
		b.node(it, b.paths[b.current].space, e.Spelling)
		return
	}
	if b.paths[b.current].text == 0 {
		text := b.intern(Step{Kind: Text})
		b.paths[b.current].text = text
	}
	b.store(b.paths[b.current].text, e.Value)
	b.node(it, b.paths[b.current].text, e.Spelling)
}

func isSpace(value []byte) bool {
	for _, c := range value {
		if c > ' ' {
			return false
		}
	}
	return true
}

// child adds a child that has a value and ends a token.
func (b *Builder) child(it *item[[]byte], p PathID, e *xmltext.Event) {
	b.store(p, e.Value)
	b.cutToken()
	b.node(it, p, e.Spelling)
	b.markCut()
}

func (b *Builder) node(it *item[[]byte], p PathID, spelling xmltext.Spelling) {
	it.slot, it.style = b.count(p), spelling.Style
	if len(spelling.Patch) > 0 {
		if b.paths[b.current].patch == 0 {
			patch := b.intern(Step{Kind: Patch})
			b.paths[b.current].patch = patch
		}
		patch := b.paths[b.current].patch
		b.store(patch, spelling.Patch)
		it.head |= flagPatch
		it.patch = b.count(patch)
	}
	b.put(it)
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

func (b *Builder) put(it *item[[]byte]) {
	state := &b.paths[b.current]
	state.token = appendItem(state.token, it)
}

// putBare is put for an item that is no node, and so mostly one byte.
func (b *Builder) putBare(head byte, space []byte) {
	if state := &b.paths[b.current]; len(space) == 0 {
		state.token = append(state.token, head)
	} else {
		b.put(&item[[]byte]{head: head, space: space})
	}
}

func (b *Builder) markCut() {
	state := &b.paths[b.current]
	state.cut = len(state.token)
}

func (b *Builder) cutToken() {
	if state := &b.paths[b.current]; state.cut > 0 {
		b.store(b.current, state.token[:state.cut])
		state.token = append(state.token[:0], state.token[state.cut:]...)
	}
}

func (b *Builder) close(head byte, space []byte) {
	b.putBare(head, space)
	state := &b.paths[b.current]
	b.store(b.current, state.token)
	state.token, state.cut = state.token[:0], 0
	b.current = max(b.summary.Paths[b.current].Parent, Root)
}

func (b *Builder) store(p PathID, value []byte) {
	state := &b.paths[p]
	if state.values == nil {
		state.values = new(column.List)
	}
	b.filler.add(state.values, value)
	b.input += len(value)
}

// named finds the child of the current path. Records repeat their order, so
// the child that came next last time is nearly always the one.
func (b *Builder) named(step Step) PathID {
	last := b.paths[b.current].lastNamed
	p := b.paths[last].follower
	if last == 0 || p == 0 || b.summary.Paths[p].Step != step {
		p = b.intern(step)
		b.paths[last].follower = p
	}
	b.paths[b.current].lastNamed = p
	return p
}

func (b *Builder) intern(step Step) PathID {
	p := b.summary.Intern(b.current, step)
	if int(p) == len(b.paths) {
		b.paths = append(b.paths, building{})
	}
	return p
}
