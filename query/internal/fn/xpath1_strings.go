package fn

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

func string1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.String(args[0].String())
}

func concat1(_ *Env, args []xdm.Value) xdm.Value {
	var buffer [64]byte
	joined := buffer[:0]
	for _, arg := range args {
		joined = append(joined, arg.String()...)
	}
	return xdm.String(string(joined))
}

func startsWith1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Boolean(strings.HasPrefix(args[0].String(), args[1].String()))
}

func endsWith1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Boolean(strings.HasSuffix(args[0].String(), args[1].String()))
}

func contains1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Boolean(strings.Contains(args[0].String(), args[1].String()))
}

func substringBefore1(_ *Env, args []xdm.Value) xdm.Value {
	s := args[0].String()
	return xdm.String(s[:max(strings.Index(s, args[1].String()), 0)])
}

func substringAfter1(_ *Env, args []xdm.Value) xdm.Value {
	_, after, _ := strings.Cut(args[0].String(), args[1].String())
	return xdm.String(after)
}

func substring1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.String(substring(args[0].String(), args[1:]))
}

func stringLength1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Number(float64(utf8.RuneCountInString(args[0].String())))
}

func normalizeSpace1(v *Env, args []xdm.Value) xdm.Value {
	return xdm.String(v.normalize(args[0].String()))
}

func translate1(v *Env, args []xdm.Value) xdm.Value {
	return xdm.String(v.translate(args[0].String(), args[1].String(), args[2].String()))
}

func lowerCase1(v *Env, args []xdm.Value) xdm.Value {
	return xdm.String(v.mapPieces(args[0].String(), strings.ToLower))
}

func upperCase1(v *Env, args []xdm.Value) xdm.Value {
	return xdm.String(v.mapPieces(args[0].String(), strings.ToUpper))
}

func substring(s string, args []xdm.Value) string {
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

func normalizeSpace(s string) string {
	s = strings.TrimFunc(s, xdm.IsSpace)
	if !strings.ContainsAny(s, "\t\n\r") && !strings.Contains(s, "  ") {
		return s
	}
	return strings.Join(strings.FieldsFunc(s, xdm.IsSpace), " ")
}

// shortAlphabet is the most bytes of translate()'s second argument that are searched for each character.
const shortAlphabet = 256

func (v *Env) translate(s, from, to string) string {
	place := func(r rune) (int, bool) {
		i := strings.IndexRune(from, r)
		return utf8.RuneCountInString(from[:max(i, 0)]), i >= 0
	}
	if len(from) > shortAlphabet {
		places := make(map[rune]int)
		for i, r := range slices.Backward([]rune(from)) {
			v.Spend(0)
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
