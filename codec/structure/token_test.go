package structure

import (
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/xmltext"
)

func build(t testing.TB, documents ...string) *Builder {
	b := NewBuilder()
	var scanner xmltext.Scanner
	for _, text := range documents {
		scanner.Reset(strings.NewReader(text), xmltext.Options{})
		if err := b.AddDocument(&scanner); err != nil {
			t.Fatal(err)
		}
	}
	return b
}

// Stores hold these bytes, so they must never change.
func TestTokens(t *testing.T) {
	b := build(t, "<r>\n <a k='1'>x</a>\n <a/>\n</r>")
	want := map[string][]string{
		"/":           {"\x00\x01\x00\x03"},
		"/r":          {"\x00\x02\x51\x00\x10\x02\n \x01\x01", "\x51\x00\x10\x02\n \x01\x01\x51\x00\x10\x01\n\x03"},
		"/r/a":        {"\x00\x59\x00\x91\x01\x01 \x02\x11\x01\x10\x03", "\x00\x0a\x0b"},
		"/r/a/@k":     {"1"},
		"/r/a/text()": {"x"},
	}
	for p, list := range b.Cut() {
		var got []string
		for i := 0; list != nil && i < list.Len(); i++ {
			got = append(got, list.At(i))
		}
		if name := b.Summary().Name(PathID(p)); !slices.Equal(got, want[name]) {
			t.Errorf("%s: got %q, want %q", name, got, want[name])
		}
	}
}

func TestLinked(t *testing.T) {
	s := build(t, "<r><a k='1'><b/><b/></a><a k='2' n='3'/></r>").Summary()
	want := map[string]bool{"/r": true, "/r/a": true, "/r/a/@k": true, "/r/a/@n": false, "/r/a/b": false}
	for p := PathID(1); int(p) < len(s.Paths); p++ {
		if s.Linked(p) != want[s.Name(p)] {
			t.Errorf("%s: Linked is %v", s.Name(p), s.Linked(p))
		}
	}
}

func FuzzToken(f *testing.F) {
	f.Add("\x00\xf9\x00\x01\x02\x01 \x02= \x02\x01\x01\x03")
	f.Fuzz(func(t *testing.T, token string) {
		items, err := parseToken(nil, token)
		if err == nil && (len(items) == 0 || len(items) > len(token) || slices.ContainsFunc(items[1:], func(it item) bool { return it.op() == opOpen })) {
			t.Errorf("got %+v", items)
		}
	})
}
