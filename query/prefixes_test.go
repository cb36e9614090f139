package query

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"testing"
	"unicode/utf8"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
)

func TestPrefixesBelowTheRoot(t *testing.T) {
	src := newSource(t, 2,
		`<r><a xmlns:p="urn:1"><p:v>1</p:v></a><v xmlns="urn:1">2</v><q:v xmlns:q="urn:2">0</q:v></r>`,
		`<r><a xmlns:p="urn:2"><p:v>3</p:v></a><v xmlns="urn:1">0</v></r>`,
		`<r xmlns:p="urn:3"><a xmlns:p="urn:1"><p:v>0</p:v></a><p:v>4</p:v></r>`,
		`<r><p:v p:k="k">5</p:v><v>0</v><a xmlns:p="urn:1"><p:v>6</p:v></a></r>`,
		`<r xmlns="urn:1" xmlns:p="urn:1"><v>7</v></r><r xmlns="urn:2"><v>8</v><v xmlns="urn:1">0</v></r>`,
		`<r><v xmlns="urn:1">0</v></r>`)
	docs := []int32{0, 1, 2, 3, 4, 5}
	checkAnswers(t, src, docs, Options{}, [][2]string{
		{"//p:v", "1@0 2@0 3@1 4@2 5@3 6@3 7@4"},
		{"//@p:k", "k@3"},
		{"//_:v", "0@3 7@4 8@4"},
		{"//v", "0@3"},
		{"count(/r[a/p:v])", "1 1 0 1 0 0"},
	})
	checkAnswers(t, src, docs, Options{Namespaces: map[string]string{"p": "urn:2"}}, [][2]string{{"//p:v", "0@0 3@1 5@3 8@4"}})
	for doc, want := range []int{0, 0, 0, 0, 0, 1} {
		if got := mustCompile(t, "//p:v", Options{}).Unbound(src, []int32{int32(doc)}); len(got) != want {
			t.Errorf("document %d: %v", doc, got)
		}
	}
}

// Joined documents have several roots, and without their declarations undeclared prefixes.
func TestUntidyFastAgreesWithSimple(t *testing.T) {
	declaration := regexp.MustCompile(`\sxmlns:\w+="[^"]*"`)
	for seed := *firstSeed; seed < *firstSeed+*seedCount/3; seed++ {
		tr := &trial{T: t, r: rand.New(rand.NewPCG(seed, 2)), texts: make([]string, 2)}
		for parts := 0; parts < 5; {
			text := xmltest.Document(tr.r)
			if len(text) > 600 || !utf8.Valid(text) || bytes.ContainsAny(text, "\x00\uFEFF") || bytes.Contains(text, []byte("encoding")) {
				continue
			}
			if tr.r.IntN(3) == 0 {
				text = declaration.ReplaceAll(text, nil)
			}
			tr.texts[parts%2] += string(text)
			parts++
		}
		tr.src = newSource(t, 3, tr.texts...)
		for range 100 {
			tr.chooseQuery()
			if got, want := outcome(mustRun(t, tr.fast, tr.src, tr.docs, 0)), outcome(mustRun(t, tr.simple, tr.src, tr.docs, 0)); got != want {
				t.Fatalf("seed %d: %s\n got %s\nwant %s", seed, tr.fast.query.Text, got, want)
			}
		}
	}
}
