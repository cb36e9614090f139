package structure

import (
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

	templates int       // how many there are
	indented  bool      // the last node was white space
	opened    *template // that was skimmed last, if nothing has come since
	values    [][]byte  // of the tag being skimmed
}

// building is the state of one path. Its depth is fixed, so no more than one
// of its instances is open at a time.
type building struct {
	list  listID // of its values, 0 if it has none
	token []byte
	cut   int   // where the token ends if another child follows; 0 if nowhere
	seen  *row  // of the token up to cut, if a template knows it
	owner int32 // instance of the parent that had the last one of these, plus 1

	// The usual children, 0 until met, and a guess at the next named one.
	text, space, patch  PathID
	lastNamed, follower PathID
	templates           *templates // nil until a child recurs
}

// NewBuilder returns a builder without documents.
func NewBuilder() *Builder {
	return &Builder{summary: NewSummary(), paths: make([]building, 1), filler: newFiller()}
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
		containers[p], b.paths[p].list = b.filler.lists[b.paths[p].list], 0
		b.paths[p].templates, b.paths[p].seen = nil, nil // they have the old numbers
	}
	b.filler, b.input, b.templates, b.opened = newFiller(), 0, 0, nil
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
		if err := b.skim(s); err != nil {
			return err
		}
		event, err := s.Next()
		if err != nil {
			if errors.Is(err, io.EOF) && errors.Unwrap(err) == nil {
				return nil
			}
			return err
		}
		indented := b.indented
		if b.add(event); event.Kind == xmltext.StartTag {
			b.learn(s, indented)
		}
		if err := b.checkSizeAfter(event); err != nil {
			return err
		}
	}
}

// Begin starts a document.
func (b *Builder) Begin() {
	b.pathsStart, b.opened = len(b.paths), nil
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
	b.add(e)
	return b.checkSizeAfter(e)
}

func (b *Builder) add(e *xmltext.Event) {
	b.indented = false
	switch e.Kind {
	case xmltext.StartTag:
		b.startTag(e)
	case xmltext.EndTag:
		b.close(opClose|tagFlags(e), e.Space)
	case xmltext.Text:
		b.text(flagIf(e.Implied, flagImplied), e.Value, &e.Spelling)
	case xmltext.Comment:
		b.child(b.named(Comment, "", "", false), e, &e.Spelling, nil)
	case xmltext.Instruction:
		b.child(b.named(Instruction, stringOf(e.Name), "", false), e, &e.Spelling, e.Space)
	case xmltext.Literal:
		b.child(b.named(Literal, "", "", false), e, &xmltext.Spelling{}, nil)
	}
}

// checkSizeAfter passes over the events that skimming does not stop at. How much is
// skimmed depends on the reader, and where segments are cut must not.
func (b *Builder) checkSizeAfter(e *xmltext.Event) error {
	if e.Kind == xmltext.Text || e.Kind == xmltext.StartTag && e.Empty {
		return nil
	}
	return b.checkSize()
}

func (b *Builder) checkSize() error {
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
