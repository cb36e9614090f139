// Package xsdregexp matches the patterns of XQuery, which are XML Schema's with
// anchors, lazy repeats and back-references.
//
// A pattern is translated for package regexp, whose time is linear, wherever
// that can express it. The rest go to a backtracker that counts its steps.
// dlclark/regexp2 could only be stopped by a clock, and builds 105 KB of tables
// whenever a program that links it starts.
package xsdregexp

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

type flags struct{ dotAll, multiLine, ignoreCase, extended, literal bool }

func parseFlags(letters string) (f flags) {
	for _, letter := range letters {
		switch letter {
		case 's':
			f.dotAll = true
		case 'm':
			f.multiLine = true
		case 'i':
			f.ignoreCase = true
		case 'x':
			f.extended = true
		case 'q':
			f.literal = true
		default:
			xdm.Raise("FORX0001", "unknown flag %q; the flags are i, s, m, x and q", letter)
		}
	}
	return f
}

// A Regexp is a compiled pattern. It serves one goroutine.
type Regexp struct {
	meter        xdm.Meter
	parents      []int // of the groups
	matchesEmpty bool
	bounds       []int

	// One of these three finds matches.
	literal    string
	linear     *linear
	backtracks *backtracker
}

// Compile reads a pattern, and raises an error if it or a flag is wrong. Both
// it and the matching spend from m.
func Compile(m xdm.Meter, pattern, flagLetters string) *Regexp {
	p := parser{Meter: m, flags: parseFlags(flagLetters), source: pattern, rest: pattern}
	tree := p.pattern()
	re := &Regexp{meter: m, parents: p.parents, literal: literalOf(tree), bounds: make([]int, 2)}
	if re.literal == "" && !isRun(tree) {
		re.linear = translate(m, tree)
	}
	if re.literal == "" && re.linear == nil {
		re.backtracks = newBacktracker(&p, tree)
	}
	re.matchesEmpty = re.Matches("")
	return re
}

// literalOf returns the one string that a pattern matches, if it is spelled plainly.
func literalOf(n *node) string {
	var out strings.Builder
	parts := []*node{n}
	if n.kind == kindSequence {
		parts = n.parts
	}
	for _, part := range parts {
		if len(part.chars) != 1 || part.chars[0].lo != part.chars[0].hi {
			return ""
		}
		out.WriteRune(part.chars[0].lo)
	}
	return out.String()
}

// isRun reports whether a pattern is like \s or \s+, for which the backtracker
// never goes back, and is quicker than package regexp.
func isRun(n *node) bool {
	return n.kind == kindSet || n.kind == kindRepeat && n.min == 1 && n.parts[0].kind == kindSet
}

// Groups returns the number of capturing groups.
func (re *Regexp) Groups() int { return len(re.parents) }

// Parent returns the group that another lies in, or 0.
func (re *Regexp) Parent(group int) int { return re.parents[group-1] }

// MatchesEmpty reports whether the pattern matches the empty string.
func (re *Regexp) MatchesEmpty() bool { return re.matchesEmpty }

// Matches reports whether the pattern matches anywhere in text.
func (re *Regexp) Matches(text string) bool {
	if re.linear != nil && re.linear.isQuick(text) {
		re.meter.Spend(len(text))
		return re.linear.first.MatchString(text)
	}
	return re.Find(text, 0) != nil
}

// Find returns the bounds of the first match from an offset on and of its
// groups, as package regexp does, or nil. They are valid until the next call.
// A search through one text begins at offset 0.
func (re *Regexp) Find(text string, from int) []int {
	switch {
	case re.linear != nil:
		return re.linear.find(text, from)
	case re.backtracks != nil:
		return re.backtracks.find(text, from)
	}
	skip := strings.Index(text[from:], re.literal)
	if skip < 0 {
		re.meter.Spend(xdm.TextUnits(text[from:]))
		return nil
	}
	re.meter.Spend(xdm.TextUnits(text[:skip]))
	re.bounds[0], re.bounds[1] = from+skip, from+skip+len(re.literal)
	return re.bounds
}

// A linear is a pattern as package regexp takes it.
type linear struct {
	meter        xdm.Meter
	first, later *regexp.Regexp // for the start of a text, and for the rest, where ^ fails
	size         int            // about the most states that are live at once
	rest         strings.Reader
}

// translate returns nil for a pattern that package regexp cannot express.
func translate(m xdm.Meter, tree *node) *linear {
	var first, later strings.Builder
	if !tree.spell(&first, `\A`) || !tree.spell(&later, nothing) {
		return nil
	}
	m.Spend(first.Len())
	re, err := regexp.Compile(first.String())
	l := &linear{meter: m, first: re, later: re, size: tree.size()}
	if err == nil && later.Len() != first.Len() {
		l.later, err = regexp.Compile(later.String())
	}
	if err != nil { // a count above 1000, or too large a program
		return nil
	}
	return l
}

// nothing is a class without members.
const nothing = `[^\x00-\x{10FFFF}]`

func (n *node) spell(out *strings.Builder, textStart string) bool {
	opening, separator := "(?:", ""
	switch n.kind {
	case kindBackReference, kindLineStart, kindLineEnd: // after a final newline, package regexp sees one more line
		return false
	case kindTextStart:
		opening += textStart
	case kindTextEnd:
		opening += `\z`
	case kindSet:
		opening += n.chars.spell()
	case kindGroup:
		opening = "("
	case kindChoice:
		separator = "|"
	}
	out.WriteString(opening)
	for i, part := range n.parts {
		if i > 0 {
			out.WriteString(separator)
		}
		if !part.spell(out, textStart) {
			return false
		}
	}
	if n.kind == kindRepeat {
		if fmt.Fprintf(out, "{%d,", n.min); n.max != unbounded {
			fmt.Fprint(out, n.max)
		}
		if out.WriteString("}"); n.lazy {
			out.WriteString("?")
		}
	}
	out.WriteString(")")
	return true
}

func (s set) spell() string {
	if len(s) == 0 {
		return nothing
	}
	out := []byte("[")
	for _, r := range s {
		out = fmt.Appendf(out, `\x{%X}-\x{%X}`, r.lo, r.hi)
	}
	return string(out) + "]"
}

func (n *node) size() int {
	size := 1
	for _, part := range n.parts {
		size += part.size()
	}
	if n.max == unbounded {
		return size * max(n.min, 1)
	}
	return size * max(n.max, 1)
}

// quickWork is the most characters times states in a search that cannot be
// interrupted. That takes package regexp some 50 ms at worst.
const quickWork = 4 << 20

func (l *linear) isQuick(text string) bool { return len(text) <= quickWork/l.size }

// ReadRune gives package regexp the next character of a long text, so that the
// search can be cancelled.
func (l *linear) ReadRune() (r rune, size int, err error) {
	l.meter.Spend(l.size / 8)
	return l.rest.ReadRune()
}

func (l *linear) find(text string, from int) []int {
	re := l.first
	if from > 0 {
		re = l.later
	}
	var bounds []int
	if text = text[from:]; l.isQuick(text) {
		l.meter.Spend(len(text))
		bounds = re.FindStringSubmatchIndex(text)
	} else {
		l.rest.Reset(text)
		bounds = re.FindReaderSubmatchIndex(l)
	}
	for i, at := range bounds {
		if at >= 0 {
			bounds[i] += from
		}
	}
	return bounds
}
