// Package picture formats numbers and dates by the picture strings of
// format-integer(), format-number() and format-dateTime(), in English.
package picture

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xcask/xcask/query/internal/decimal"
	"github.com/xcask/xcask/query/internal/xdm"
)

// maxLength bounds a picture in bytes, and a width in characters, which keeps formatting quick.
const maxLength = 1000

const codeNumber = "FODF1310"

func checkLength(n int) {
	if n > maxLength {
		xdm.Raise(xdm.CodeLimit, "a picture or a width is beyond the limit of %d characters", maxLength)
	}
}

func bad(code, picture, why string) { xdm.Raise(code, "bad picture %s: %s", xdm.Quote(picture), why) }

// zeroOf returns the zero of the script of a digit. Each script's digits ascend from it without a gap.
func zeroOf(digit rune) rune {
	first := digit
	for unicode.IsDigit(first - 1) {
		first--
	}
	return digit - (digit-first)%10
}

// A separator stands so many digits from the decimal point.
type separator struct {
	at   int
	mark rune
}

// A numeral says how to write digits.
type numeral struct {
	zero        rune
	least, most int // mandatory digits, and those with the optional ones
	separators  []separator
	every       int // if not zero, the first separator repeats at this interval
}

func (n *numeral) reverse() {
	for i := range n.separators {
		n.separators[i].at = n.most - n.separators[i].at
	}
	slices.Reverse(n.separators)
}

// group makes the separators count from the right, and repeat if they are regular.
func (n *numeral) group() {
	if n.reverse(); len(n.separators) == 0 {
		return
	}
	first := n.separators[0]
	for i, s := range n.separators {
		if s.mark != first.mark || s.at != first.at*(i+1) {
			return
		}
	}
	if n.most <= first.at*(len(n.separators)+1) {
		n.every = first.at
	}
}

// write spells digits, with separators counted from the left of a fraction and from the right of the rest.
func (n *numeral) write(digits string, fraction bool) string {
	zeros := strings.Repeat("0", max(n.least-len(digits), 0))
	if fraction {
		digits += zeros
	} else {
		digits = zeros + digits
	}
	var out strings.Builder
	for i, digit := range digits {
		at := len(digits) - i
		if fraction {
			at = i
		}
		k := slices.IndexFunc(n.separators, func(s separator) bool { return s.at == at || n.every > 0 && at%n.every == 0 })
		if k >= 0 && i > 0 {
			out.WriteRune(n.separators[k].mark)
		}
		out.WriteRune(n.zero + digit - '0')
	}
	return out.String()
}

// parseNumeral reads a token such as #,##0. In a fraction the optional digits come last.
func parseNumeral(code, token string, fraction bool) numeral {
	var n numeral
	afterDigit := false
	for _, r := range token {
		switch isDigit := unicode.IsDigit(r); {
		case isDigit && (n.zero == 0 || n.zero == zeroOf(r)) && (!fraction || n.least == n.most):
			n.zero, n.least, n.most, afterDigit = zeroOf(r), n.least+1, n.most+1, true
		case r == '#' && fraction == (n.least > 0):
			n.most, afterDigit = n.most+1, true
		case r == '#' || unicode.In(r, unicode.L, unicode.N) || !afterDigit:
			bad(code, token, strconv.QuoteRune(r)+" is out of place")
		default:
			n.separators, afterDigit = append(n.separators, separator{n.most, r}), false
		}
	}
	if !afterDigit {
		bad(code, token, "it ends in a separator")
	}
	if !fraction {
		n.group()
	}
	return n
}

func hasDigit(token string) bool { return strings.ContainsFunc(token, unicode.IsDigit) }

