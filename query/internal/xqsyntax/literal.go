package xqsyntax

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

// quotes lists what may enclose a string. All but the first two are how typeset text
// has them, so that a query runs as it is copied from a paper.
var quotes = [...][2]string{{`"`, `"`}, {"'", "'"}, {"``", "''"}, {"“", "”"}, {"‘‘", "’’"}}

func (p *parser) seesString() bool {
	for _, q := range quotes {
		if p.sees(q[0]) {
			return !p.sees("``[")
		}
	}
	return false
}

func (p *parser) stringLiteral() string {
	for _, q := range quotes {
		if p.take(q[0]) {
			s := p.quoted(q[1], "")
			p.skip()
			return s
		}
	}
	p.expected("a string")
	return ""
}

// quoted reads up to and including closer. Unless some text is forbidden, a doubled
// closer stands for itself.
func (p *parser) quoted(closer, forbidden string) string {
	var text []byte
	for start := p.at - 1; ; {
		switch {
		case forbidden == "" && p.take(closer+closer):
			text = append(text, closer...)
		case p.take(closer):
			return string(text)
		case p.at == len(p.text) || forbidden != "" && p.sees(forbidden):
			for !utf8.RuneStart(p.text[start]) {
				start--
			}
			failAt(start, "XPST0003", "the closing %s is missing", closer)
		case p.sees("&"):
			text = p.reference(text)
		default:
			text = append(text, p.nextByte())
		}
	}
}

// nextByte reads one byte, and any kind of line end as a line feed.
func (p *parser) nextByte() byte {
	if p.take("\r\n") || p.take("\r") {
		return '\n'
	}
	p.at++
	return p.text[p.at-1]
}

// until reads text as it stands, up to and including closer.
func (p *parser) until(start int, closer string) string {
	var text []byte
	for !p.take(closer) {
		if p.at == len(p.text) {
			failAt(start, "XPST0003", "the closing %s is missing", closer)
		}
		text = append(text, p.nextByte())
	}
	return string(text)
}

// reference reads a character or entity reference, and appends what it stands for.
func (p *parser) reference(dst []byte) []byte {
	for _, entity := range [...][2]string{{"&lt;", "<"}, {"&gt;", ">"}, {"&amp;", "&"}, {"&quot;", `"`}, {"&apos;", "'"}} {
		if p.take(entity[0]) {
			return append(dst, entity[1]...)
		}
	}
	start, digits, base := p.at, "", 10
	if p.take("&#x") {
		digits, base = p.span("0123456789abcdefABCDEF"), 16
	} else if p.take("&#") {
		digits = p.span(decimalDigits)
	}
	if digits == "" || !p.take(";") {
		failAt(start, "XPST0003", "& must begin a reference such as &amp; or &#38;")
	}
	code, err := strconv.ParseInt(digits, base, 32)
	if err != nil || !xdm.IsXMLChar(rune(code)) {
		failAt(start, "XQST0090", "%s is not a character of XML", p.text[start:p.at])
	}
	return utf8.AppendRune(dst, rune(code))
}

const decimalDigits = "0123456789"

func (p *parser) span(set string) string {
	start := p.at
	p.at = len(p.text) - len(strings.TrimLeft(p.rest(), set))
	return p.text[start:p.at]
}

func (p *parser) seesNumber() bool {
	rest := strings.TrimPrefix(p.rest(), ".")
	return rest != "" && rest[0] >= '0' && rest[0] <= '9'
}

func (p *parser) number() *Literal {
	x := &Literal{At: At(p.at), Kind: Integer}
	if p.span(decimalDigits); p.take(".") {
		x.Kind = Decimal
		p.span(decimalDigits)
	}
	if p.take("e") || p.take("E") {
		_ = p.take("+") || p.take("-")
		if x.Kind = Double; p.span(decimalDigits) == "" {
			p.expected("the digits of an exponent")
		}
	}
	if x.Text = p.text[x.At:p.at]; p.nameAt(p.at) != "" || p.sees(".") {
		p.expected("a space or an operator after the number")
	}
	p.skip()
	return x
}

// interpolation reads a string constructor.
func (p *parser) interpolation() Expr {
	x := &Interpolation{At: At(p.at)}
	p.take("``[")
	var text []byte
	for {
		switch done := p.take("]``"); {
		case done || p.take("`{"):
			x.Parts, text = append(x.Parts, &Literal{At: x.At, Text: string(text)}), nil
			if p.skip(); done {
				return x
			}
			if x.Parts = append(x.Parts, p.optionalExpr("}")); !p.take("}`") {
				p.expected("\"}`\"")
			}
		case p.at == len(p.text):
			failAt(x.Offset(), "XPST0003", "the closing ]`` is missing")
		default:
			text = append(text, p.nextByte())
		}
	}
}
