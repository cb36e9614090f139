package scan

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A ValueTest is a test of a string value: that it is one of the words, or if
// there is no such map, that it passes the column test.
type ValueTest struct {
	column.Test
	Words map[string]bool
}

func (t *ValueTest) holds(value string) bool {
	if t.Words != nil {
		return t.Words[value]
	}
	return t.Holds(value)
}

func (t *ValueTest) holdsAt(values *column.Values, i int, _ structure.Node) bool {
	if t.Op >= column.NumberEqual {
		return t.holdsNumber(values.Number(i))
	}
	return t.holds(values.At(i))
}

func (t *ValueTest) holdsNumber(x float64) bool {
	return xdm.CompareNumbers(syntax.Equal+syntax.Op(t.Op-column.NumberEqual), x, t.Number)
}

// ComparingWith returns the test "value op v". v is not a boolean.
func ComparingWith(op syntax.Op, v xdm.Value) ValueTest {
	if v.Type() == xdm.StringType && op <= syntax.NotEqual {
		return ValueTest{Test: column.Test{Op: column.Equal + column.Op(op-syntax.Equal), Text: v.String()}}
	}
	return ValueTest{Test: column.Test{Op: column.NumberEqual + column.Op(op-syntax.Equal), Number: v.Number()}}
}

// ComparingWithAny is the build side of a join.
func (e Scanner) ComparingWithAny(op syntax.Op, others nodeset.Set) ValueTest {
	words, last := make(map[string]bool), ""
	limit := math.NaN() // the number that is easiest to pass against
	for _, r := range others {
		for i := range r.Len() {
			if op <= syntax.NotEqual {
				last = e.StringOf(r.Node(i))
				words[last] = true
			} else if x := e.NumberOf(r.Node(i)); math.IsNaN(limit) || xdm.CompareNumbers(op, limit, x) {
				limit = x
			}
		}
	}
	switch {
	case op > syntax.NotEqual:
		return ComparingWith(op, xdm.Number(limit))
	case len(words) == 1:
		return ComparingWith(op, xdm.String(last))
	case len(words) > 1 && op == syntax.NotEqual:
		return ValueTest{Test: column.Test{Op: column.HasPrefix}} // every value differs from one of two
	}
	return ValueTest{Words: words}
}

// alternatives yields the column tests of which a value has to pass one.
func (t *ValueTest) alternatives() iter.Seq[column.Test] {
	return func(yield func(column.Test) bool) {
		if t.Words == nil {
			yield(t.Test)
			return
		}
		for _, word := range slices.Sorted(maps.Keys(t.Words)) {
			if !yield(column.Test{Op: column.Equal, Text: word}) {
				return
			}
		}
	}
}
