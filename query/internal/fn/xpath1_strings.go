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
