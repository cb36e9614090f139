package scan

import (
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// mixedBatch is how many elements' text is searched at once.
func (e Scanner) mixedBatch() int { return 8 * e.FirstSlice() }

// matchingMixed is Matching for nodes whose value comes in pieces.
func (e Scanner) matchingMixed(s nodeset.Set, test ValueTest) nodeset.Set {
	switch {
	case test.Words != nil:
		longest := 0
		for word := range test.Words {
			longest = max(longest, len(word))
		}
		return e.Pick(s, func(n structure.Node) bool { return test.Words[e.StartOf(n, longest)] })
	case test.Op >= column.NumberEqual:
		return e.Pick(s, func(n structure.Node) bool { return test.holdsNumber(e.NumeralOf(n)) })
	}
	var sure nodeset.Set
	if test.Text != "" && test.Op != column.NotEqual {
		sure, s = e.screen(s, test, test.Op <= column.HasPrefix)
	}
	m := &PieceMatcher{op: test.Op, sought: []byte(test.Text)}
	return nodeset.Union(sure, e.Pick(s, func(n structure.Node) bool {
		m.kept = m.kept[:0]
		e.StreamText(n, m.Add)
		return m.Holds()
	}))
}

// screen searches the pieces' columns for a text that has to occur in the
// value. It returns the nodes that surely pass, and the others that may. If
// the start of a value decides, that is only done where pieces are few.
func (e Scanner) screen(s nodeset.Set, test ValueTest, startDecides bool) (sure, maybe nodeset.Set) {
	text := test.Text
	pieces := e.piecesOf(s, text)
	if startDecides && pieces.Len() > s.Len()*nav.Sparseness {
		return nil, s
	}
	if test.Op == column.Contains {
		sure = e.Related(syntax.Descendant, s, e.Matching(pieces, test))
		if utf8.RuneCountInString(text) == 1 {
			return sure, nil // one character lies in one piece
		}
		// Only markup parts the text of an element into several pieces.
		s = e.Parents(e.Children(s.Without(sure), e.isMarkup), nav.AnyPath)
	}
	// Some piece has the last byte of the occurrence, and some piece the first.
	for _, edge := range [...]struct {
		at    byte
		piece func(piece, text string) bool
	}{{text[len(text)-1], mayEnd}, {text[0], mayBegin}} {
		if len(s) == 0 || xdm.IsSpace(rune(edge.at)) {
			continue
		}
		found := e.piecesOf(s, "").Narrow(func(r nodeset.Run) nodeset.Run {
			return e.Scan(r, func(values *column.Values, i int, _ structure.Node) bool {
				piece := values.At(i)
				return edge.piece(piece, text) || test.Op != column.Contains && strings.Contains(piece, text)
			})
		})
		s = e.Related(syntax.Descendant, s, found)
	}
	return sure, s
}

// piecesOf returns the text nodes below s. It leaves out white space unless
// the sought text is all white space.
func (e Scanner) piecesOf(s nodeset.Set, sought string) nodeset.Set {
	blank := sought != "" && strings.TrimFunc(sought, xdm.IsSpace) == ""
	return e.Below(s, func(p structure.PathID) bool {
		return e.Path(p).Kind == structure.Text || blank && e.Path(p).Kind == structure.Space
	})
}

// mayBegin reports whether piece ends with a beginning of text.
func mayBegin(piece, text string) bool {
	for i := max(len(piece)-len(text), 0); i < len(piece); i++ {
		if piece[i] == text[0] && strings.HasPrefix(text, piece[i:]) {
			return true
		}
	}
	return false
}

// mayEnd reports whether piece begins with an ending of text.
func mayEnd(piece, text string) bool {
	for i := min(len(piece), len(text)); i > 0; i-- {
		if piece[i-1] == text[len(text)-1] && strings.HasSuffix(text, piece[:i]) {
			return true
		}
	}
	return false
}

func (e Scanner) isMarkup(p structure.PathID) bool {
	kind := e.Path(p).Kind
	return kind == structure.Element || kind == structure.Comment || kind == structure.Instruction
}
