package fn

import (
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// A Literal is a string that occurs in every text that a pattern matches.
type Literal struct {
	Text    string
	AtStart bool // the text begins with it
}

// RequiredLiterals returns some literals of a pattern of XPath 1.0's matches().
func RequiredLiterals(expr, flags string) []Literal {
	re, err := compileRegexp(expr, flags)
	if err != nil {
		return nil
	}
	tree, err := syntax.Parse(re.String(), syntax.Perl)
	if err != nil {
		return nil
	}
	return appendLiterals(nil, tree)
}

func appendLiterals(dst []Literal, re *syntax.Regexp) []Literal {
	switch re.Op {
	case syntax.OpLiteral:
		// U+FFFD also matches a byte that is not UTF-8.
		if text := string(re.Rune); re.Flags&syntax.FoldCase == 0 && !strings.ContainsRune(text, utf8.RuneError) {
			dst = append(dst, Literal{Text: text})
		}
	case syntax.OpConcat:
		for i, sub := range re.Sub {
			n := len(dst)
			if dst = appendLiterals(dst, sub); len(dst) > n && i > 0 && sub.Op == syntax.OpLiteral {
				dst[n].AtStart = re.Sub[i-1].Op == syntax.OpBeginText
			}
		}
	case syntax.OpCapture, syntax.OpPlus:
		dst = appendLiterals(dst, re.Sub[0])
	case syntax.OpRepeat:
		if re.Min > 0 {
			dst = appendLiterals(dst, re.Sub[0])
		}
	}
	return dst
}
