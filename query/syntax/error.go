package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xcask/xcask/internal/editdistance"
	"golang.org/x/text/width"
)

// An Error is a fault at one place of an expression.
type Error struct {
	Expr   string
	Offset int // in bytes
	Msg    string
	// Code is the standard's for an error of XQuery, and "" for one of XPath 1.0.
	Code string
}

// Error returns the message and its place on one line.
func (e *Error) Error() string {
	if e.Code != "" {
		line, within := e.line()
		return fmt.Sprintf("XQuery error %s at line %d, column %d: %s", e.Code, line, within.Column(), e.Msg)
	}
	return fmt.Sprintf("invalid XPath at character %d: %s", e.Column(), e.Msg)
}

// line returns the number of the line that has the place, and the error within that line alone.
func (e *Error) line() (number int, within *Error) {
	start, end := strings.LastIndexByte(e.Expr[:e.Offset], '\n')+1, len(e.Expr)
	if i := strings.IndexAny(e.Expr[e.Offset:], "\r\n"); i >= 0 {
		end = e.Offset + i
	}
	return strings.Count(e.Expr[:start], "\n") + 1, &Error{Expr: e.Expr[start:end], Offset: e.Offset - start}
}

// Column returns the place in characters, counted from one.
func (e *Error) Column() int { return utf8.RuneCountInString(e.Expr[:e.Offset]) + 1 }

// caretContext is how many characters Caret shows on either side.
const caretContext = 60

// Caret returns two lines: the expression, cut short if it is long and with
// nothing in it that a terminal would act on, and a caret under the place.
func (e *Error) Caret() string {
	if e.Code != "" {
		_, e = e.line()
	}
	before, after := printable(e.Expr[:e.Offset]), printable(e.Expr[e.Offset:])
	if len(before) > caretContext {
		before = append([]rune("..."), before[len(before)-caretContext:]...)
	}
	if len(after) > caretContext {
		after = append(after[:caretContext], []rune("...")...)
	}
	indent := 0
	for _, r := range before {
		indent += cells(r)
	}
	return string(before) + string(after) + "\n" + strings.Repeat(" ", indent) + "^"
}

func printable(s string) []rune {
	return []rune(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsPrint(r):
			return utf8.RuneError
		}
		return r
	}, s))
}

// cells returns how wide r is on a terminal.
func cells(r rune) int {
	switch kind := width.LookupRune(r).Kind(); {
	case unicode.In(r, unicode.Mn, unicode.Me):
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	}
	return 1
}

// Closest returns the candidate that word is most likely a slip for, or "".
func Closest(word string, candidates []string) string {
	typed, length := strings.ToLower(word), utf8.RuneCountInString(word)
	best, least := "", min(length/3, 3)+1
	for _, candidate := range candidates {
		if gap := utf8.RuneCountInString(candidate) - length; max(gap, -gap) > least {
			continue
		}
		d := editdistance.Between(typed, strings.ToLower(candidate))
		// Letter case only settles a tie.
		if d < least || d == least && best != "" && editdistance.Between(word, candidate) < editdistance.Between(word, best) {
			best, least = candidate, d
		}
	}
	return best
}

func suggestion(word string, candidates []string) string {
	if closest := Closest(word, candidates); closest != "" {
		return fmt.Sprintf("; did you mean %s?", closest)
	}
	return ""
}
