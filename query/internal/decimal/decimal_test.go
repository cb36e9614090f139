package decimal

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func mustParse(t *testing.T, s string) Decimal {
	t.Helper()
	d, err := Parse(s)
	if err != nil {
		t.Fatalf("Parse(%q): %v", s, err)
	}
	return d
}

func rat(d Decimal) *big.Rat { return new(big.Rat).SetFrac(d.coefficient(), power(d.Scale)) }

// random favours the edges of an int64, where the quick paths end.
func random(r *rand.Rand) Decimal {
	edges := []int64{0, 1, 10, 1e18, 3037000500, math.MaxInt64, math.MinInt64, r.Int64(), r.Int64N(1000)}
	c := big.NewInt(edges[r.IntN(len(edges))])
	c.Add(c, big.NewInt(r.Int64N(3)-1)).Mul(c, big.NewInt([]int64{1, 1, -1, -1, 1e12}[r.IntN(5)]))
	return fromBig(c, []int32{0, 0, 1, 2, 18, 19, 25}[r.IntN(7)])
}

func TestArithmeticAgreesWithRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		d, e := random(r), random(r)
		x, y := rat(d), rat(e)
		check := func(op string, got Decimal, want *big.Rat) {
			again := mustParse(t, got.String())
			if rat(got).Cmp(want) != 0 || again.Scale != got.Scale || again.Small != got.Small {
				t.Fatalf("%v %s %v = %#v, want %s in its shortest form", d, op, e, got, want.FloatString(50))
			}
		}
		check("+", d.Add(e), new(big.Rat).Add(x, y))
		check("-", d.Sub(e), new(big.Rat).Sub(x, y))
		check("*", d.Mul(e), new(big.Rat).Mul(x, y))
		if f, _ := x.Float64(); d.Cmp(e) != x.Cmp(y) || d.Float(64) != f || Exact(f).Float(64) != f {
			t.Fatalf("%v against %v: Cmp is %d, Float is %v", d, e, d.Cmp(e), d.Float(64))
		}
		if e.Sign() == 0 {
			continue
		}
		q, rest := d.QuoRem(e)
		if check("idiv and mod", q.Mul(e).Add(rest), x); q.Scale != 0 || rest.Abs().Cmp(e.Abs()) >= 0 || rest.Sign()*d.Sign() < 0 {
			t.Fatalf("%v / %v = %v, remainder %v", d, e, q, rest)
		}
		miss := new(big.Rat).Sub(rat(d.Div(e)), new(big.Rat).Quo(x, y))
		if miss.Abs(miss).Cmp(big.NewRat(1, 2e18)) > 0 {
			t.Fatalf("%v / %v = %v", d, e, d.Div(e))
		}
	}
}

func TestDivKeepsSmallQuotients(t *testing.T) {
	for _, c := range [][3]string{
		{"1", "3", "0.333333333333333333"},
		{"-2", "30", "-0.066666666666666667"},
		{"1", "300000000000000000000", "0.0000000000000000000033333333333333333"},
	} {
		if got := mustParse(t, c[0]).Div(mustParse(t, c[1])).String(); got != c[2] {
			t.Errorf("%s / %s = %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestRound(t *testing.T) {
	for _, c := range []struct {
		number string
		places int64
		want   string // in the order of the modes
	}{
		{"2.5", 0, "2 2 3 3 2"},
		{"-2.5", 0, "-2 -3 -2 -2 -2"},
		{"-0.035", 2, "-0.03 -0.04 -0.03 -0.03 -0.04"},
		{"1250", -2, "1200 1200 1300 1300 1200"},
		{"1.5", math.MaxInt64, "1.5 1.5 1.5 1.5 1.5"},
	} {
		for mode, want := range strings.Fields(c.want) {
			if got := mustParse(t, c.number).Round(c.places, Rounding(mode)).String(); got != want {
				t.Errorf("%s to %d places in mode %d = %s, want %s", c.number, c.places, mode, got, want)
			}
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, s := range []string{"", ".", "-", "+-1", "1e3", "1.2.3", "1_0", " 1", "٣"} {
		if _, err := Parse(s); !errors.Is(err, strconv.ErrSyntax) {
			t.Errorf("Parse(%q): %v", s, err)
		}
	}
	longest := strings.Repeat("9", MaxDigits)
	if d := mustParse(t, longest); d.TooLong() || !d.Mul(FromInt(10)).TooLong() {
		t.Error("TooLong is not at MaxDigits")
	}
	if _, err := Parse(longest + "9"); !errors.Is(err, strconv.ErrRange) {
		t.Errorf("a digit more: %v", err)
	}
}
