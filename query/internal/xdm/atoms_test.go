package xdm

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

// atom reads "type:text".
func atom(s string) Item {
	name, text, _ := strings.Cut(s, ":")
	t, _ := TypeNamed(name)
	return Cast(NewString(text), t, nil)
}

// outcome spells the atom that f returns as "type:text", or gives the code of its error.
func outcome(f func() Item) (s string) {
	if err := Try(func() { it := f(); s = typeTable[it.Type()].name + ":" + it.String() }); err != nil {
		return err.Code
	}
	return s
}

func TestCast(t *testing.T) {
	for _, c := range [][3]string{
		{"string: +007 ", "integer", "integer:7"},
		{"string:1.0", "integer", "FORG0001"},
		{"string:-.50", "decimal", "decimal:-0.5"},
		{"string:" + strings.Repeat("1", 10_001), "decimal", "FOCA0006"},
		{"string:128", "byte", "FORG0001"},
		{"string:18446744073709551615", "unsignedLong", "unsignedLong:18446744073709551615"},
		{"string:0x10", "double", "FORG0001"},
		{"string:Infinity", "double", "FORG0001"},
		{"string:1e999", "double", "double:INF"},
		{"double:1e6", "string", "string:1.0E6"},
		{"double:-0", "string", "string:-0"},
		{"double:0.000001", "float", "float:0.000001"},
		{"double:1.5e-7", "string", "string:1.5E-7"},
		{"double:0.1", "decimal", "decimal:0.1"},
		{"double:-1e20", "integer", "integer:-100000000000000000000"},
		{"double:NaN", "integer", "FOCA0002"},
		{"double:NaN", "boolean", "boolean:false"},
		{"string:2023-02-29", "date", "FORG0001"},
		{"string:-0044-03-15", "date", "date:-0044-03-15"},
		{"string:1000000000-01-01", "date", "FODT0001"},
		{"string:1999-12-31T24:00:00-00:00", "dateTime", "dateTime:2000-01-01T00:00:00Z"},
		{"string:12:00:00+14:01", "time", "FORG0001"},
		{"dateTime:1969-02-03T04:05:06.70-08:30", "time", "time:04:05:06.7-08:30"},
		{"date:2024-02-29Z", "gMonthDay", "gMonthDay:--02-29Z"},
		{"time:12:00:00", "date", "XPTY0004"},
		{"string:-P13M1DT24H0.50S", "duration", "duration:-P1Y1M2DT0.5S"},
		{"string:P1DT", "duration", "FORG0001"},
		{"string:P1M", "dayTimeDuration", "FORG0001"},
		{"string:P99999999999999999D", "duration", "FODT0002"},
		{"duration:P1D", "yearMonthDuration", "yearMonthDuration:P0M"},
		{"hexBinary:0aff", "base64Binary", "base64Binary:Cv8="},
		{"string: a\n b", "token", "token:a b"},
		{"string:a:b", "NCName", "FORG0001"},
		{"string:en-GB1", "language", "language:en-GB1"},
		{"string:p:a", "QName", "FONS0004"},
		{"anyURI:1", "integer", "XPTY0004"},
	} {
		to, _ := TypeNamed(c[1])
		got := outcome(func() Item { return Cast(atom(c[0]), to, nil) })
		if got != c[2] || Castable(atom(c[0]), to, nil) != strings.Contains(got, ":") {
			t.Errorf("%.40s as %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestArithmetic(t *testing.T) {
	for _, line := range []string{
		"long:9223372036854775807 + byte:1 integer:9223372036854775808",
		"decimal:0.1 + decimal:0.2 decimal:0.3",
		"decimal:0.1 + float:0.2 float:0.3",
		"untypedAtomic:1 * integer:2 double:2",
		"string:1 + integer:2 XPTY0004",
		"integer:4 div integer:2 decimal:2",
		"integer:1 div integer:0 FOAR0001",
		"double:1 div integer:0 double:INF",
		"double:-7.5 idiv integer:2 integer:-3",
		"decimal:-7.5 mod integer:2 decimal:-1.5",
		"date:2024-01-31 + yearMonthDuration:P1M date:2024-02-29",
		"date:2024-03-31 - yearMonthDuration:P13M date:2023-02-28",
		"date:2024-03-01 - dayTimeDuration:PT0.1S date:2024-02-29",
		"date:2024-03-01+02:00 - date:2024-02-01 dayTimeDuration:P28DT22H",
		"dayTimeDuration:PT2H + time:23:00:00Z time:01:00:00Z",
		"date:999999999-12-31 + dayTimeDuration:P1D FODT0001",
		"double:2.1 * dayTimeDuration:PT2H10M dayTimeDuration:PT4H33M",
		"dayTimeDuration:PT1H div dayTimeDuration:PT8M decimal:7.5",
		"duration:P1D + duration:P1D XPTY0004",
	} {
		f := strings.Fields(line)
		op := Operator(slices.Index([]string{"+", "-", "*", "div", "idiv", "mod"}, f[1]))
		if got := outcome(func() Item { return Arithmetic(op, atom(f[0]), atom(f[2])) }); got != f[3] {
			t.Errorf("%s: got %s", line, got)
		}
	}
}

// tricky has atoms that are equal across types, and ones that nearly are.
const tricky = `integer:1 decimal:1.0 double:1 float:1 untypedAtomic:1 string:1 anyURI:1 boolean:1 double:NaN float:NaN double:-0 integer:0
	decimal:0.1 double:0.1 float:0.1 integer:9007199254740992 integer:9007199254740993 double:9007199254740992 integer:99999999999999999999
	date:2024-01-01 date:2024-01-01Z date:2024-01-01+01:00 dateTime:2024-01-01T00:00:00 time:01:00:00+01:00 time:00:00:00
	duration:P1Y yearMonthDuration:P12M dayTimeDuration:PT0S yearMonthDuration:P0M QName:a string:a hexBinary:61 base64Binary:YQ==`

func pick(r *rand.Rand, from []string, n int) (items []Item) {
	for range n {
		items = append(items, atom(from[r.IntN(len(from))]))
	}
	return items
}

func TestAtomSetAndKeysFollowSameValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var (
			set  AtomSet
			kept []Item
		)
		for _, it := range pick(r, strings.Fields(tricky), 30) {
			isNew := !slices.ContainsFunc(kept, func(k Item) bool { return SameValue(k, it) })
			i, added := set.Add(it)
			if added {
				kept = append(kept, it)
			}
			if added != isNew || !SameValue(kept[i], it) {
				t.Fatalf("%s %s among %v: number %d, added %v", it.Type(), it, kept, i, added)
			}
			if it.Type() != XSFloat && kept[i].Type() != XSFloat && it.Key() != kept[i].Key() {
				t.Fatalf("%s %s and %s %s have different keys", it.Type(), it, kept[i].Type(), kept[i])
			}
		}
	}
}

func TestGeneralCompareShortCuts(t *testing.T) {
	r, m := rand.New(rand.NewPCG(3, 4)), NewWatchdog(context.Background())
	numbers := strings.Fields("integer:1 double:2 untypedAtomic:3.0 decimal:4.5 double:NaN float:5 integer:60 double:-7")
	for range 2000 {
		operand := func() Sequence {
			if first := r.Int64N(8); r.IntN(4) == 0 {
				return Range(NewInteger(first), NewInteger(first+r.Int64N(2*hashedPairs)))
			}
			from := r.IntN(len(numbers) - 1)
			return FromItems(pick(r, numbers[from:from+2], r.IntN(2*hashedPairs)))
		}
		a, b, op, want := operand(), operand(), Comparison(r.IntN(12)%7%6), false
		for _, x := range a.All() {
			for _, y := range b.All() {
				want = want || GeneralComparePair(op, x, y)
			}
		}
		if GeneralCompare(m, op, a, b) != want {
			t.Fatalf("%v %s %v is not %v", a.Items(), op, b.Items(), want)
		}
	}
}

func TestLongRangesAreNotHeld(t *testing.T) {
	s := Range(NewInteger(1), NewInteger(math.MaxInt32))
	if got := s.Reverse().Slice(1, 9).Reverse().Slice(6, 8).Items(); got[0].String() != "2147483645" || got[1].String() != "2147483646" {
		t.Errorf("got %v", got)
	}
	var b Builder
	b.AddAll(s)
	if err := Try(func() { b.Add(NewInteger(0)) }); err == nil || err.Code != CodeLimit {
		t.Errorf("appending to it: %v", err)
	}
}

func TestItemsAreSmallAndKeepTheirText(t *testing.T) {
	if size := unsafe.Sizeof(Sequence{}); size > 24 {
		t.Errorf("a sequence takes %d bytes", size)
	}
	s := FromItems([]Item{NewString(strings.Repeat("ab", 2)), atom("duration:P1Y"), atom("integer:99999999999999999999")})
	runtime.GC()
	if got := s.At(0).String() + s.At(1).String() + s.At(2).String(); got != "ababP1Y99999999999999999999" {
		t.Errorf("got %s", got)
	}
	if n := testing.AllocsPerRun(10, func() {
		sum := Arithmetic(OpAdd, Cast(NewUntyped("12.50"), XSDecimal, nil), One(NewInteger(3)).First())
		ValueCompare(OpLt, sum, NewUntyped("1e3"))
		Castable(NewUntyped("2024-02-30"), XSDate, nil)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzCast(f *testing.F) {
	for s := range strings.FieldsSeq(tricky) {
		f.Add(atom(s).String(), uint8(atom(s).Type()))
	}
	f.Fuzz(func(t *testing.T, text string, code uint8) {
		to := TypeCode(code) % XSNotation
		if it := TryCast(NewUntyped(text), to); !it.IsAbsent() {
			if again := TryCast(NewString(it.String()), to); !SameValue(it, again) {
				t.Errorf("%q as %s is %q, which reads back as %q", text, to, it, again)
			}
		}
	})
}
