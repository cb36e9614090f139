package fn

import (
	"math"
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
	return between(s, from, to)
}

func (v *Env) translate(s, from, to string) string {
	mapping := translation(v, from, to)
	return v.mapPieces(s, func(piece string) string { return strings.Map(mapping, piece) })
}

// prepareTranslate makes a table of bytes if both alphabets are ASCII.
func prepareTranslate(rest []xdm.Value) (Scalar, error) {
	from, to := rest[0].String(), rest[1].String()
	if strings.ContainsFunc(from+to, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return translate1, nil
	}
	const dropped = -1
	var table [256]int16
	for c := range table {
		table[c] = int16(c)
	}
	for i := len(from) - 1; i >= 0; i-- {
		if table[from[i]] = dropped; i < len(to) {
			table[from[i]] = int16(to[i])
		}
	}
	edit := func(s string) string {
		same := 0
		for same < len(s) && table[s[same]] == int16(s[same]) {
			same++
		}
		if same == len(s) {
			return s
		}
		var room [256]byte
		out := append(room[:0], s...)[:same]
		for i := same; i < len(s); i++ {
			if c := table[s[i]]; c != dropped {
				out = append(out, byte(c))
			}
		}
		return string(out)
	}
	return func(v *Env, args []xdm.Value) xdm.Value {
		if s := args[0].String(); utf8.ValidString(s) {
			return xdm.String(v.mapPieces(s, edit))
		}
		return translate1(v, args) // which replaces what is not UTF-8
	}, nil
}
