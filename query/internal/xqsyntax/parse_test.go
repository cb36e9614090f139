package xqsyntax

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

// dump spells the kinds of expression whose shape the tests look at.
func dump(x Expr) string {
	list := func(head string, xs ...Expr) string {
		for _, x := range xs {
			head += " " + dump(x)
		}
		return "(" + head + ")"
	}
	switch x := x.(type) {
	case *Literal:
		if x.Kind == String {
			return fmt.Sprintf("%q", x.Text)
		}
		return x.Text
	case *Variable:
		return "$" + x.String()
	case *Root:
		return "root"
	case *ContextItem:
		return "."
	case *Operation:
		return list(x.Op, x.Operands...)
	case *TypeOperation:
		return list(x.Op, x.Operand)
	case *Call:
		return list(x.String(), x.Args...)
	case *Filter:
		return list("filter", x.Input, x.Predicate)
	case *Interpolation:
		return list("string", x.Parts...)
	case *Constructor:
		var parts []Expr
		for _, a := range x.Attributes {
			parts = append(parts, a)
		}
		return list(x.Kind.String(), append(parts, x.Content...)...)
	case *Step:
		text := x.Axis.String() + "::" + x.Test.Kind.String()
		if x.Test.Name != nil {
			text += x.Test.Name.String()
		}
		if len(x.Predicates) > 0 {
			return list(text, x.Predicates...)
		}
		return text
	}
	return fmt.Sprintf("%T", x)
}

var shapes = [][2]string{
	{`1 + 2 * 3 - 4`, `(- (+ 1 (* 2 3)) 4)`},
	{`1 or 2 or 3 and 4`, `(or 1 2 (and 3 4))`},
	{`1 to 2 || 3 = 4`, `(= (|| (to 1 2) 3) 4)`},
	{`a | b || c union d except e`, `(|| (| child::a child::b) (| child::c (except child::d child::e)))`},
	{`div div div`, `(div child::div child::div)`},
	{`for return`, ``},
	{`if/then/*:else`, `(/ (/ child::if child::then) child::*:else)`},
	{`* * *`, `(* child::*:* child::*:*)`},
	{`//a[1]`, `(/ (/ root descendant-or-self::node) (child::a 1))`},
	{`(..)[1]`, `(filter (, parent::node) 1)`},
	{`attribute(id)`, `attribute::attributeid`},
	{`-1 => f(2) ! .`, ``},
	{`-. ! 1 => f(2)`, `(f (- (! . 1)) 2)`},
	{`$a-1 -1`, `(- $a-1 1)`},
	{`1 (: a (: b :) :) != 2`, `(!= 1 2)`},
	{`1 cast as xs:string? instance of item()+`, `(instance (cast 1))`},
	{"'a''b&lt;&#x41;\r\n'", `"a'b<A\n"`},
	{"doc(``a.xml''), “b”", `(, (doc "a.xml") "b")`},
	{"``[a`{1}`b]``", `(string "a" 1 "b")`},
	{"<a b='x\t{1}{{'> {2} <c/>&#32;<![CDATA[<]]></a>", `(element (attribute "x " 1 "{") 2 (element) " <")`},
	{`declare boundary-space preserve; <a> (: x :){1} </a>`, `(element " (: x :)" 1 " ")`},
	{`element element {}, element div 2`, `(, (element (,)) (div child::element 2))`},
	{`/ = /`, `(= root root)`},
	{`(# p:q x #) {1}`, `1`},
}

func TestShapes(t *testing.T) {
	for _, c := range shapes {
		got := ""
		if m, err := Parse(c[0]); err == nil {
			got = dump(m.Body)
		}
		if got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

// Each query has a ^ where the error is to point.
var faults = [][3]string{
	{`1 +^`, "XPST0003", "expected an expression"},
	{`1 = 2 ^= 3`, "XPST0003", "expected an operator"},
	{`10^div 3`, "XPST0003", "after the number"},
	{`1 ^(: a`, "XPST0003", "not closed"},
	{`"^&#0;"`, "XQST0090", "not a character"},
	{`<a></^b>`, "XQST0118", "end tag"},
	{`<a ^xmlns="{1}"/>`, "XQST0022", "computed"},
	{`<a>^}</a>`, "XPST0003", "}}"},
	{"'^\xff'", "XPST0003", "does not allow"},
	{`declare ordering ordered; ^declare ordering ordered; 1`, "XQST0065", "twice"},
	{`declare variable $a := 1; ^declare namespace a = "b"; 1`, "XPST0003", "must come before"},
	{`^import schema "a"; 1`, "XQST0009", "schemas"},
	{`^validate {<a/>}`, "XQST0075", "schemas"},
	{`^import module "a"; 1`, "XQST0016", "modules"},
	{`^delete node /a`, "XPST0003", "updates"},
	{`a[. ^contains text "b"]`, "XPST0003", "full text"},
	{`^for tumbling window $w in 1 start when 1 return 1`, "XPST0003", "windows"},
	{`^map {1: 2}`, "XPST0003", "maps"},
	{`$m^?a`, "XPST0003", "maps"},
	{`^[1, 2]`, "XPST0003", "arrays"},
	{`^count#1`, "XPST0003", "function items"},
	{`^function($a) {1}`, "XPST0003", "function items"},
	{`concat(^?, 1)`, "XPST0003", "function items"},
}

func TestErrors(t *testing.T) {
	for _, c := range faults {
		_, err := Parse(strings.Replace(c[0], "^", "", 1))
		e, ok := errors.AsType[*Error](err)
		if !ok || e.Offset != strings.Index(c[0], "^") || e.Code != c[1] || !strings.Contains(e.Msg, c[2]) {
			t.Errorf("%s: got %#v", c[0], err)
		}
	}
}

func TestDepthIsBounded(t *testing.T) {
	for _, unit := range []string{"(", "-", "1+", "a/", "a!", "<a>", "<a b='{", "f(", "a[", "let $a := 1 ", "1=>f()=>f()+", "if (1) then "} {
		_, err := Parse(strings.Repeat(unit, 100*MaxDepth))
		if e, ok := errors.AsType[*Error](err); !ok || e.Code != "XPDY0130" {
			t.Errorf("%s...: got %v", unit, err)
		}
	}
	if _, err := Parse(strings.Repeat("1 or ", 10*MaxDepth) + strings.Repeat("1,", 10*MaxDepth) + "1"); err != nil {
		t.Errorf("a long flat list: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range shapes {
		f.Add(c[0])
	}
	for _, c := range faults {
		f.Add(strings.Replace(c[0], "^", "", 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Parse(text)
		e, failed := errors.AsType[*Error](err)
		switch {
		case !failed && m.Body == nil:
			t.Fatal("neither a tree nor an error")
		case failed && (e.Offset < 0 || e.Offset > len(text) || !utf8.ValidString(text[:e.Offset])):
			t.Fatalf("%v: offset %d is not at a character", e, e.Offset)
		}
	})
}
