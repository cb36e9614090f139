package store

import (
	"io"
	"strconv"
	"strings"
	"testing"
)

type writerFunc func([]byte)

func (w writerFunc) Write(b []byte) (int, error) {
	w(b)
	return len(b), nil
}

func TestBlockedWriterDoesNotHoldUpItsQuery(t *testing.T) {
	text := strings.TrimSpace(catalog(600)) // several writes
	s := storeOf(t, nil, docs{"a": text, "b": text})
	var outputs []io.Reader
	for item, err := range s.Query(background, "/catalog") {
		check(t, err)
		r, w := io.Pipe()
		go func() { w.CloseWithError(item.WriteXML(w, "")) }()
		begun := must(io.ReadAll(io.LimitReader(r, 1)))
		outputs = append(outputs, io.MultiReader(strings.NewReader(string(begun)), r))
		if id := must(item.Field("book[last()]/@id")); id != "b599" {
			t.Errorf("got %q, want b599", id)
		}
	}
	for _, r := range outputs {
		if got := must(io.ReadAll(r)); string(got) != text {
			t.Errorf("got %d bytes that differ from the document's %d", len(got), len(text))
		}
	}
}

func TestPanicOfAWriterReachesItsCaller(t *testing.T) {
	s := storeOf(t, nil, docs{"a": "<a>text</a>"})
	item, own := first(t, s, "/a"), io.ErrNoProgress
	w := writerFunc(func([]byte) { panic(own) })
	for name, write := range map[string]func() error{
		"Get":       func() error { return s.Get(background, "a", w) },
		"WriteText": func() error { return item.WriteText(w) },
		"WriteXML":  func() error { return item.WriteXML(w, "") },
	} {
		func() {
			defer func() {
				got, _ := recover().(error)
				wantError(t, got, own, "")
			}()
			t.Errorf("%s returned %v", name, write())
		}()
	}
	if got := must(item.XML()); got != "<a>text</a>" {
		t.Errorf("afterwards got %q", got)
	}
}

func TestNameBesideAFieldOverManySiblings(t *testing.T) {
	const groups = 100_000 // enough for the siblings to be taken in batches
	s := storeOf(t, nil, docs{"a": "<r>" + strings.Repeat("<g><a/><a/><b/></g>", groups) + "</r>"})
	for item, err := range s.Query(background, "/r") {
		check(t, err)
		counted := make(chan string, 1)
		go func() { counted <- must(item.Field("count(g/*[name(following-sibling::*[1]) = name()])")) }()
		for len(counted) == 0 {
			if name := item.Name(); name != "r" {
				t.Fatalf("the name is %q", name)
			}
		}
		if got := <-counted; got != strconv.Itoa(groups) {
			t.Errorf("got %s, want %d", got, groups)
		}
	}
}
