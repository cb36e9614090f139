package xpathtest

import (
	"math/rand/v2"
	"strings"
)

// Expr returns a valid expression that depends only on r, for the documents of
// package xmltest. It may use the prefixes p, q and _, collection() and the
// other additions to XPath 1.0.
func Expr(r *rand.Rand) string { return generate(r, true) }

// StandardExpr is Expr for comparing with other processors. It keeps to XPath
// 1.0 without prefixes or the namespace axis, whose order is not standard.
func StandardExpr(r *rand.Rand) string { return generate(r, false) }

func generate(r *rand.Rand, extended bool) string {
	g := &generator{r: r, extended: extended, budget: 2 + r.IntN(14)}
	return g.expand("query")
}

// grammar lists what each {symbol} may become. The first choice ends the
// recursion, and one that starts with "!" goes beyond the standard.
var grammar = map[string][]string{
	"query": {
		"{absolute}", "{absolute}", "//{name}[{test}]", "//*[{test}]", "//node()[{test}]", "//{name}[{test}]/{relative}",
		"//{step}", "//*/{step}", "//*/{step}/{step}", "{nodes}", "count({absolute})", "{number}", "{string}", "{boolean}",
	},
	"absolute": {
		"//{name}", "//{step}", "//{name}/{relative}", "/*/{relative}", "/{relative}", "//*[{test}]", "//@{attribute}",
		"(//{name})[{predicate}]", "({absolute})[{position}]", "({absolute})[{position}]/{relative}",
		"//{name}[{test}][{position}]", "/*/*[{test}][{position}]", "!collection()//{step}", "!(collection()//{name})[{position}]",
	},
	"nodes": {
		"{plain}", "{plain}", "{relative}", "{relative}", "{relative}", "{absolute}", "({nodes} | {nodes})", "({nodes})[{predicate}]",
		"({nodes} | {nodes})/{step}", ".//{step}", "../{plain}", "{sideways}::{name}/{plain}", "id({string})", "id({nodes})/{step}", "(/)",
	},
	"plain":    {".", "{name}", "@{attribute}", "@{attribute}", "text()", "{name}/@{attribute}", "{name}/{name}"},
	"relative": {"{step}", "{step}", "{step}/{step}", "{step}//{step}", "{step}/{plain}", "{step}/{step}/{step}"},
	"step": {
		"{name}", "{bare}", "{bare}", "{bare}[{predicate}]", "{bare}[{predicate}]", "{bare}[{position}]",
		"{bare}[{predicate}][{predicate}]", "{bare}[{position}][{test}][{position}]", "..", "@{attribute}",
	},
	"bare": {"{name}", "{kind}", "@{attribute}", "{axis}::{kind}", "{axis}::{name}", "{axis}::{name}", "{sideways}::{kind}", "{rare}"},
	"rare": {"@node()", "*", "self::node()", "ancestor-or-self::node()", "descendant-or-self::node()", "parent::node()", "!namespace::*", "!namespace::*/parent::*", "{sideways}::{kind}[{small}]"},
	"axis": {
		"child", "self", "parent", "descendant", "descendant-or-self", "ancestor", "ancestor-or-self", "{sideways}", "{sideways}",
	},
	"sideways":  {"following-sibling", "preceding-sibling", "following", "preceding"},
	"kind":      {"*", "*", "node()", "node()", "text()", "{name}", "comment()", "processing-instruction()", "processing-instruction('a')"},
	"name":      {"a", "a", "a", "b", "b", "b", "c", "d", "*", "*", "{prefixed}"},
	"prefixed":  {"*", "!p:a", "!q:*", "!_:a", "!_:*", "!*:b"},
	"attribute": {"n", "n", "n", "k", "k", "id", "*", "*", "!p:n", "!*:k"},
	"predicate": {"{test}", "{test}", "{position}"},
	"position": {
		"1", "1", "2", "last()", "last() - 1", "{small}", "position() {compare} {small}", "{small} {compare} position()",
		"position() {compare} last() div 2", "position() mod 2 = 0", "position() > 1 and position() < 4", "{number}",
		"position() < 3 and {test}", "position() = 1 or {test}", "position() {compare} {nodes}", "last() > 2",
		"position() {compare} {small} or position() = 1", "not(position() {compare} {small})",
	},
	"test": {
		"{plain}", "{nodes}", "{nodes}", "not({test})", "{test} and {test}", "({test} or {test})", "{boolean}", "{boolean}",
		"{plain} = {word}", "{plain} {compare} {small}", "{string}",
	},
	"boolean": {
		"{plain} {compare} {constant}", "{nodes} {compare} {constant}", "{constant} {compare} {nodes}", "{nodes} {compare} {nodes}",
		"{plain} {compare} {absolute}", "{plain} {compare} {sideways}::{name}/{plain}", "{nodes} {compare} {number}",
		"{nodes} {compare} {string}", "{nodes} {compare} boolean({test})", "{number} {compare} {number}", "{string} = {string}",
		"count({nodes}) {compare} {small}", "{search}({plain}, {word})", "{search}(., {word})", "{search}({text}, {text})",
		"{naming}() = 'a'", "{naming}() != 'b'", "{naming}() = {naming}({sideways}::{kind}[1])",
		"(local-name() = 'a' and {test})", "not({nodes})", "boolean({nodes})", "lang('en')", "true()", "false()",
		"(@k = 'red' or @k = 'x' or @k = '1' or @k = 'blue' or @k = '')", "(. = 'red' or . = '2' or . = '1' or . = '3' or . = '')",
		"string-length({plain}) {compare} {small}", "{plain} mod 2 = 1", "!matches({text}, '^[a-z]+$', 'i')",
		"{search}({edited}, {word})", "{edited} = {word}", "string-length({edited}) {compare} {constant}",
		"{search}(../{plain}, {word})", "count(../{name} | ../{plain}) {compare} {small}", "not(.. {compare} {constant})",
		"{total}({sideways}::{name}/@n) {compare} {small}", "{total}({sideways}::{name}) {compare} {small}",
		"!matches({edited}, {pattern})", "!matches({plain}, {pattern})", "{search}(concat(' ', {edited}, 'e'), {word})",
		"({plain} = {word} or @k = {word} or {plain} = {word})", "!matches({plain}, substring-before({plain}, ' '), 'q')",
		"count({nodes} | {nodes}) {compare} {small}", "{plain} {compare} ({relative} | {nodes})/{plain}",
	},
	"number": {
		"{small}", "count({nodes})", "count({nodes})", "{total}({nodes})", "number({nodes})", "string-length({text})",
		"({number} {arithmetic} {number})", "({nodes} {arithmetic} {small})", "-{number}", "{rounding}({number})", "position()", "last()",
	},
	"string": {
		"{word}", "string({nodes})", "string({nodes})", "{naming}({nodes})", "{naming}()", "normalize-space({text})", "concat({text}, {text})",
		"substring({edited}, {small}, 2)", "normalize-space({axis}::{kind})",
		"substring({text}, {small}, 2)", "substring-before({text}, 'e')", "substring-after({text}, ' ')", "translate({text}, 'red1', 'RE')",
		"!string-join({nodes}, '-')", "!upper-case({text})", "!lower-case({text})", "!replace({text}, '(e)+', '$1.')",
	},
	"edited":     {"normalize-space()", "string({nodes})", "normalize-space({text})", "translate({text}, 'e1', ' ')", "!upper-case({edited})"},
	"pattern":    {"'red'", "'^re'", "'r(ed)+|1'", "'ue? *(red)?1'", "'(?i)RED'", "'(?m)^blue*'"},
	"text":       {"{plain}", "{nodes}", "{string}"},
	"constant":   {"{word}", "{small}"},
	"word":       {"'red'", "'red'", "'e'", "'1'", "'2'", "'11'", "'x'", "''", "' '", "'i2 i3'", "'d g'", "'red1'", "'1x3'", "'ue '", "'猫'"},
	"small":      {"1", "0", "1", "2", "2", "3", "5", "2.5"},
	"compare":    {"=", "=", "=", "!=", "<", "<=", ">", ">="},
	"arithmetic": {"+", "-", "*", "div", "mod"},
	"search":     {"contains", "contains", "starts-with", "!ends-with"},
	"naming":     {"name", "local-name", "namespace-uri"},
	"total":      {"sum", "sum", "!min", "!max", "!avg"},
	"rounding":   {"round", "floor", "ceiling"},
}

type generator struct {
	r        *rand.Rand
	extended bool
	budget   int // free choices left among those that may recur
}

func (g *generator) expand(symbol string) string {
	var out strings.Builder
	for rest := g.choose(symbol); rest != ""; {
		text, tail, more := strings.Cut(rest, "{")
		out.WriteString(text)
		if symbol, rest, _ = strings.Cut(tail, "}"); more {
			out.WriteString(g.expand(symbol))
		}
	}
	return out.String()
}

func (g *generator) choose(symbol string) string {
	choices := grammar[symbol]
	switch symbol {
	case "absolute", "nodes", "relative", "step", "position", "test", "boolean", "number", "string":
		if g.budget--; g.budget < 0 {
			return choices[0]
		}
	}
	for {
		if choice, extra := strings.CutPrefix(choices[g.r.IntN(len(choices))], "!"); !extra || g.extended {
			return choice
		}
	}
}
