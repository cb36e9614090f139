package xqref

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqtree"
)

type noDocuments struct{}

func (noDocuments) Document(string) (xdm.NodeRef, bool) { return xdm.NodeRef{}, false }
func (noDocuments) Collection() xdm.Sequence            { return xdm.Sequence{} }

// oddItems returns nodes, and the edges of each atomic type.
func oddItems(m *Machine) []xdm.Item {
	name := xdm.QName{Local: "a"}
	element := m.newElement(name, [][2]string{{"b", "1"}}, []xdm.Item{m.newElement(name, nil, nil), xdm.NewString("2")})
	items := []xdm.Item{element, xdm.NewNode(element.Node().Attributes()[0]), xdm.NewNode(xqtree.NewLeaf(m.nextTree(), xdm.CommentNode, nil, "c"))}
	for _, text := range []string{"", "a", "é b", "(a)|b", "i", "#0.0", "[Y] [H]", xdm.CodepointCollation, "0", "-1", "2", "0.5", "NaN", "-INF", "1e308",
		"-9223372036854775808", "99999999999999999999", "999999999-12-31T23:59:59-14:00", "0000-01-01", "24:00:00Z", "PT14H", "-P1M"} {
		for _, t := range []xdm.TypeCode{xdm.XSUntypedAtomic, xdm.XSString, xdm.XSInteger, xdm.XSDecimal, xdm.XSFloat, xdm.XSDouble, xdm.XSBoolean,
			xdm.XSDateTime, xdm.XSDate, xdm.XSTime, xdm.XSDayTimeDuration, xdm.XSYearMonthDuration, xdm.XSQName} {
			if it := xdm.TryCast(xdm.NewString(text), t); !it.IsAbsent() {
				items = append(items, it)
			}
		}
	}
	return items
}

// The optimizer trusts the declared result of a function, and only an [xdm.Error] may end a call.
func TestFunctionsKeepTheirSignatures(t *testing.T) {
	m := &Machine{Watchdog: xdm.NewWatchdog(t.Context()), Module: new(ir.Module)}
	m.Library = fn.Context{Meter: m, Documents: noDocuments{}, NewElement: m.newElement}
	r, items := rand.New(rand.NewPCG(1, 2)), oddItems(m)
	argument := func(param xdm.SequenceType) xdm.Sequence {
		for {
			var b xdm.Builder
			for range []int{0, 1, 1, 1, 1, 1, 1, 3}[r.IntN(8)] {
				b.Add(items[r.IntN(len(items))])
			}
			if s := b.Sequence(); param.Matches(m, s) && (!s.IsEmpty() || r.IntN(20) == 0) || r.IntN(500) == 0 {
				return s
			}
		}
	}
	for _, row := range fn.Table {
		uri, local := xdm.FunctionNamespace, row.Name
		if rest, ok := strings.CutPrefix(local, "math:"); ok {
			uri, local = xdm.MathNamespace, rest
		}
		for arity := row.XQuery.Min; arity <= len(row.XQuery.Params); arity++ {
			b, err := fn.Resolve(uri, local, arity)
			if err != nil {
				t.Fatal(err)
			}
			for range 200 {
				args := make([]xdm.Sequence, arity)
				for i := range args {
					args[i] = argument(b.Params[i])
				}
				m.Library.Item = items[r.IntN(len(items))]
				_ = xdm.Try(func() {
					if result := b.Invoke(&m.Library, args); !b.Result.Matches(m, result) {
						t.Fatalf("%s() gave %v, which is not %s", row.Name, result.Items(), b.Result)
					}
				})
			}
		}
	}
}

func TestEveryFunctionIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../docs/xquery.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range fn.BuiltinNames() {
		if !strings.Contains(string(page), "`"+name+"`") {
			t.Errorf("docs/xquery.md lacks %s", name)
		}
	}
}
