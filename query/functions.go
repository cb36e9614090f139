package query

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/syntax"
)

// apply calls a function whose arguments and result are all scalars.
func (v *env) apply(f syntax.Function, args []Value) Value {
	switch f {
	case syntax.FnTrue, syntax.FnFalse:
		return Boolean(f == syntax.FnTrue)
	case syntax.FnBoolean, syntax.FnNot:
		return Boolean(args[0].Boolean() == (f == syntax.FnBoolean))
	case syntax.FnNumber:
		return Number(args[0].Number())
	case syntax.FnFloor:
		return Number(math.Floor(args[0].Number()))
	case syntax.FnCeiling:
		return Number(math.Ceil(args[0].Number()))
	case syntax.FnRound:
		return Number(round(args[0].Number()))
	case syntax.FnMatches, syntax.FnReplace:
		return v.applyPattern(f, args)
	}
	for i := range args {
		v.spend(len(args[i].text) / bytesPerUnit)
	}
	return v.applyToString(f, args[0].String(), args[1:])
}

func (v *env) applyToString(f syntax.Function, s string, args []Value) Value {
	switch f {
	case syntax.FnConcat:
		return String(concat(s, args))
	case syntax.FnStartsWith:
		return Boolean(strings.HasPrefix(s, args[0].String()))
	case syntax.FnEndsWith:
		return Boolean(strings.HasSuffix(s, args[0].String()))
	case syntax.FnContains:
		return Boolean(strings.Contains(s, args[0].String()))
	case syntax.FnSubstringBefore:
		return String(s[:max(strings.Index(s, args[0].String()), 0)])
	case syntax.FnSubstringAfter:
		_, after, _ := strings.Cut(s, args[0].String())
		return String(after)
	case syntax.FnSubstring:
		return String(substring(s, args))
	case syntax.FnStringLength:
		return Number(float64(utf8.RuneCountInString(s)))
	case syntax.FnNormalizeSpace:
		return String(v.normalize(s))
	case syntax.FnTranslate:
		return String(v.translate(s, args[0].String(), args[1].String()))
	case syntax.FnLowerCase:
		return String(v.mapPieces(s, strings.ToLower))
	case syntax.FnUpperCase:
		return String(v.mapPieces(s, strings.ToUpper))
	default: // string()
		return String(s)
	}
}

// round takes halves upward, and keeps the sign of a zero.
func round(x float64) float64 {
	whole := math.Floor(x)
	if x-whole >= 0.5 {
		whole++
	}
	return math.Copysign(whole, x)
}

func concat(first string, rest []Value) string {
	var buffer [64]byte
	joined := append(buffer[:0], first...)
	for _, v := range rest {
		joined = append(joined, v.String()...)
	}
	return string(joined)
}

func substring(s string, args []Value) string {
	from, to := round(args[0].Number()), math.Inf(1)
	if len(args) > 1 {
		to = from + round(args[1].Number())
	}
	if !(from < to) {
		return ""
	}
	start, position := len(s), 0.0
	for i := range s {
		if position++; position >= to {
			return s[min(start, i):i]
		}
		if position >= from {
			start = min(start, i)
		}
	}
	return s[start:]
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

func normalizeSpace(s string) string {
	s = strings.TrimFunc(s, isSpace)
	if !strings.ContainsAny(s, "\t\n\r") && !strings.Contains(s, "  ") {
		return s
	}
	return strings.Join(strings.FieldsFunc(s, isSpace), " ")
}

// shortAlphabet is the most bytes of translate()'s second argument that are searched for each character.
const shortAlphabet = 256

func (v *env) translate(s, from, to string) string {
	place := func(r rune) (int, bool) {
		i := strings.IndexRune(from, r)
		return utf8.RuneCountInString(from[:max(i, 0)]), i >= 0
	}
	if len(from) > shortAlphabet {
		places := make(map[rune]int)
		for i, r := range slices.Backward([]rune(from)) {
			v.spend(0)
			places[r] = i
		}
		place = func(r rune) (int, bool) {
			i, ok := places[r]
			return i, ok
		}
	}
	targets := []rune(to)
	mapping := func(r rune) rune {
		if i, ok := place(r); !ok {
			return r
		} else if i < len(targets) {
			return targets[i]
		}
		return -1
	}
	return v.mapPieces(s, func(piece string) string { return strings.Map(mapping, piece) })
}

// isLanguage reports whether an xml:lang value is the given language or a variety of it.
func isLanguage(value, language string) bool {
	n := len(language)
	return len(value) >= n && strings.EqualFold(value[:n], language) && (len(value) == n || value[n] == '-')
}
