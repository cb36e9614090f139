package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/antchfx/xpath"
)

var untidyDocs = docs{
	"control": "<a k='\x01'>\x00&#x1B;\uFFFF<!--\x02--><?p \x03?>&#55357;&#56832;</a>\x00\x00",
	"joined":  "\n<?xml version='1.0' encoding='latin1'?><b>\xe9</b>\n<?xml version='1.0'?><!DOCTYPE b [<!X>]><b>é&nbsp;\x01</b>",
	"prefix":  "<c><link/><atom:link x:k='1'/></c>",
	"version": "<?xml version='1.1'?><d>&#1;</d>",
}

func TestLenientDocumentsLast(t *testing.T) {
	var warnings []string
	s := openAt(t, newPath(t), &Options{Notify: func(message string) { warnings = append(warnings, message) }})
	inputs := untidyDocs.inputs()
	for i := range inputs {
		inputs[i].Options = []PutOption{Lenient()}
	}
	must(s.Load(background, nil, func(b *Batch) error { return b.PutAll(inputs, nil) }))
	if want := "control:1:7: a control character that XML forbids was kept (the first of 7, in 2 documents)"; len(warnings) != 8 || warnings[0] != want {
		t.Errorf("warnings: %q", warnings)
	}
	printed := []string{
		`<a k="␁">␀␛` + "\uFFFD" + `<!--␂--><?p ␃?>😀</a>`, "<b>é</b>", "<b>é\u00a0␁</b>",
		`<c><link/><atom:link x:k="1" xmlns:x="urn:xcask:undeclared:x" xmlns:atom="urn:xcask:undeclared:atom"/></c>`, "<d>&#1;</d>",
	}
	for _, rewrite := range []func(){
		func() {},
		func() { must(s.Replan(background, &ReplanOptions{Planning: Planning{Search: Single}})) },
		func() {
			check(t, s.Put(background, "prefix", strings.NewReader(untidyDocs["prefix"]), Lenient()))
			check(t, s.Compact(background))
		},
	} {
		rewrite()
		wantContents(t, s, untidyDocs)
		wantTexts(t, s.Query(background, "/a/text()[1] | /b[2] | //link"), "\x00\x1b\uFFFF", "é\u00a0\x01", "")
		for _, xpath := range []string{"/*", "collection()/*"} {
			if got := must(describe(s.Query(background, xpath), Item.XML)); !slices.Equal(got, printed) {
				t.Errorf("%s: %q", xpath, got)
			}
		}
	}
	var text string
	if check(t, first(t, s, "/a/@k").Decode(&text)); text != "␁" {
		t.Errorf("decoded %q", text)
	}
}

func TestPutIsStrict(t *testing.T) {
	err := openAt(t, newPath(t), nil).Put(background, "a", strings.NewReader("<a/><a/>"))
	if e, ok := errors.AsType[*XMLError](err); !ok || !strings.Contains(e.Msg, "store.Lenient") {
		t.Errorf("got %v", err)
	}
}

func TestStalledReaderHeedsTheDeadline(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithTimeout(background, 20*time.Millisecond)
	defer cancel()
	wantError(t, s.Put(ctx, "a", io.MultiReader(strings.NewReader("<a>"), r)), context.DeadlineExceeded, "")
	check(t, s.Put(t.Context(), "b", io.MultiReader(strings.NewReader(catalog(500)))))
	wantContents(t, s, docs{"b": catalog(500)})
}

func TestReaderPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	_, _ = interruptible(t.Context(), panickingReader{}, new(reentries).call).Read(make([]byte, 1))
}

func TestFolderThatIsADocument(t *testing.T) {
	for _, c := range []struct {
		stored, added docs
		warnings      int
	}{
		{nil, docs{"a": "<a/>", "a/b/c": "<a/>"}, 1},
		{docs{"a": "<a/>"}, docs{"a/b/c": "<a/>"}, 1},
		{docs{"a/b/c": "<a/>", "a.b": "<a/>"}, docs{"a": "<a/>"}, 1},
		{docs{"a/b/c": "<a/>", "a.b": "<a/>"}, docs{"a/b/c.d": "<a/>", "a0": "<a/>", "a.b": "<b/>"}, 0},
	} {
		var warnings []string
		s := storeOf(t, &Options{Notify: func(message string) { warnings = append(warnings, message) }}, c.stored)
		must(s.Load(background, nil, c.added.fill))
		if len(warnings) != c.warnings || c.warnings > 0 && !strings.HasPrefix(warnings[0], `"a" names both a document and the folder of "a/b/c"`) {
			t.Errorf("%v: %q", c, warnings)
		}
	}
}

func TestMissingNameIsNotComparedWithAll(t *testing.T) {
	many := docs{}
	for i := range maxSuggested + 1 {
		many[fmt.Sprint("document", i)] = "<a/>"
	}
	s := storeOf(t, nil, many)
	for _, err := range []error{s.Get(background, "document1x", io.Discard), s.Delete(background, "document1x")} {
		if !errors.Is(err, ErrNotFound) || strings.Contains(err.Error(), "did you mean") {
			t.Errorf("got %v", err)
		}
	}
}

func TestOneExprOnManyGoroutines(t *testing.T) {
	s := storeOf(t, nil, docs{"a": "<a>" + strings.Repeat("<b>x</b>", 300) + "</a>"})
	expr := xpath.MustCompile("string-length(string-join(//b, ','))")
	ctx, cancel := context.WithTimeout(background, time.Minute)
	defer cancel()
	var users sync.WaitGroup
	for range 4 {
		users.Go(func() {
			for range 200 {
				wantTexts(t, s.QueryExpr(ctx, expr), "599")
			}
		})
	}
	users.Wait()
}