// Integer formats a whole number as format-integer() does.
func Integer(d decimal.Decimal, picture string) string {
	checkLength(len(picture))
	token, modifier := picture, ""
	if i := strings.LastIndexByte(picture, ';'); i >= 0 {
		token, modifier = picture[:i], picture[i+1:]
	}
	rest := modifier
	if rest != "" && (rest[0] == 'c' || rest[0] == 'o') {
		if rest = rest[1:]; strings.HasPrefix(rest, "(") && strings.LastIndexByte(rest, ')') > 1 {
			rest = rest[strings.LastIndexByte(rest, ')')+1:]
		}
	}
	if token == "" || rest != "" && rest != "a" && rest != "t" {
		bad(codeNumber, picture, `write a token such as 001, a, I or Ww, and ";o" after it for an ordinal`)
	}
	text, ordinal := "", strings.HasPrefix(modifier, "o")
	if n, fits := d.Abs().Int64(); fits {
		text = spell(n, token, ordinal)
	}
	if text == "" {
		n := numeral{zero: '0'}
		if hasDigit(token) {
			n = parseNumeral(codeNumber, token, false)
		}
		digits := d.Abs().String()
		text = n.write(digits, false) + ordinalSuffix(digits, ordinal)
	}
	if d.Sign() < 0 {
		return "-" + text
	}
	return text
}

func ordinalSuffix(digits string, ordinal bool) string {
	last := digits[len(digits)-1] - '0'
	switch {
	case !ordinal:
		return ""
	case last > 3 || len(digits) > 1 && digits[len(digits)-2] == '1':
		return "th"
	}
	return [...]string{"th", "st", "nd", "rd"}[last]
}

// spell writes n in letters, Roman numerals or words. It returns "" where digits have to serve.
func spell(n int64, token string, ordinal bool) string {
	text := ""
	switch token {
	case "a", "A":
		for ; n > 0; n = (n - 1) / 26 {
			text = string(rune('a'+(n-1)%26)) + text
		}
	case "i", "I":
		text = roman(n)
	case "w", "W", "Ww":
		if text = words(n); ordinal {
			text = ordinalWords(text)
		}
	}
	return inCaseOf(token, text)
}

// inCaseOf returns small letters in the case of a token such as n, N or Nn.
func inCaseOf(token, text string) string {
	switch token {
	case strings.ToLower(token):
		return text
	case strings.ToUpper(token):
		return strings.ToUpper(text)
	}
	out := []byte(text)
	for i, c := range out {
		if (i == 0 || out[i-1] == ' ' || out[i-1] == '-') && !strings.HasPrefix(text[i:], "and ") {
			out[i] = byte(unicode.ToUpper(rune(c)))
		}
	}
	return string(out)
}

func roman(n int64) (text string) {
	if n >= 4000 {
		return ""
	}
	values := [...]int64{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1}
	for i, letters := range strings.Fields("m cm d cd c xc l xl x ix v iv i") {
		text, n = text+strings.Repeat(letters, int(n/values[i])), n%values[i]
	}
	return text
}

var (
	units = [...]string{"zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
		"eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"}
	tens      = [...]string{2: "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"}
	thousands = [...]string{"hundred", "thousand", "million", "billion", "trillion", "quadrillion", "quintillion"}
)

func words(n int64) string {
	switch {
	case n < 20:
		return units[n]
	case n < 100 && n%10 == 0:
		return tens[n/10]
	case n < 100:
		return tens[n/10] + "-" + units[n%10]
	}
	name, size := thousands[0], int64(100)
	for i, power := 1, int64(1); n/power >= 1000; i++ {
		power *= 1000
		name, size = thousands[i], power
	}
	text := words(n/size) + " " + name
	switch rest := n % size; {
	case rest == 0:
		return text
	case rest < 100:
		return text + " and " + words(rest)
	default:
		return text + " " + words(rest)
	}
}

func ordinalWords(cardinal string) string {
	for _, ending := range [...][2]string{{"one", "first"}, {"two", "second"}, {"three", "third"}, {"ve", "fth"},
		{"eight", "eighth"}, {"nine", "ninth"}, {"y", "ieth"}} {
		if stem, ok := strings.CutSuffix(cardinal, ending[0]); ok {
			return stem + ending[1]
		}
	}
	return cardinal + "th"
}
