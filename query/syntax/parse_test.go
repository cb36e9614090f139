package syntax

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/xcask/xcask/query/xpathtest"
)

// dump spells a tree with every axis and all grouping written out.
func dump(x Expr) string {
	switch x := x.(type) {
	case *Literal:
		if strings.Contains(x.Value, "'") {
			return `"` + x.Value + `"`
		}
		return "'" + x.Value + "'"
	case *Number:
		return strconv.FormatFloat(min(x.Value, 1e300), 'f', -1, 64)
	case *Variable:
		return "$" + x.Name
	case *Negation:
		return "(-" + dump(x.Operand) + ")"
	case *Comparison:
		return fmt.Sprintf("(%s %s %s)", dump(x.Left), x.Op, dump(x.Right))
	case *Chain:
		text := dump(x.Terms[0])
		for i, op := range x.Ops {
			text += fmt.Sprintf(" %s %s", op, dump(x.Terms[i+1]))
		}
		return "(" + text + ")"
	case *Call:
		return x.Function.String() + "(" + strings.TrimSuffix(dumpAll("", x.Args, ", "), ", ") + ")"
	case *Filter:
		return "(" + dump(x.Nodes) + ")" + dumpAll("[", x.Predicates, "]")
	case *Path:
		return dumpPath(x)
	}
	return "(/)"
}

func dumpAll(before string, list []Expr, after string) (text string) {
	for _, x := range list {
		text += before + dump(x) + after
	}
	return text
}

func dumpPath(x *Path) string {
	var parts []string
	if x.Start != nil {
		parts = append(parts, "("+dump(x.Start)+")")
	} else if len(x.Steps) == 0 {
		return "self::node()"
	}
	for _, s := range x.Steps {
		test := strings.TrimPrefix(s.Test.Prefix+":"+s.Test.Local, ":")
		if s.Test.Kind == TargetTest {
			test = "processing-instruction(" + dump(&Literal{s.Test.Local}) + ")"
		} else if s.Test.Kind != NameTest {
			test = kindTestNames[s.Test.Kind] + "()"
		}
		parts = append(parts, s.Axis.String()+"::"+test+dumpAll("[", s.Predicates, "]"))
	}
	return strings.Join(parts, "/")
}

func onlyV(name string) (Type, bool) { return NumberType, name == "v" }

func TestParse(t *testing.T) {
	for _, row := range [][2]string{
		{"/", "(/)"},
		{"//a", "((/))/descendant-or-self::node()/child::a"},
		{"../@p:b", "parent::node()/attribute::p:b"},
		{"*:a/p:*/_:b", "child::*:a/child::p:*/child::_:b"},
		{"* * *", "(child::*:* * child::*:*)"},
		{"div div div", "(child::div div child::div)"},
		{"or or and and mod", "(child::or or (child::and and child::mod))"},
		{"text/text ( )", "child::text/child::text()"},
		{"ancestor :: a [ 1 ]", "ancestor::a[1]"},
		{"a-b - c", "(child::a-b - child::c)"},
		{"1-2+3*4 mod 5", "(1 - 2 + (3 * 4 mod 5))"},
		{"1<2=3>=4!=5", "(((1 < 2) = (3 >= 4)) != 5)"},
		{"-a|b", "(-(child::a | child::b))"},
		{"- - -.5*2.", "((-0.5) * 2)"},
		{"(a)[$v][2]/b", "((child::a)[$v][2])/child::b"},
		{`processing-instruction("it's")`, `child::processing-instruction("it's")`},
		{"name()", "name(self::node())"},
		{"猫/é·", "child::猫/child::é·"},
	} {
		if x, err := Parse(row[0], onlyV); err != nil {
			t.Errorf("%s: %v", row[0], err)
		} else if got := dump(x); got != row[1] {
			t.Errorf("%s\n got %s\nwant %s", row[0], got, row[1])
		}
	}
}

