package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

type tokenKind uint8

const (
	endToken      tokenKind = iota
	symbolToken             // ( ) [ ] . .. @ , :: / //
	operatorToken           // one of xdm.OpNames
	nameToken               // a qualified name, or one with wildcards
	variableToken
	literalToken
	numberToken
)

type token struct {
	kind   tokenKind
	text   string // as written
	offset int
}

func (t token) is(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

// endsOperand reports whether "*" or a name after t has to be an operator.
func (t token) endsOperand() bool {
	return t.kind >= nameToken || t.is(")") || t.is("]") || t.is(".") || t.is("..")
}

// advance makes the next token current.
func (p *parser) advance() {
	p.end = p.token.offset + len(p.token.text)
	rest := skipSpace(p.expr[p.end:])
	offset := len(p.expr) - len(rest)
	kind, size := p.scan(rest, offset)
	p.token = token{kind, rest[:size], offset}
}

func (p *parser) scan(rest string, offset int) (kind tokenKind, size int) {
	if rest == "" {
		return endToken, 0
	}
	if size := numberLength(rest); size > 0 {
		return numberToken, size
	}
	if size := partLength(rest); size > 0 {
		if p.token.endsOperand() && slices.Contains(xdm.OpNames[:], rest[:size]) {
			return operatorToken, size
		}
		return nameToken, nameLength(rest)
	}
	for _, size := range [...]int{min(2, len(rest)), 1} {
		switch rest[:size] {
		case "(", ")", "[", "]", ".", "..", "@", ",", "::", "/", "//":
			return symbolToken, size
		case "=", "!=", "<", "<=", ">", ">=", "+", "-", "|":
			return operatorToken, size
		}
	}
	switch rest[0] {
	case '\'', '"':
		closing := strings.IndexByte(rest[1:], rest[0])
		if closing < 0 {
			p.fail(offset, "this string has no closing quote")
		}
		return literalToken, closing + 2
	case '$':
		size := nameLength(rest[1:])
		if size == 0 || strings.Contains(rest[1:1+size], Wildcard) {
			p.fail(offset, "expected a variable's name after $")
		}
		return variableToken, size + 1
	}
	r, _ := utf8.DecodeRuneInString(rest)
	p.fail(offset, "unexpected character %q%s", r, characterAdvice(r))
	return endToken, 0
}

func characterAdvice(r rune) string {
	switch r {
	case '&':
		return `; write "and"`
	case '!':
		return "; write not(...)"
	case '{':
		return "; for a name in a namespace, write prefix:name or *:name"
	case '%':
		return `; write "mod"`
	case '‘', '’', '“', '”', '`':
		return `; strings take plain quotes, ' or "`
	}
	return ""
}

func skipSpace(s string) string {
	for s != "" && xdm.IsSpace(rune(s[0])) {
		s = s[1:]
	}
	return s
}

func skipDigits(s string) string {
	for s != "" && s[0]-'0' < 10 {
		s = s[1:]
	}
	return s
}

func numberLength(s string) int {
	rest := skipDigits(s)
	if fraction, ok := strings.CutPrefix(rest, "."); ok {
		rest = skipDigits(fraction)
	}
	if size := len(s) - len(rest); s[:size] != "." {
		return size
	}
	return 0
}

// nameLength measures a name of one part, or of two with a colon between.
func nameLength(s string) int {
	size := partLength(s)
	if local, ok := strings.CutPrefix(s[size:], ":"); ok && size > 0 && partLength(local) > 0 {
		return size + 1 + partLength(local)
	}
	return size
}

// partLength measures a wildcard or a name without a colon.
func partLength(s string) int {
	if strings.HasPrefix(s, Wildcard) {
		return 1
	}
	for i, r := range s {
		if uint32(r|0x20-'a') >= 26 && !startsName(r) && (i == 0 || !continuesName(r)) {
			return i
		}
	}
	return len(s)
}

// startsName follows XML 1.0, fifth edition, less the colon.
func startsName(r rune) bool {
	in := func(lo, hi rune) bool { return lo <= r && r <= hi }
	return in('a', 'z') || in('A', 'Z') || r == '_' ||
		in(0xC0, 0x2FF) && r != 0xD7 && r != 0xF7 || in(0x370, 0x1FFF) && r != 0x37E ||
		in(0x200C, 0x200D) || in(0x2070, 0x218F) || in(0x2C00, 0x2FEF) || in(0x3001, 0xD7FF) ||
		in(0xF900, 0xFDCF) || in(0xFDF0, 0xFFFD) || in(0x10000, 0xEFFFF)
}

func continuesName(r rune) bool {
	return r == '-' || r == '.' || '0' <= r && r <= '9' || r == 0xB7 ||
		0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}
