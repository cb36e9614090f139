package xmltext

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
)

func randomDocument(seed uint64) []byte {
	return xmltest.Document(rand.New(rand.NewPCG(seed, 0)))
}

func TestRandomDocumentsComeBack(t *testing.T) {
	var reused Scanner
	for seed := range uint64(1500) {
		doc := randomDocument(seed)
		want := roundTrip(t, doc, Options{})
		got, err := scan(&reused, iotest.OneByteReader(bytes.NewReader(doc)), Options{})
		if err != nil || !bytes.Equal(got.restored, doc) || !slices.Equal(got.tree, want.tree) {
			t.Fatalf("seed %d, read by the byte: %v\n got %v\nwant %v", seed, err, got, want)
		}
	}
}

// The window slides only in a long document, here at ever different places.
func TestLongDocumentScansLikeItsParts(t *testing.T) {
	const prolog = `<!DOCTYPE r [<!ENTITY e "1<i>2</i>3">]><r>`
	const record = "<a k='x&amp;y'\r\n n=\"é\">t&e;<![CDATA[<]]>\r\n<!--c--><b/></a >"
	one := roundTrip(t, prolog+record+"</r>", Options{}).tree
	const count = 8000
	want := slices.Concat(one[:1], slices.Repeat(one[1:len(one)-1], count), one[len(one)-1:])
	if got := roundTrip(t, prolog+strings.Repeat(record, count)+"</r>", Options{}); !slices.Equal(got.tree, want) {
		t.Error("the tree is not that of the record, repeated")
	}
}

func TestEveryCutIsRefusedAsOne(t *testing.T) {
	const doc = `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE a PUBLIC "p" 's' [<!ENTITY e "x&#65;"><!ATTLIST a k CDATA #IMPLIED>]>` +
		`<!--c--><a k = "v&e;"><?p d?>é&e;&#x41;<![CDATA[x]]><b/><!--c--></a>`
	var s Scanner
	for n := 1; n < len(doc); n++ {
		if err := drain(&s, strings.NewReader(doc[:n]), Options{}); err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("%q: %v", doc[:n], err)
		}
	}
}

// FuzzScanner checks that what is accepted comes back exactly, and that neither
// the tree nor the verdict depends on how the reader cuts the input.
func FuzzScanner(f *testing.F) {
	for seed := range uint64(200) {
		if doc := randomDocument(seed); len(doc) < 700 {
			f.Add(doc, "")
		}
	}
	for _, c := range trees {
		f.Add([]byte(c.doc), "")
	}
	for _, c := range encoded {
		f.Add([]byte(c.doc), "")
	}
	f.Add([]byte("<a>&e;&f;</a>"), modularDTD)
	for _, c := range untidy {
		f.Add([]byte(c.doc), "")
	}
	f.Fuzz(func(t *testing.T, doc []byte, dtd string) {
		checkScan(t, doc, Options{DTD: []byte(dtd)})
		checkScan(t, doc, Options{DTD: []byte(dtd), Lenient: true})
	})
}

func checkScan(t *testing.T, doc []byte, o Options) {
	var s Scanner
	whole, err := scan(&s, bytes.NewReader(doc), o)
	if errors.Is(err, ErrLimit) {
		return
	}
	if _, refused := errors.AsType[*SyntaxError](err); err != nil && !refused {
		t.Fatalf("not a syntax error: %v", err)
	}
	bytewise, bytewiseErr := scan(&s, iotest.OneByteReader(bytes.NewReader(doc)), o)
	if (err == nil) != (bytewiseErr == nil) {
		t.Fatalf("read whole: %v; read by the byte: %v", err, bytewiseErr)
	}
	if err != nil {
		return
	}
	if !bytes.Equal(whole.restored, doc) || !bytes.Equal(bytewise.restored, doc) {
		t.Fatalf("came back as %q and %q", whole.restored, bytewise.restored)
	}
	if !slices.Equal(whole.tree, bytewise.tree) || !slices.Equal(whole.flaws, bytewise.flaws) {
		t.Fatalf("read whole: %v %v\nread by the byte: %v %v", whole, whole.flaws, bytewise, bytewise.flaws)
	}
}
