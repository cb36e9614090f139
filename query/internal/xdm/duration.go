package xdm

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/xcask/xcask/query/internal/decimal"
)

// A Duration is months and seconds. No two fields have opposite signs.
type Duration struct {
	Months, Seconds int64
	Nanos           int32
}

// maxSpan bounds the months and the seconds, so that adding two cannot overflow.
const (
	maxSpan       = 1e18
	durationLimit = "a duration may have at most 10^18 months or seconds"
)

func (d Duration) negate() Duration { return Duration{-d.Months, -d.Seconds, -d.Nanos} }

// Seconds returns whole seconds and nanoseconds as one number.
func Seconds(whole int64, nanos int32) decimal.Decimal {
	return decimal.FromInt(whole).Add(decimal.New(int64(nanos), 9))
}

// span returns the length of one of the two ordered kinds of duration, in
// months or seconds.
func (it Item) span() decimal.Decimal {
	d := it.Duration()
	return Seconds(d.Months+d.Seconds, d.Nanos)
}

// durationOf undoes span.
func durationOf(t TypeCode, span decimal.Decimal) Item {
	if span.Abs().Cmp(decimal.FromInt(maxSpan)) > 0 {
		Raise(string(faultDuration), durationLimit)
	}
	if t == XSYearMonthDuration {
		return NewDuration(t, Duration{Months: span.Round(0, decimal.HalfCeiling).Small})
	}
	whole, part := span.Round(9, decimal.HalfCeiling).QuoRem(decimal.FromInt(1))
	return NewDuration(t, Duration{Seconds: whole.Small, Nanos: int32(part.Mul(decimal.FromInt(1e9)).Small)})
}

func (d Duration) format(t TypeCode) string {
	out := []byte("P")
	switch {
	case d == Duration{} && t == XSYearMonthDuration:
		return "P0M"
	case d == Duration{}:
		return "PT0S"
	case d.Months < 0 || d.Seconds < 0 || d.Nanos < 0:
		out, d = []byte("-P"), d.negate()
	}
	part := func(n int64, unit byte) {
		if n != 0 {
			out = append(strconv.AppendInt(out, n, 10), unit)
		}
	}
	part(d.Months/12, 'Y')
	part(d.Months%12, 'M')
	part(d.Seconds/secondsPerDay, 'D')
	if d.Seconds%secondsPerDay != 0 || d.Nanos != 0 {
		out = append(out, 'T')
	}
	part(d.Seconds/3600%24, 'H')
	part(d.Seconds/60%60, 'M')
	if d.Seconds%60 != 0 || d.Nanos != 0 {
		out = fmt.Appendf(out, "%sS", Seconds(d.Seconds%60, d.Nanos))
	}
	return string(out)
}

func parseDuration(s string, t TypeCode) (Item, castFault) {
	l := lexical{rest: s}
	negative := l.accept('-')
	l.require(l.accept('P') && l.rest != "")
	var d Duration
	overflow := false
	// part reads a number if the given unit follows it.
	part := func(unit byte, size int64, total *int64) {
		ahead := l
		digits, nanos := ahead.digits(), int32(0)
		if unit == 'S' {
			nanos = ahead.fraction()
		}
		if digits == "" || !ahead.accept(unit) {
			return
		}
		n, err := strconv.ParseInt(digits, 10, 64)
		overflow = overflow || err != nil || n > (maxSpan-*total)/size
		l, *total, d.Nanos = ahead, *total+n*size, nanos
	}
	if t != XSDayTimeDuration {
		part('Y', 12, &d.Months)
		part('M', 1, &d.Months)
	}
	if t != XSYearMonthDuration {
		if part('D', secondsPerDay, &d.Seconds); l.accept('T') {
			l.require(!strings.HasSuffix(s, "T"))
			part('H', 3600, &d.Seconds)
			part('M', 60, &d.Seconds)
			part('S', 1, &d.Seconds)
		}
	}
	switch {
	case l.bad || l.rest != "":
		return Item{}, faultValue
	case overflow:
		return Item{}, faultDuration
	case negative:
		d = d.negate()
	}
	return NewDuration(t, d), ""
}
