package structure

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/codec/xmltext/xmltest"
)

// records returns a document whose tags recur with small changes, of the kinds
// that a template must not take for the same. One in a few is not well-formed.
func records(r *rand.Rand) []byte {
	pick := func(usual string, rare ...string) string {
		if r.IntN(12) > 0 {
			return usual
		}
		return rare[r.IntN(len(rare))]
	}
	value := func() string {
		return pick(fmt.Sprint("v", r.IntN(5)), "", " ", "a  b", "é", "&#233;", "&amp;", ">", "&gt;", "&apos;", "\t", "x\r\ny", "&e;")
	}
	indent := []string{"", "\n  ", "\r\n\t"}[r.IntN(3)]
	var out strings.Builder
	var element func(depth int)
	element = func(depth int) {
		name := pick([]string{"a", "p:b", "ab"}[r.IntN(3)], "c", "q:b")
		out.WriteString(pick(indent, "", " ", "\n", "t ", "<!---->", "<![CDATA[ ]]> ", "&m;", "&#32;") + "<" + name)
		out.WriteString(pick("", ` xmlns="u"`, ` xmlns=""`, ` xmlns:p="w"`, ` xml:id=" i "`, ` xml:lang="en"`))
		for _, attribute := range []string{"k", "p:k"}[:r.IntN(3)] {
			quote := pick(`"`, "'")
			out.WriteString(pick(" ", "\n") + attribute + pick("=", " = ") + quote + value() + quote)
		}
		if r.IntN(4) == 0 {
			out.WriteString(pick("/>", " />"))
			return
		}
		if out.WriteString(pick(">", " >")); depth < 2 && r.IntN(2) == 0 {
			for range r.IntN(5) {
				element(depth + 1)
			}
			out.WriteString(indent)
		} else {
			out.WriteString(value() + pick("", "<![CDATA[x]]>", "<?i?>"))
		}
		out.WriteString("</" + name + pick(">", " >"))
	}
	attlist := []string{"", "", `<!ATTLIST a d CDATA "x" k NMTOKENS #IMPLIED>`}[r.IntN(3)]
	fmt.Fprintf(&out, `<!DOCTYPE r [<!ENTITY e "y"><!ENTITY m "<a k='1'>z</a> ">%s]><r xmlns:p="v" xmlns:q="z">`, attlist)
	for range 60 {
		element(0)
	}
	text := []byte(out.String() + "</r>")
	if r.IntN(3) == 0 {
		text[len(text)/2+r.IntN(len(text)/2)] = "<>&\"/ \x01"[r.IntN(7)]
	}
	return text
}

// A tricklingReader ends the scanner's buffer at random places.
type tricklingReader struct {
	io.Reader
	r *rand.Rand
}

func (t tricklingReader) Read(p []byte) (int, error) {
	return t.Reader.Read(p[:min(len(p), 1+t.r.IntN(2000))])
}

// dump spells out a cut of b.
func dump(b *Builder) (lines []string) {
	for p, list := range b.Cut() {
		path := b.summary.Paths[p]
		lines = append(lines, fmt.Sprint(path))
		for i := 0; list != nil && i < list.Len(); i++ {
			lines = append(lines, list.At(i))
		}
	}
	return lines
}

func addEvents(b *Builder, s *xmltext.Scanner) error {
	b.Begin()
	defer b.End()
	for {
		event, err := s.Next()
		if err == nil {
			err = b.Add(event)
		}
		if err == io.EOF { //nolint:errorlint // A wrapped one is an error.
			return nil
		} else if err != nil {
			return err
		}
	}
}

func TestSkimmingAndMergingChangeNothing(t *testing.T) {
	made := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		documents := [][]byte{records(r), xmltest.Document(r), records(r), records(r)}
		options, spills := xmltext.Options{Lenient: seed%2 == 0}, seed%3 == 0
		split := func(add func(*Builder, *xmltext.Scanner) error) (lines []string) {
			b, s := NewBuilder(), new(xmltext.Scanner)
			if spills {
				// Input alone decides, as a list's memory depends on what it has had to look up.
				b.Spill = func() error {
					if b.input > 3000 {
						lines = append(lines, dump(b)...)
					}
					return nil
				}
			}
			for _, text := range documents {
				s.Reset(tricklingReader{bytes.NewReader(text), r}, options)
				err := add(b, s)
				lines = append(lines, fmt.Sprint(err, s.Flaws()))
			}
			made += b.templates
			return append(lines, dump(b)...)
		}
		want := split(addEvents)
		if !slices.Equal(split((*Builder).AddDocument), want) {
			t.Fatalf("seed %d: skimming gives other containers or errors", seed)
		}
		merged := split(func(b *Builder, s *xmltext.Scanner) error {
			part := NewPart()
			defer b.Merge(part)
			return part.AddDocument(s)
		})
		if !spills && !slices.Equal(merged, want) {
			t.Fatalf("seed %d: merging gives other containers", seed)
		}
	}
	if made < 1000 {
		t.Errorf("only %d templates were made", made)
	}
}
