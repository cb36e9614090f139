package generate

import (
	"io"
	"strings"
)

// A Shape is a document that is extreme in one way, to the degree n.
type Shape func(w *writer, n int)

// Write writes the document.
func (s Shape) Write(out io.Writer, n int) error {
	w := newWriter(out, 1)
	s(w, n)
	return w.out.Flush()
}

// The shapes.
var (
	// Deep has n elements a, each within the last.
	Deep Shape = func(w *writer, n int) {
		w.text(strings.Repeat("<a>", n) + "x" + strings.Repeat("</a>", n))
	}
	// Paths has n children of the root, each with a name of its own and some text.
	Paths Shape = func(w *writer, n int) {
		w.text("<r>")
		for i := range n {
			w.printf("<e%d>%s %d</e%[1]d>", i, w.word(), w.IntN(1000))
		}
		w.text("</r>")
	}
	// Flat has n records, and few paths.
	Flat Shape = func(w *writer, n int) {
		w.text("<r>")
		for i := range n {
			who, city := w.skewed(n), w.skewed(2000)
			w.printf(`<person id="person%d" born="%s"><name>%s</name><family>%s</family><city>%s</city><country>%s</country></person>`,
				i, w.date(), personOf(who), nameOf(who), nameOf(city), nameOf(city%200))
		}
		w.text("</r>")
	}
	// Noise has n random numbers, which no codec can shrink below 8 bytes each.
	Noise Shape = func(w *writer, n int) {
		w.text("<r>")
		for range n {
			w.printf("<n>%016x</n>", w.Uint64())
		}
		w.text("</r>")
	}
	// Attributes has n attributes on its root.
	Attributes Shape = func(w *writer, n int) {
		w.text("<r")
		for i := range n {
			w.printf(` a%d="%[1]d"`, i)
		}
		w.text("/>")
	}
	// Text has one text node of n characters.
	Text Shape = func(w *writer, n int) {
		w.text("<r>")
		for left := n; left > 0; {
			word := w.word() + " "
			w.text(word[:min(len(word), left)])
			left -= len(word)
		}
		w.text("</r>")
	}
	// Siblings has n elements a, which hold the numbers from 0.
	Siblings Shape = func(w *writer, n int) {
		w.text("<r>")
		for i := range n {
			w.printf("<a>%d</a>", i)
		}
		w.text("</r>")
	}
	// References has n references to an entity of one character, ten to an element.
	References Shape = func(w *writer, n int) {
		w.text(`<!DOCTYPE r [<!ENTITY e "é">]><r><a>`)
		for i := range n {
			if w.text(w.word() + "&e;"); i%10 == 9 {
				w.text("</a><a>")
			}
		}
		w.text("</a></r>")
	}
	// Expansion has n levels of entities, each ten times the one below.
	Expansion Shape = func(w *writer, n int) {
		w.text(`<!DOCTYPE r [<!ENTITY e0 "text">`)
		for i := range n {
			w.printf(`<!ENTITY e%d "`, i+1)
			for range 10 {
				w.printf("&e%d;", i)
			}
			w.text(`">`)
		}
		w.printf("]><r>&e%d;</r>", n)
	}
)
