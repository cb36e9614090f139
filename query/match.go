package query

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// A valueTest is a test of a string value: that it is one of the words, or if
// there is no such map, that it passes the column test.
type valueTest struct {
	column.Test
	words map[string]bool
}

func (t *valueTest) holds(value string) bool {
	if t.words != nil {
		return t.words[value]
	}
	return t.Holds(value)
}

func (t *valueTest) holdsAt(values *column.Values, i int, _ structure.Node) bool {
	if t.Op >= column.NumberEqual {
		return t.holdsNumber(values.Number(i))
	}
	return t.holds(values.At(i))
}

func (t *valueTest) holdsNumber(x float64) bool {
	return compareNumbers(syntax.Equal+syntax.Op(t.Op-column.NumberEqual), x, t.Number)
}

// matching keeps the nodes whose string value passes.
func (e *fast) matching(s set, test valueTest) set {
	var mixed set
	passed := s.narrow(func(r run) run {
		values, ok := e.valuesOf(r)
		if !ok {
			mixed = append(mixed, r)
			return run{}
		}
		if values.path == r.path {
			return e.search(r, test)
		}
		hits := e.search(values, test)
		switch emptyPasses := test.holds(""); {
		case emptyPasses && values.len() == 0:
			return r
		case emptyPasses:
			return r.without(e.up(values.without(hits)))
		case hits.len() == 0:
			return run{}
		}
		return e.up(hits)
	})
	if mixed == nil {
		return passed
	}
	// Mixed content is gone over several times, and a portion stays in the cache in between.
	long := slices.DeleteFunc(slices.Clone(mixed), func(r run) bool { return r.len() <= e.mixedPortion() })
	work := func(portion set) set { return e.matchingMixed(portion, test) }
	return union(passed, work(mixed.without(long)), inPortionsOf(e.mixedPortion(), long, work))
}

// valuesOf returns the nodes that hold the string values of r: r itself, or
// the text of elements that have at most one.
func (e *fast) valuesOf(r run) (values run, ok bool) {
	text, ok := e.textPath(r.path)
	switch {
	case !ok || text == noPath:
		return run{path: noPath}, ok
	case text == r.path:
		return r, true
	}
	return e.down(r, text), true
}

// sparseness is how many values a column scan covers in the time of one look-up.
const sparseness = 8

// search keeps the values that pass.
func (e *fast) search(r run, test valueTest) run {
	if r.len() == 0 || test.words != nil || r.len()*sparseness < int(r.hi-r.lo) {
		return e.scan(r, test.holdsAt)
	}
	const valuesPerCheck = 1 << 20
	var list []int32
	for lo := int(r.lo); lo < int(r.hi); lo += valuesPerCheck {
		hi := min(lo+valuesPerCheck, int(r.hi))
		e.spend(hi - lo)
		list = e.src.Select(list, r.path, int32(lo), int32(hi), test.Test)
	}
	return r.intersect(runOf(r.path, list))
}

// scan keeps the values that pass a test, which gets the chunk, the index in
// it and the node. It asks once for each entry of a dictionary.
func (e *fast) scan(r run, holds func(*column.Values, int, structure.Node) bool) run {
	const unknown, no, yes = 0, 1, 2
	var list []int32
	for part := range e.chunksOf(r) {
		entries, codes, ok := part.values.Dictionary()
		var verdicts []uint8
		if ok && entries.Len() <= part.len()*sparseness {
			verdicts = make([]uint8, entries.Len())
		}
		for i := range part.len() {
			n := part.node(i)
			index, verdict := int(n.Ordinal-part.first), uint8(unknown)
			if verdicts != nil {
				verdict = verdicts[codes[index]]
			}
			if verdict == unknown {
				e.spend(1)
				if verdict = no; holds(part.values, index, n) {
					verdict = yes
				}
				if verdicts != nil {
					verdicts[codes[index]] = verdict
				}
			}
			if verdict == yes {
				list = append(list, n.Ordinal)
			}
		}
	}
	return runOf(r.path, list)
}

// matchingMixed is matching for nodes whose value comes in pieces.
func (e *fast) matchingMixed(s set, test valueTest) set {
	switch {
	case test.words != nil:
		longest := 0
		for word := range test.words {
			longest = max(longest, len(word))
		}
		return e.pick(s, func(n structure.Node) bool { return test.words[e.startOf(n, longest)] })
	case test.Op >= column.NumberEqual:
		return e.pick(s, func(n structure.Node) bool { return test.holdsNumber(e.numeralOf(n)) })
	}
	var sure set
	if test.Text != "" && test.Op != column.NotEqual {
		sure, s = e.screen(s, test, test.Op <= column.HasPrefix)
	}
	m := &matcher{op: test.Op, sought: []byte(test.Text)}
	return union(sure, e.pick(s, func(n structure.Node) bool {
		m.kept = m.kept[:0]
		e.pour(n, m.add)
		return m.holds()
	}))
}

// screen searches the pieces' columns for a text that has to occur in the
// value. It returns the nodes that surely pass, and the others that may. If
// the start of a value decides, that is only done where pieces are few.
func (e *fast) screen(s set, test valueTest, startDecides bool) (sure, maybe set) {
	text := test.Text
	pieces := e.piecesOf(s, text)
	if startDecides && pieces.len() > s.len()*sparseness {
		return nil, s
	}
	if test.Op == column.Contains {
		sure = e.related(syntax.Descendant, s, e.matching(pieces, test))
		if utf8.RuneCountInString(text) == 1 {
			return sure, nil // one character lies in one piece
		}
		s = s.without(sure)
	}
	// Some piece has the last byte of the occurrence, and some piece the first.
	for _, edge := range [...]struct {
		at    byte
		piece func(piece, text string) bool
	}{{text[len(text)-1], mayEnd}, {text[0], mayBegin}} {
		if len(s) == 0 || isSpace(rune(edge.at)) {
			continue
		}
		found := e.piecesOf(s, "").narrow(func(r run) run {
			return e.scan(r, func(values *column.Values, i int, _ structure.Node) bool {
				piece := values.At(i)
				return edge.piece(piece, text) || test.Op != column.Contains && strings.Contains(piece, text)
			})
		})
		s = e.related(syntax.Descendant, s, found)
	}
	return sure, s
}

// piecesOf returns the text nodes below s. It leaves out white space unless
// the sought text is all white space.
func (e *fast) piecesOf(s set, sought string) set {
	blank := sought != "" && strings.TrimFunc(sought, isSpace) == ""
	return e.below(s, func(p structure.PathID) bool {
		return e.path(p).Kind == structure.Text || blank && e.path(p).Kind == structure.Space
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
