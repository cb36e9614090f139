package xsdregexp

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

type kind uint8

const (
	kindSet kind = iota
	kindSequence
	kindChoice
	kindGroup
	kindRepeat
	kindBackReference
	kindTextStart
	kindTextEnd
	kindLineStart
	kindLineEnd
)

// A node is a part of a pattern.
type node struct {
	kind     kind
	chars    set
	parts    []*node
	group    int // of kindGroup and kindBackReference
	min, max int
	lazy     bool
}

const unbounded = math.MaxInt32

// Limits that keep a compiled pattern to some megabytes. \w alone has about 800 spans.
const (
	maxDepth = 500
	maxSpans = 500_000
)

type parser struct {
	xdm.Meter
	flags
	source, rest string
	closed       []bool // for each group from 1 on
	parents      []int  // likewise: the group that it lies in
	open         int    // the innermost group here
	depth, spans int
}

func (p *parser) fail(format string, args ...any) {
	xdm.Raise("FORX0002", "bad pattern %s: %s", xdm.Quote(p.source), fmt.Sprintf(format, args...))
}

func (p *parser) accept(s string) (ok bool) {
	p.rest, ok = strings.CutPrefix(p.rest, s)
	return ok
}

// next takes a character. missing says what the pattern lacks if there is none.
func (p *parser) next(missing string) rune {
	if p.rest == "" {
		p.fail("it ends without %s", missing)
	}
	p.Spend(1)
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

func (p *parser) atDigit() bool { return p.rest != "" && p.rest[0]-'0' <= 9 }

// grow accounts for nesting and for spans.
func (p *parser) grow(depth, spans int) {
	p.Spend(spans)
	if p.depth, p.spans = p.depth+depth, p.spans+spans; p.depth > maxDepth || p.spans > maxSpans {
		xdm.Raise(xdm.CodeLimit, "the pattern %s is beyond the limit of %d levels or %d character ranges", xdm.Quote(p.source), maxDepth, maxSpans)
	}
}

func (p *parser) pattern() *node {
	if p.literal {
		n := &node{kind: kindSequence}
		for _, r := range p.rest {
			n.parts = append(n.parts, p.character(r))
		}
		return n
	}
	if p.extended {
		p.rest = withoutSpace(p.rest)
	}
	n := p.choice()
	if p.rest != "" {
		p.fail(`")" closes no group`)
	}
	return n
}

// withoutSpace drops the white space outside character classes, as the flag x does.
func withoutSpace(pattern string) string {
	depth, escaped := 0, false
	return strings.Map(func(r rune) rune {
		switch {
		case xdm.IsSpace(r) && depth == 0:
			return -1
		case r == '[' && !escaped:
			depth++
		case r == ']' && !escaped:
			depth--
		}
		escaped = !escaped && r == '\\'
		return r
	}, pattern)
}

func (p *parser) choice() *node {
	branches := []*node{p.branch()}
	for p.accept("|") {
		branches = append(branches, p.branch())
	}
	return join(kindChoice, branches)
}

func (p *parser) branch() *node {
	var pieces []*node
	for p.grow(0, 1); p.rest != "" && p.rest[0] != '|' && p.rest[0] != ')'; p.grow(0, 1) {
		pieces = append(pieces, p.quantified(p.atom()))
	}
	return join(kindSequence, pieces)
}

func join(k kind, parts []*node) *node {
	if len(parts) == 1 {
		return parts[0]
	}
	return &node{kind: k, parts: parts}
}

func (p *parser) quantified(atom *node) *node {
	n := &node{kind: kindRepeat, parts: []*node{atom}, max: unbounded}
	switch {
	case p.accept("*"):
	case p.accept("+"):
		n.min = 1
	case p.accept("?"):
		n.max = 1
	case p.accept("{"):
		if n.min = p.count(); !p.accept(",") {
			n.max = n.min
		} else if p.atDigit() {
			n.max = p.count()
		}
		if !p.accept("}") || n.max < n.min {
			p.fail("a count must be {n}, {n,} or {n,m} with n at most m")
		}
	default:
		return atom
	}
	n.lazy = p.accept("?")
	return n
}

func (p *parser) count() int {
	if !p.atDigit() {
		p.fail(`"{" must begin a count; write \{ for the character`)
	}
	n := int64(0)
	for p.atDigit() {
		n = min(n*10+int64(p.next("")-'0'), unbounded-1)
	}
	return int(n)
}

func (p *parser) setNode(s set) *node {
	p.grow(0, len(s))
	return &node{kind: kindSet, chars: s}
}

func (p *parser) character(r rune) *node { return p.setNode(p.add(nil, span{r, r}).tidy()) }

func (p *parser) add(s set, r span) set {
	if p.ignoreCase {
		return s.withCases(r, p)
	}
	return append(s, r)
}

func (p *parser) atom() *node {
	switch r := p.next(""); {
	case r == '(':
		return p.group()
	case r == '[':
		return p.setNode(p.class())
	case r == '.' && p.dotAll:
		return p.setNode(set{}.complement())
	case r == '.':
		return p.setNode(set{{'\n', '\n'}, {'\r', '\r'}}.complement())
	case r == '^' && p.multiLine:
		return &node{kind: kindLineStart}
	case r == '$' && p.multiLine:
		return &node{kind: kindLineEnd}
	case r == '^':
		return &node{kind: kindTextStart}
	case r == '$':
		return &node{kind: kindTextEnd}
	case r == '\\' && p.atDigit():
		return p.backReference()
	case r == '\\':
		r, many := p.escape()
		if many != nil {
			return p.setNode(many)
		}
		return p.character(r)
	case strings.ContainsRune("?*+{}]", r):
		p.fail(`"%c" is out of place; write \%[1]c for the character`, r)
		return nil
	default:
		return p.character(r)
	}
}

func (p *parser) group() *node {
	number, outer := 0, p.open
	if !p.accept("?:") {
		if p.accept("?") {
			p.fail(`only "(?:" may follow "(" with "?": there is no look-around, and flags go in their own argument`)
		}
		p.closed = append(p.closed, false)
		number = len(p.closed)
		p.parents, p.open = append(p.parents, outer), number
	}
	p.grow(1, 0)
	inner := p.choice()
	p.grow(-1, 0)
	p.next(`")"`)
	p.open = outer
	if number == 0 {
		return inner
	}
	p.closed[number-1] = true
	return &node{kind: kindGroup, group: number, parts: []*node{inner}}
}

func (p *parser) backReference() *node {
	n := int(p.next("") - '0')
	for n > 0 && p.atDigit() && n*10+int(p.rest[0]-'0') <= len(p.closed) {
		n = n*10 + int(p.next("")-'0')
	}
	if n == 0 || n > len(p.closed) || !p.closed[n-1] {
		p.fail(`\%d refers to no group that ends before it`, n)
	}
	return &node{kind: kindBackReference, group: n}
}
