// Package xmltest makes random XML documents for property tests.
package xmltest

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

// The namespaces of the prefixes p and q, where the root element declares them.
// Inner elements may swap them, and either may be a default namespace.
const (
	NamespaceP = "urn:p"
	NamespaceQ = "urn:q"
)

// Document returns a well-formed document that depends only on r and needs no
// other file. It has up to some hundred elements, named a, b, c and d, with the
// attributes n, id, k and xml:lang. A third of the documents are spelled plainly.
func Document(r *rand.Rand) []byte {
	g := &generator{r: r}
	g.odd = pick(g, 0, 5, 40)
	g.budget = pick(g, 3, 15, 40, 40, 150)
	g.lineEnd = pick(g, "\n", "\n", "\n", "\r\n", "\r")
	g.indented, g.namespaces, g.hasDTD = g.chance(40), g.chance(35), g.chance(30)
	g.charset = charset{name: "UTF-8", encoding: unicode.UTF8}
	if g.chance(15) {
		g.charset = pick(g,
			charset{name: "UTF-8", encoding: unicode.UTF8BOM},
			charset{name: "UTF-16", encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
			charset{name: "UTF-16", encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
			charset{name: "ISO-8859-1", encoding: charmap.ISO8859_1},
			charset{name: "windows-1252", encoding: charmap.Windows1252},
			charset{name: "Shift_JIS", encoding: japanese.ShiftJIS},
		)
	}
	g.prolog()
	g.element(0)
	g.miscellany()
	doc, err := g.charset.encoding.NewEncoder().Bytes([]byte(g.out.String()))
	if err != nil {
		panic("xmltest: wrote a character that the encoding lacks: " + err.Error())
	}
	return doc
}

type charset struct {
	name     string
	encoding encoding.Encoding
}

type generator struct {
	r   *rand.Rand
	out strings.Builder

	budget int // elements still to write
	ids    int // written so far

	odd        int // percent of spellings that are unusual
	lineEnd    string
	charset    charset
	indented   bool
	namespaces bool
	hasDTD     bool
}

func pick[T comparable](g *generator, choices ...T) T { return choices[g.r.IntN(len(choices))] }

func (g *generator) chance(percent int) bool { return g.r.IntN(100) < percent }

// usually returns usual, or now and then one of the others.
func (g *generator) usually(usual string, others ...string) string {
	if g.chance(g.odd) {
		return pick(g, others...)
	}
	return usual
}

func (g *generator) write(pieces ...string) {
	for _, piece := range pieces {
		g.out.WriteString(piece)
	}
}

func (g *generator) newline() string { return g.usually(g.lineEnd, "\n", "\r\n", "\r") }

// subset has entities with text, nothing, and markup at either end or within.
const subset = `
<!ENTITY word "red">
<!ENTITY nested 'dark &word; &#38;amp; &#233;'>
<!ENTITY none "">
<!ENTITY inside "1<b n='2'>x</b>3">
<!ENTITY % declare "<!ENTITY whole '<c k=&#34;&word;&#34;/><!--e--><d>7</d>'>">
%declare;
<!-- ]> --><?in dtd?>
<!ELEMENT d (#PCDATA | a | b)*>
<!ATTLIST a id ID #IMPLIED>
<!ATTLIST b id ID #IMPLIED k CDATA "blue">
<!ATTLIST c k NMTOKENS #IMPLIED n CDATA #FIXED '5'>
`

func (g *generator) prolog() {
	if g.charset.name != "UTF-8" || g.chance(40) {
		q := g.usually(`"`, "'")
		g.write("<?xml version=", q, "1.0", q, " encoding=", q, g.charset.name, q, g.usually("", " ", " standalone='no'"), "?>")
	}
	g.miscellany()
	if g.hasDTD {
		g.write("<!DOCTYPE a [", strings.ReplaceAll(subset, "\n", g.lineEnd), "]>")
		g.miscellany()
	}
}

func (g *generator) miscellany() {
	for g.chance(15) {
		g.write(g.usually("", " ", "\t"))
		g.commentOrInstruction()
	}
	if g.chance(60) {
		g.write(g.newline())
	}
}

func (g *generator) commentOrInstruction() {
	body := pick(g, "", "note", " 12 ", "a < b & c", "one"+g.newline()+"two"+g.newline())
	if g.chance(60) {
		g.write("<!--", body, "-->")
	} else if body == "" {
		g.write("<?", pick(g, "go", "a"), g.usually("", " "), "?>")
	} else {
		g.write("<?", pick(g, "go", "a"), g.usually(" ", "  ", g.lineEnd), body, "?>")
	}
}

func (g *generator) prefix(percent int) string {
	if g.namespaces && g.chance(percent) {
		return pick(g, "p:", "q:")
	}
	return ""
}

func (g *generator) element(depth int) {
	g.budget--
	name := g.prefix(25) + pick(g, "a", "a", "b", "b", "c", "d")
	g.write("<", name)
	g.attributes(depth)
	g.write(g.usually("", " ", g.lineEnd))
	switch kind := g.r.IntN(10); {
	case g.budget > 0 && (depth == 0 || kind < 4 && depth < 7):
		g.write(">")
		g.children(depth + 1)
	case kind == 9:
		g.write(g.usually("/>", "></"+name+">"))
		return
	default:
		g.write(">")
		g.text()
	}
	g.write("</", name, g.usually("", " ", g.lineEnd), ">")
}

func (g *generator) children(depth int) {
	mixed := g.chance(25)
	count := 1 + g.r.IntN(5)
	for i := 0; g.budget > 0 && (i < count || depth == 1); i++ {
		g.between(depth, mixed)
		if g.chance(8) {
			g.commentOrInstruction()
			g.between(depth, mixed)
		}
		g.element(depth)
	}
	g.between(depth-1, mixed)
}

func (g *generator) between(depth int, mixed bool) {
	switch {
	case mixed && g.chance(70):
		g.text()
	case g.indented:
		g.write(g.newline(), strings.Repeat("  ", depth))
	}
}

func (g *generator) attributes(depth int) {
	var list [][2]string
	add := func(percent int, name, value string) {
		if g.chance(percent) {
			list = append(list, [2]string{name, value})
		}
	}
	g.ids++
	add(40, "n", g.number())
	add(25, "id", "i"+strconv.Itoa(g.ids))
	add(35, "k", g.value())
	add(4, "xml:lang", pick(g, "en", "en-GB", "fi"))
	if g.namespaces {
		// One prefixed attribute at most, since p and q may name one namespace.
		add(15, g.prefix(100)+pick(g, "n", "k"), g.value())
		add(8, "xmlns", pick(g, NamespaceP, NamespaceQ, ""))
		if depth == 0 {
			list = append(list, [2]string{"xmlns:p", NamespaceP}, [2]string{"xmlns:q", NamespaceQ})
		} else {
			add(6, pick(g, "xmlns:p", "xmlns:q"), pick(g, NamespaceP, NamespaceQ))
		}
	}
	if g.chance(g.odd) {
		slices.Reverse(list)
	}
	for _, attr := range list {
		g.write(g.usually(" ", "  ", "\t", g.lineEnd+" "), attr[0], g.usually("=", " = ", "= ", g.lineEnd+"="))
		g.attributeValue(attr[1], attr[0] == "k")
	}
}
