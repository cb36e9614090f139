package picture

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xcask/xcask/query/internal/decimal"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A DecimalFormat has the characters of the pictures and results of format-number().
type DecimalFormat struct {
	point, grouping, exponent, percent, perMille, digit, patternSeparator, zero, minus rune
	infinity, nan                                                                      string
}

// StandardFormat is in force where a query declares no other.
var StandardFormat = DecimalFormat{'.', ',', 'e', '%', '‰', '#', ';', '0', '-', "Infinity", "NaN"}

// NewDecimalFormat returns the format that a declaration's properties describe, or raises an error.
func NewDecimalFormat(properties map[string]string) *DecimalFormat {
	f := StandardFormat
	characters := map[string]*rune{"decimal-separator": &f.point, "grouping-separator": &f.grouping, "exponent-separator": &f.exponent,
		"percent": &f.percent, "per-mille": &f.perMille, "digit": &f.digit, "pattern-separator": &f.patternSeparator,
		"zero-digit": &f.zero, "minus-sign": &f.minus}
	for name, value := range properties {
		switch runes := []rune(value); {
		case name == "infinity":
			f.infinity = value
		case name == "NaN":
			f.nan = value
		case characters[name] == nil:
			xdm.Raise("XPST0003", "a decimal format has no property %s", name)
		case len(runes) != 1 || name == "zero-digit" && (!unicode.IsDigit(runes[0]) || zeroOf(runes[0]) != runes[0]):
			xdm.Raise("XQST0097", "%s cannot be the %s of a decimal format", xdm.Quote(value), name)
		default:
			*characters[name] = runes[0]
		}
	}
	signs := []rune{f.point, f.grouping, f.exponent, f.percent, f.perMille, f.digit, f.patternSeparator}
	for i, r := range signs {
		if f.isMandatory(r) || slices.Contains(signs[:i], r) {
			xdm.Raise("XQST0098", "%q has two meanings in a decimal format", r)
		}
	}
	return &f
}

func (f *DecimalFormat) isMandatory(r rune) bool { return f.zero <= r && r <= f.zero+9 }
func (f *DecimalFormat) isDigit(r rune) bool     { return r == f.digit || f.isMandatory(r) }
func (f *DecimalFormat) isActive(r rune) bool {
	return f.isDigit(r) || r == f.point || r == f.grouping
}

// A layout is the picture for numbers of one sign.
type layout struct {
	prefix, suffix            string
	whole, fraction, exponent numeral
	scaling                   int   // the digits before the point of a mantissa
	multiplier                int64 // for per cent and per mille
}

func (f *DecimalFormat) parse(picture string) layout {
	runes := []rune(picture)
	lo, hi := slices.IndexFunc(runes, f.isActive), len(runes)
	for hi > 0 && !f.isActive(runes[hi-1]) {
		hi--
	}
	if lo < 0 {
		bad(codeNumber, picture, "it has no digit")
	}
	l := layout{prefix: string(runes[:lo]), suffix: string(runes[hi:]), multiplier: 1}
	mantissa, exponent, scientific := strings.Cut(string(runes[lo:hi]), string(f.exponent))
	whole, fraction, _ := strings.Cut(mantissa, string(f.point))
	l.whole, l.fraction = f.numeral(picture, whole, false), f.numeral(picture, fraction, true)
	l.exponent, l.scaling = f.numeral(picture, exponent, false), l.whole.least
	percents, perMilles := strings.Count(picture, string(f.percent)), strings.Count(picture, string(f.perMille))
	switch {
	case l.whole.most+l.fraction.most == 0:
		bad(codeNumber, picture, "it has no digit")
	case l.exponent.least != len([]rune(exponent)):
		bad(codeNumber, picture, "an exponent has mandatory digits only")
	case percents+perMilles > 1 || scientific && percents+perMilles > 0:
		bad(codeNumber, picture, "it has more than one of exponent, per cent and per mille")
	case percents > 0:
		l.multiplier = 100
	case perMilles > 0:
		l.multiplier = 1000
	}
	// The standard's adjustments, by which there is always a digit.
	if l.whole.least == 0 && l.fraction.most == 0 {
		if scientific {
			l.fraction.least, l.fraction.most = 1, 1
		} else {
			l.whole.least = 1
		}
	}
	if scientific && l.whole.least == 0 && l.whole.most > 0 {
		l.whole.least = 1
	}
	if l.whole.least == 0 && l.fraction.least == 0 {
		l.fraction.least = 1
	}
	return l
}

func (f *DecimalFormat) numeral(picture, part string, fraction bool) numeral {
	n, last := numeral{zero: f.zero}, rune(0)
	for _, r := range part {
		switch {
		case f.isMandatory(r) && (!fraction || n.least == n.most):
			n.least, n.most = n.least+1, n.most+1
		case r == f.digit && (fraction || n.least == 0):
			n.most++
		case r == f.grouping && last != r && (!fraction || n.most > 0):
			n.separators = append(n.separators, separator{n.most, r})
		default:
			bad(codeNumber, picture, strconv.QuoteRune(r)+" is out of place")
		}
		last = r
	}
	if !fraction {
		if last == f.grouping {
			bad(codeNumber, picture, "its whole part ends in a separator")
		}
		n.group()
	}
	return n
}

// Format formats a number as format-number() does. The absent item is NaN.
func (f *DecimalFormat) Format(it xdm.Item, picture string) string {
	checkLength(len(picture))
	first, second, two := strings.Cut(picture, string(f.patternSeparator))
	l := f.parse(first)
	negative := l
	if negative.prefix = string(f.minus) + l.prefix; two {
		if strings.ContainsRune(second, f.patternSeparator) {
			bad(codeNumber, picture, "it has more than two parts")
		}
		negative = f.parse(second)
	}
	if it.IsAbsent() || it.IsNaN() {
		return f.nan
	}
	if math.Signbit(it.Float64()) {
		l = negative
	}
	it = xdm.Arithmetic(xdm.OpMultiply, it, xdm.NewInteger(l.multiplier))
	if !it.Type().IsDecimal() && math.IsInf(it.Float64(), 0) {
		return l.prefix + f.infinity + l.suffix
	}
	return l.prefix + f.digits(&l, it.ShortestDecimal().Abs()) + l.suffix
}

func (f *DecimalFormat) digits(l *layout, d decimal.Decimal) string {
	exponent := int32(0)
	if l.exponent.least > 0 && d.Sign() != 0 {
		exponent = d.Exponent() + 1 - int32(l.scaling)
	}
	whole, fraction, _ := strings.Cut(d.Shift(-exponent).Round(int64(l.fraction.most), decimal.HalfEven).String(), ".")
	text := l.whole.write(strings.TrimLeft(whole, "0"), false)
	if fraction = l.fraction.write(fraction, true); fraction != "" {
		text += string(f.point) + fraction
	}
	if l.exponent.least == 0 {
		return text
	}
	if text += string(f.exponent); exponent < 0 {
		text += string(f.minus)
	}
	return text + l.exponent.write(strconv.Itoa(int(max(exponent, -exponent))), false)
}
