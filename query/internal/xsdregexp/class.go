package xsdregexp

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

// escape reads what follows a backslash: one character, or a tidy set.
func (p *parser) escape() (one rune, many set) {
	r := p.next("a character after the backslash")
	if i := strings.IndexRune("nrt", r); i >= 0 {
		return rune("\n\r\t"[i]), nil
	}
	switch {
	case strings.ContainsRune(`\|.?*+(){}-[]^$`, r):
		return r, nil
	case r == 'p' || r == 'P':
		many = p.property()
	case r < utf8.RuneSelf:
		many = multiCharacter(unicode.ToLower(r))
	}
	if many == nil {
		p.fail("XML Schema's patterns have no escape %q after a backslash", r)
	}
	if unicode.IsUpper(r) {
		many = many.complement()
	}
	return 0, many
}

func (p *parser) property() set {
	opened := p.accept("{")
	name, rest, closed := strings.Cut(p.rest, "}")
	if p.rest = rest; !opened || !closed {
		p.fail(`\p takes a name in braces`)
	}
	s := category(name)
	if blockName, ok := strings.CutPrefix(name, "Is"); ok {
		p.Spend(xdm.TextUnits(blocks))
		s = block(blockName)
	}
	if s == nil {
		p.fail("%s is no Unicode category or block", xdm.Quote(name))
	}
	return s
}

// class reads a character class after its "[".
func (p *parser) class() set {
	negated := p.accept("^")
	s := p.classPart(nil)
	for !strings.HasPrefix(p.rest, "]") && !strings.HasPrefix(p.rest, "-[") {
		s = p.classPart(s)
	}
	if s = s.tidy(); negated {
		s = s.complement()
	}
	if p.accept("-[") {
		p.grow(1, 0)
		s = s.without(p.class())
		p.grow(-1, 0)
	}
	if p.next(`"]"`) != ']' {
		p.fail("a subtraction must end its class")
	}
	return s
}

func (p *parser) classPart(s set) set {
	hyphen := strings.HasPrefix(p.rest, "-")
	lo, many := p.classCharacter()
	if p.grow(0, len(many)+1); many != nil {
		return append(s, many...)
	}
	hi := lo
	if !strings.HasPrefix(p.rest, "-[") && !strings.HasPrefix(p.rest, "-]") && !strings.HasPrefix(p.rest, "--[") && p.accept("-") {
		hyphen = hyphen || strings.HasPrefix(p.rest, "-")
		if hi, many = p.classCharacter(); many != nil || hi < lo || hyphen {
			p.fail("a range in a class must go from one character up to another")
		}
	}
	return p.add(s, span{lo, hi})
}

func (p *parser) classCharacter() (one rune, many set) {
	r := p.next(`"]"`)
	switch r {
	case '\\':
		return p.escape()
	case '[', ']':
		p.fail(`"%c" is out of place in a class; write \%[1]c for the character`, r)
	}
	return r, nil
}
