package fn

import (
	"testing"

	"github.com/xcask/xcask/query/internal/xdm"
)

// BenchmarkCalls has what queries do for each record.
func BenchmarkCalls(b *testing.B) {
	c := &Context{Meter: xdm.NewWatchdog(b.Context())}
	call := func(name string, items ...xdm.Item) func() {
		f, _ := Resolve(xdm.FunctionNamespace, name, len(items))
		args := make([]xdm.Sequence, len(items))
		return func() {
			for i, it := range items {
				args[i] = xdm.One(it)
			}
			f.Invoke(c, args)
		}
	}
	text, number, date := xdm.NewUntyped("strong:H07225 strong:H0430 lemma:x"), xdm.NewUntyped("1234"), xdm.NewUntyped("2024-03-02")
	for _, work := range []struct {
		name string
		do   func()
	}{
		{"contains", call("contains", text, xdm.NewString("lemma"))},
		{"substring", call("substring", text, xdm.NewInteger(3), xdm.NewInteger(4))},
		{"concat", call("concat", text, xdm.NewString(": "), xdm.NewInteger(7))},
		{"tokenize", call("tokenize", text, xdm.NewString(" "))},
		{"tokenize-class", call("tokenize", text, xdm.NewString(`\s+`))},
		{"matches", call("matches", text, xdm.NewString(`H\d+ lemma`))},
		{"replace", call("replace", text, xdm.NewString(`(\w+):(\w+)`), xdm.NewString("$2"))},
		{"year", call("year-from-date", date)},
		{"integer", func() { xdm.Arithmetic(xdm.OpAdd, xdm.Cast(number, xdm.XSInteger, nil), xdm.NewInteger(1)) }},
		{"compare", func() { xdm.GeneralCompare(c.Meter, xdm.OpLt, xdm.One(number), xdm.One(xdm.NewInteger(1))) }},
		{"order", func() { xdm.Order(xdm.NewInteger(2), xdm.NewInteger(1)) }},
	} {
		b.Run(work.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				work.do()
			}
		})
	}
}
