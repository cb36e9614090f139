package xqsyntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

// MaxDepth bounds the height of the tree, so that no later stage needs much stack.
const MaxDepth = 1000

// An Error is a fault at one place of a query.
type Error struct {
	Offset    int
	Code, Msg string
	// Refusal says that the query is XQuery, but of a kind that is left out.
	Refusal bool
}

func (e *Error) Error() string { return e.Code + ": " + e.Msg }

// XQuery has no reserved words, and reads markup by other rules than expressions. So
// the parser asks for the token that it expects, and there is no list of tokens.
type parser struct {
	text  string
	at    int
	end   int // of the last token
	depth int

	baseURI                          string
	keepBoundarySpace, emptyGreatest bool
}

func failAt(offset int, code, format string, args ...any) {
	panic(&Error{Offset: offset, Code: code, Msg: fmt.Sprintf(format, args...)})
}

// expected fails at the next token.
func (p *parser) expected(what string) {
	found := "the end of the query"
	if word := p.nameAt(p.at); word != "" {
		found = strconv.Quote(word)
	} else if r, size := utf8.DecodeRuneInString(p.rest()); size > 0 {
		found = strconv.Quote(string(r))
	}
	failAt(p.at, "XPST0003", "expected %s, found %s", what, found)
}

// refuse fails for a part of the standard that is left out.
func refuse(offset int, code, feature string) {
	panic(&Error{Offset: offset, Code: code, Msg: feature + " are not supported", Refusal: true})
}

// descend accounts for one more level of the tree. Whoever calls it restores depth.
func (p *parser) descend() {
	if p.depth++; p.depth > MaxDepth {
		failAt(p.at, "XPDY0130", "the query nests more than %d levels deep", MaxDepth)
	}
}

func (p *parser) restore(depth int) { p.depth = depth }

func (p *parser) rest() string { return p.text[p.at:] }

func (p *parser) sees(s string) bool { return strings.HasPrefix(p.rest(), s) }

// take consumes s, and nothing after it.
func (p *parser) take(s string) bool {
	if !p.sees(s) {
		return false
	}
	p.at += len(s)
	return true
}

const whiteSpace = " \t\r\n"

// space skips white space alone, as within tags, and reports whether there was any.
func (p *parser) space() bool {
	start := p.at
	p.at = len(p.text) - len(strings.TrimLeft(p.rest(), whiteSpace))
	return p.at > start
}

// skip ends a token, and moves over white space and comments to the next.
func (p *parser) skip() {
	p.end = p.at
	for p.space(); p.sees("(:"); p.space() {
		start := p.at
		p.at += 2
		for open := 1; open > 0; {
			switch {
			case p.take("(:"):
				open++
			case p.take(":)"):
				open--
			case p.at == len(p.text):
				failAt(start, "XPST0003", "the comment is not closed")
			default:
				p.at++
			}
		}
	}
}

// accept consumes the tokens, symbols or keywords, if all of them come next.
func (p *parser) accept(tokens ...string) bool {
	at, end := p.at, p.end
	for _, token := range tokens {
		if !p.sees(token) || xdm.IsNameStart(rune(token[0])) && p.nameAt(p.at) != token {
			p.at, p.end = at, end
			return false
		}
		p.at += len(token)
		p.skip()
	}
	return true
}

// peek is accept without the consuming.
func (p *parser) peek(tokens ...string) bool {
	at, end := p.at, p.end
	found := p.accept(tokens...)
	p.at, p.end = at, end
	return found
}

// acceptBefore consumes a keyword if the token next follows it.
func (p *parser) acceptBefore(keyword, next string) bool {
	return p.peek(keyword, next) && p.accept(keyword)
}

func (p *parser) expect(tokens ...string) {
	for _, token := range tokens {
		if !p.accept(token) {
			p.expected(strconv.Quote(token))
		}
	}
}

// choose consumes one of the tokens and returns it, or returns "".
func (p *parser) choose(tokens ...string) string {
	for _, token := range tokens {
		if p.accept(token) {
			return token
		}
	}
	return ""
}

// either consumes one of two keywords, and reports whether it was the second.
func (p *parser) either(no, yes string) bool {
	word := p.choose(no, yes)
	if word == "" {
		p.expected(fmt.Sprintf("%q or %q", no, yes))
	}
	return word == yes
}

// nameAt returns the name without a colon that starts at an offset, or "".
func (p *parser) nameAt(offset int) string { return leadingName(p.text[offset:]) }

func leadingName(s string) string {
	for i, r := range s {
		if !xdm.IsNameStart(r) && (i == 0 || !xdm.IsNameChar(r)) {
			return s[:i]
		}
	}
	return s
}

// rawName reads a name, and nothing after it. Its Local is "" if there is none.
func (p *parser) rawName(wildcards bool) Name {
	part := func(offset int) string {
		if wildcards && strings.HasPrefix(p.text[offset:], Wildcard) {
			return Wildcard
		}
		return p.nameAt(offset)
	}
	n := Name{At: At(p.at)}
	if p.take("Q{") {
		n.Braced, n.URI = true, xdm.CollapseXMLSpace(p.quoted("}", "{"))
		if n.Local = part(p.at); n.Local == "" {
			p.expected("a local name")
		}
		p.at += len(n.Local)
		return n
	}
	n.Local = part(p.at)
	p.at += len(n.Local)
	if n.Local != "" && p.sees(":") {
		if local := part(p.at + 1); local != "" && (local != Wildcard || n.Local != Wildcard) {
			n.Prefix, n.Local = n.Local, local
			p.at += 1 + len(local)
		}
	}
	if n.Local == Wildcard && n.Prefix == "" {
		n.Prefix = Wildcard
	}
	return n
}

func (p *parser) name(what string) Name { return p.nameToken(what, false) }

func (p *parser) nameToken(what string, wildcards bool) Name {
	n := p.rawName(wildcards)
	if n.Local == "" {
		p.expected(what)
	}
	p.skip()
	return n
}

func (p *parser) variableName() Name {
	at := At(p.at)
	p.expect("$")
	n := p.name("the name of a variable")
	n.At = at
	return n
}
