package xqopt

import (
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/query/internal/xqlower"
	"github.com/xcask/xcask/query/internal/xqsyntax"
)

// wantPlans runs the named passes alone, and compares the dump of each query's plan. $y is external.
func wantPlans(t *testing.T, names string, rows [][2]string) {
	t.Helper()
	for _, row := range rows {
		tree, err := xqsyntax.Parse(row[0])
		if err != nil {
			t.Fatal(err)
		}
		m, fault := xqlower.Lower(row[0], tree, xqlower.Options{Loose: true})
		if fault != nil {
			t.Fatal(fault)
		}
		for _, p := range passes() {
			if slices.Contains(strings.Fields(names), p.name) {
				p.apply(m)
			}
		}
		if got := m.Body.String(); got != row[1] {
			t.Errorf("%s\n got %s\nwant %s", row[0], got, row[1])
		}
	}
}

func TestFolds(t *testing.T) {
	wantPlans(t, "folds", [][2]string{
		{`for $b in //b group by $k := $b/@k return count($b)`,
			`flwor(for[$b](slash(slash(root(.), descendant-or-self::node()(.)), child::b(.))), let[$k](slash($b, attribute::k(.))), group-by[[$k] [count$b]]($k, $b), $b)`},
		{`for $b in //b group by $k := $b/@k return sum($b/@n)`,
			`flwor(for[$b](slash(slash(root(.), descendant-or-self::node()(.)), child::b(.))), let[$k](slash($b, attribute::k(.))), group-by[[$k] [sum$b]]($k, slash($b, attribute::n(.))), $b)`},
		{`for $b in //b group by $k := $b/@k return count($b/..)`,
			`flwor(for[$b](slash(slash(root(.), descendant-or-self::node()(.)), child::b(.))), let[$k](slash($b, attribute::k(.))), group-by[[$k] [$b]]($k, $b), count(slash($b, parent::node()(.))))`},
		{`for $b in (1, 2) group by $k := $b return ($b, max($b[1]))`,
			`flwor(for[$b](sequence(1, 2)), let[$k]($b), group-by[[$k] [$b]]($k, $b), sequence($b, max(select($b, 1))))`},
	})
}

func TestInline(t *testing.T) {
	wantPlans(t, "inline", [][2]string{
		{`let $x := 1 return $x + $x`, `calculate[+](1, 1)`},
		{`let $x := count($y) return $x + 1`, `calculate[+](count($y), 1)`},
		{`let $x := count($y) return for $i in (1, 2) return $x`, `flwor(let[$x](count($y)), for[$i](sequence(1, 2)), $x)`},
		{`let $x := <a/> return $x/b`, `flwor(let[$x](construct[element()a]()), slash($x, child::b(.)))`},
		{`let $x := 1 idiv $y return try { $x } catch * { 0 }`, `flwor(let[$x](calculate[idiv](1, $y)), try($x, 0))`},
	})
}

func TestWhere(t *testing.T) {
	wantPlans(t, "where", [][2]string{
		{`for $x in $y where $x > 1 return $x`, `select($y, general-compare[gt](., 1))`},
		{`for $x in (1, 2), $z in $y where $x instance of xs:integer and $z > $x return $z`,
			`flwor(for[$x](select(sequence(1, 2), instance-of[xs:integer](.))), for[$z](select($y, general-compare[gt](., $x))), $z)`},
		{`for $x in (1, 2), $z in $y[2] where 1 idiv $x return $z`,
			`flwor(for[$x](sequence(1, 2)), for[$z](select(select($y, 2), calculate[idiv](1, $x))), $z)`},
		{`for $x at $i in $y where $x return $i`, `flwor(for[$x]($y), where($x), $i)`},
	})
}

func TestLimits(t *testing.T) {
	wantPlans(t, "limits", [][2]string{
		{`(for $x in (3, 1) order by $x return $x)[position() <= 10]`,
			`select(flwor(for[$x](sequence(3, 1)), order-by[first 10]($x), $x), general-compare[le](position, 10))`},
		{`subsequence(for $x in (3, 1) order by $x return $x, 2, 3)`,
			`subsequence(flwor(for[$x](sequence(3, 1)), order-by[first 4]($x), $x), 2, 3)`},
		{`for $x in (3, 1) order by $x count $n where $n < 4 return $x`,
			`flwor(for[$x](sequence(3, 1)), order-by[first 4]($x), count[$n](), where(general-compare[lt]($n, 4)), $x)`},
		{`(for $x in (3, 1) order by $x return $x[. > 1])[1]`,
			`select(flwor(for[$x](sequence(3, 1)), order-by($x), select($x, general-compare[gt](., 1))), 1)`},
	})
}

func TestScans(t *testing.T) {
	wantPlans(t, "scans plans", [][2]string{
		{`//a[@k = 'x']/b[1]`, `scan[descendant::a[(@k = 'x')]/b{#=1}](root(.))`},
		{`//a[xs:date(@d) > $y][@k]`,
			`select(scan[descendant::a[@k]](root(.)), general-compare[gt](cast[xs:date](scan[@d](.)), $y))`},
		{`//a[@n > '5']`, `select(scan[descendant::a](root(.)), general-compare[gt](scan[@n](.), "5"))`},
		{`collection()//a/(b | c)`, `scan[(b | c)](scan[descendant::a](collection()))`},
	})
}

func TestPrefilter(t *testing.T) {
	wantPlans(t, "scans prefilter", [][2]string{
		{`//a[@n > 5]`,
			`select(scan[descendant-or-self::node()/a{@n{not((. <= 5))}}](root(.)), general-compare[gt](scan[@n](.), 5))`},
		{`//a[@n != 5]`, `select(scan[descendant-or-self::node()/a](root(.)), general-compare[ne](scan[@n](.), 5))`},
	})
}

func TestJoins(t *testing.T) {
	wantPlans(t, "joins", [][2]string{
		{`for $x in (1, 2) return (3, 4)[. + 1 = $x]`,
			`flwor(for[$x](sequence(1, 2)), join[eq](sequence(3, 4), all(general-compare[eq](calculate[+](., 1), $x)), calculate[+](., 1), $x))`},
		{`for $x in (1, 2) return (3, 4)[$x < .]`,
			`flwor(for[$x](sequence(1, 2)), join[gt](sequence(3, 4), all(general-compare[lt]($x, .)), ., $x))`},
		{`for $x in (1, 2) return (3, 4)[. != $x]`,
			`flwor(for[$x](sequence(1, 2)), select(sequence(3, 4), general-compare[ne](., $x)))`},
		{`for $x in (1, 2) return (3, $x)[. = $x]`,
			`flwor(for[$x](sequence(1, 2)), select(sequence(3, $x), general-compare[eq](., $x)))`},
	})
}

func TestHoist(t *testing.T) {
	wantPlans(t, "hoist", [][2]string{
		{`for $x in (1, 2) return $x + count($y)`, `flwor(for[$x](sequence(1, 2)), calculate[+]($x, once(count($y))))`},
		{`for $x in (1, 2) return <a>{count($y)}</a>`,
			`flwor(for[$x](sequence(1, 2)), construct[element()a](once(count($y))))`},
		{`for $x in (1, 2) return analyze-string('a', 'a')`, `flwor(for[$x](sequence(1, 2)), analyze-string("a", "a"))`},
	})
}