func TestErrors(t *testing.T) {
	// Each row marks the place with ¦.
	for _, row := range [][2]string{
		{"¦", "expected an expression, but the expression ends"},
		{"/a/¦", "expected a name or a node test"},
		{"a[1¦", `expected "]"`},
		{"a ¦b", `expected an operator or the end of the expression, found "b"`},
		{"a[b=¦=1]", `expected an expression, found "="; write "="`},
		{"a[b<¦>1]", `write "!="`},
		{"a[b ¦le 1]", `write "<="`},
		{"a[b ¦AND c]", `write "and"`},
		{"a/¦(b|c)", "as a/b | a/c"},
		{"//¦{urn:a}b", "*:name"},
		{"a ¦&& b", `write "and"`},
		{"a[b=¦“c”]", "plain quotes"},
		{"a = ¦'open", "no closing quote"},
		{"¦cuont(a)", "unknown function cuont(); did you mean count?"},
		{"¦descendnt::a", "unknown axis descendnt; did you mean descendant?"},
		{"a/¦string()", "a function cannot be a step"},
		{"¦substring('a')", "substring() takes 2 or 3 arguments, not 1"},
		{"¦concat('a')", "at least 2 arguments"},
		{"¦true(1)", "takes no arguments"},
		{"sum(¦1)", "sum() needs a node-set, but this is a number"},
		{"a | ¦'b'", `"|" needs a node-set, but this is a string`},
		{"¦$v/a", "a step needs a node-set"},
		{"¦1[1]", "a predicate needs a node-set"},
		{"1 + ¦$w", "variable $w is not bound"},
		{"¦$ v", "variable's name"},
		{"..¦[1]", "write parent::node()[...]"},
		{"'a¦\xff'", "not valid UTF-8"},
		{strings.Repeat("(", MaxDepth+1) + "¦1", "limit of 1000"},
		{"a" + strings.Repeat("/a", MaxSteps-1) + "/¦a", "limit of 50000 steps"},
		{"(a" + strings.Repeat("/a", MaxSteps-1) + " | b)[1]¦", "limit of 50000 steps"},
	} {
		before, after, _ := strings.Cut(row[0], "¦")
		var fault *Error
		if _, err := Parse(before+after, onlyV); !errors.As(err, &fault) {
			t.Errorf("%s: got %v", row[0], err)
		} else if fault.Offset != len(before) || !strings.Contains(fault.Msg, row[1]) {
			t.Errorf("%s: got %q at %d, want %q", row[0], fault.Msg, fault.Offset, row[1])
		}
	}
}

func TestCaret(t *testing.T) {
	long := strings.Repeat("a", 100)
	for _, row := range [][2]string{
		{"//é[", "//é[\n    ^"},
		{"//猫 b", "//猫 b\n     ^"},
		{"a\n=\t'\x1b' b", "a = '\uFFFD' b\n        ^"},
		{long + "]" + long, "..." + long[:60] + "]" + long[:59] + "...\n" + strings.Repeat(" ", 63) + "^"},
	} {
		var fault *Error
		if _, err := Parse(row[0], nil); !errors.As(err, &fault) || fault.Caret() != row[1] {
			t.Errorf("%q: got %v\n%s", row[0], err, fault.Caret())
		}
	}
}

func TestFlatChainsHaveNoDepth(t *testing.T) {
	for _, link := range []string{" or a=1", " and a", "|a", "+1", "*-1", "/a", "[1]"} {
		if _, err := Parse("a"+strings.Repeat(link, 20*MaxDepth), nil); err != nil {
			t.Errorf("%q: %v", link, err)
		}
	}
	if _, err := Parse("1"+strings.Repeat("=1", 2*MaxDepth), nil); err == nil {
		t.Error("a chain of comparisons, which nests, was accepted")
	}
}

// FuzzParse checks that an error has a place, and that a tree parses back from its dump.
func FuzzParse(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		f.Add(xpathtest.Expr(r))
	}
	f.Fuzz(func(t *testing.T, expr string) {
		x, err := Parse(expr, onlyV)
		if fault := (*Error)(nil); errors.As(err, &fault) {
			if fault.Offset > len(expr) || strings.Count(fault.Error()+fault.Caret(), "\n") != 1 {
				t.Fatalf("bad error %#v", fault)
			}
			return
		}
		if len(expr) > MaxDepth/4 { // the dump's parentheses might pass the limit
			return
		}
		again, err := Parse(dump(x), onlyV)
		if err != nil || dump(again) != dump(x) || again.Type() != x.Type() {
			t.Fatalf("%s does not parse back: %v", dump(x), err)
		}
	})
}
