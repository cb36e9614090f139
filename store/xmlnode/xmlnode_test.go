package xmlnode_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
	"github.com/xcask/xcask/store"
	"github.com/xcask/xcask/store/xmlnode"
)

func open(t *testing.T) *store.Store {
	s, err := store.Open(filepath.Join(t.TempDir(), "test.xcask"), nil)
	check(err)
	t.Cleanup(func() { check(s.Close()) })
	return s
}

func only(t *testing.T, s *store.Store, name, xpath string) (item store.Item) {
	for result, err := range s.Query(t.Context(), xpath, store.Documents(name)) {
		check(err)
		item = result
	}
	return item
}

func TestRandomDocumentsSurviveBothWays(t *testing.T) {
	s := open(t)
	for seed := range uint64(40) {
		check(s.Put(t.Context(), "a", bytes.NewReader(xmltest.Document(rand.New(rand.NewPCG(seed, 0))))))
		want, err := only(t, s, "a", "/").XML()
		check(err)
		node, err := xmlnode.From(only(t, s, "a", "/"))
		check(err)
		check(xmlnode.Put(t.Context(), s, "b", node))
		if got, err := only(t, s, "b", "/").XML(); got != want {
			t.Fatalf("seed %d\n got %s, %v\nwant %s", seed, got, err, want)
		}
	}
}

func TestFromEachKind(t *testing.T) {
	s := open(t)
	check(s.Put(t.Context(), "a", strings.NewReader(`<r xmlns:p="urn:p"><p:e p:k="v">t<!--c--><?go now?></p:e></r>`)))
	for xpath, want := range map[string]string{
		"//p:e":                      fmt.Sprint(xmlquery.ElementNode, " p e urn:p t"),
		"//@p:k":                     fmt.Sprint(xmlquery.AttributeNode, " p k urn:p v"),
		"/r/namespace::p":            fmt.Sprint(xmlquery.AttributeNode, " xmlns p  urn:p"),
		"//text()":                   fmt.Sprint(xmlquery.TextNode, "  t  t"),
		"//comment()":                fmt.Sprint(xmlquery.CommentNode, "  c  "),
		"//processing-instruction()": fmt.Sprint(xmlquery.ProcessingInstruction, "  go  "),
		"count(//*)":                 fmt.Sprint(xmlquery.TextNode, "  2  2"),
	} {
		n, err := xmlnode.From(only(t, s, "a", xpath))
		check(err)
		if got := fmt.Sprintf("%d %s %s %s %s", n.Type, n.Prefix, n.Data, n.NamespaceURI, n.InnerText()); got != want || n.Parent != nil {
			t.Errorf("%s: got %q, want %q", xpath, got, want)
		}
	}
}

func TestMarshal(t *testing.T) {
	for _, c := range []struct{ text, xpath, want string }{
		{"<?xml version='1.0' encoding='ISO-8859-1'?><a k='&#9;'>\xe9&#13;<![CDATA[<]]></a>", "/", `<a k="&#9;">é&#13;&lt;</a>`},
		{`<r xmlns="urn:d" xmlns:p="urn:p"><e p:k="1"><p:f/></e></r>`, "/*/*", `<e p:k="1" xmlns="urn:d" xmlns:p="urn:p"><p:f/></e>`},
		{`<r xmlns:p="urn:p" xmlns="urn:p" p:k="1"/>`, "/", `<r xmlns:p="urn:p" xmlns="urn:p" p:k="1"/>`},
	} {
		doc, err := xmlquery.Parse(strings.NewReader(c.text))
		check(err)
		if got, err := xmlnode.Marshal(xmlquery.FindOne(doc, c.xpath)); string(got) != c.want {
			t.Errorf("got %s, %v; want %s", got, err, c.want)
		}
	}
	built := &xmlquery.Node{Type: xmlquery.ElementNode, Data: "e", Prefix: "p", NamespaceURI: "urn:p"}
	if got, err := xmlnode.Marshal(built); string(got) != `<p:e xmlns:p="urn:p"/>` {
		t.Errorf("got %s, %v", got, err)
	}
	xmlquery.AddChild(built, &xmlquery.Node{Type: xmlquery.CommentNode, Data: "--><added/><!--"})
	for _, n := range []*xmlquery.Node{built, built.FirstChild, nil} {
		if _, err := xmlnode.Marshal(n); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("got %v, want ErrInvalid", err)
		}
	}
}
