package xmltest

import (
	"fmt"
	"strconv"
	"strings"
)

func (g *generator) number() string {
	if g.chance(80) {
		return strconv.Itoa(g.r.IntN(12))
	}
	return pick(g, "-1", "2.5", "2.50", "007", ".5", "-0", " 3 ", "1e2", "100", "12345678901234567890")
}

func (g *generator) value() string {
	switch n := g.r.IntN(10); {
	case n < 4:
		return g.number()
	case n < 8:
		return pick(g, "red", "green", "blue", "Red", "red green", "x", "i2", "i3 i5")
	}
	return pick(g, "", " ", " red  blue ", "a<b", "R&D", "1>0", `"it's"`, "]]>", "é", "猫", "€𝄞", "one\ntwo\n", "\t", "\r")
}

// text writes one or more pieces of character data, which may come to nothing.
func (g *generator) text() {
	for more := true; more; more = g.chance(g.odd) {
		switch value := g.value(); {
		case g.hasDTD && g.chance(15):
			g.write(pick(g, "&word;", "&nested;", "&none;", "&inside;", "&whole;"))
		case g.chance(g.odd) && g.encodes(value) && !strings.Contains(value, "]]>"):
			g.write("<![CDATA[", strings.ReplaceAll(value, "\n", g.newline()), "]]>")
		default:
			g.escape(value, "")
		}
	}
}

// attributeValue writes value in quotes; a free one may get more added to it.
func (g *generator) attributeValue(value string, free bool) {
	quote := g.usually(`"`, "'")
	g.write(quote)
	g.escape(value, quote)
	if free && g.hasDTD && g.chance(15) {
		g.write(pick(g, "&word;", "&nested;", "&none;"))
	}
	g.write(quote)
}

// escape writes value as text, or as an attribute value if quote is not empty.
func (g *generator) escape(value, quote string) {
	for _, r := range value {
		c := string(r)
		usual, other := c, c
		switch {
		case r == '<':
			usual, other = "&lt;", "&lt;"
		case r == '&':
			usual, other = "&amp;", "&amp;"
		case r == '>':
			usual = "&gt;"
			if strings.HasSuffix(g.out.String(), "]]") {
				other = usual
			}
		case r == '"' || r == '\'':
			if other = "&apos;"; r == '"' {
				other = "&quot;"
			}
			if c == quote {
				usual = other
			}
		case r == '\n' && quote == "":
			usual = g.newline()
		case r == '\n':
			usual, other = "&#10;", g.newline()
		case r == '\r' || r == '\t' && quote != "" || !g.encodes(c):
			usual = g.reference(r)
			other = usual
		case !g.chance(20):
			g.write(c)
			continue
		}
		g.write(g.usually(usual, other, g.reference(r)))
	}
}

func (g *generator) reference(r rune) string {
	return fmt.Sprintf(g.usually("&#%d;", "&#x%X;", "&#x%x;", "&#%04d;"), r)
}

func (g *generator) encodes(text string) bool {
	_, err := g.charset.encoding.NewEncoder().String(text)
	return err == nil
}
