package store

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

// interleaved has two volumes whose names alternate.
func interleaved(t *testing.T) *Store {
	s := storeOf(t, nil, docs{"a": `<r><v k="x">1</v><v>2</v></r>`, "c": `<r xmlns:p="urn:p"><p:v>4</p:v></r>`})
	must(s.Load(background, nil, docs{"b": `<r><v k="y">3</v></r>`, "d": `<r><w ref="x"/><v>5</v></r>`}.fill))
	return s
}

func TestResultsComeInNameOrder(t *testing.T) {
	s := interleaved(t)
	wantTexts(t, s.Query(background, "//*:v"), "1", "2", "3", "4", "5")
	wantTexts(t, s.Query(background, "count(//v)"), "2", "1", "0", "1")
	wantTexts(t, s.Query(background, "//p:v"), "4")
	wantTexts(t, s.Query(background, "//*:v", Limit(3)), "1", "2", "3")
	wantTexts(t, s.Query(background, "//*:v", Limit(0)))
	wantTexts(t, s.Query(background, "//*:v", Documents("[b-c]")), "3", "4")
	wantTexts(t, s.Query(background, "(collection()//*:v)[3]"), "3")
	wantTexts(t, s.Query(background, "sum(collection()//v)", Documents("b", "d")), "8")
	wantTexts(t, s.Query(background, "//w[@ref = collection()//@k]/../v"), "5")
	for limit, want := range map[int]int64{-1: 5, 0: 0, 4: 4, 9: 5} {
		if got := must(s.Count(background, "//*:v", Limit(limit))); got != want {
			t.Errorf("limit %d: counted %d, want %d", limit, got, want)
		}
	}
}

func TestVariablesAreValues(t *testing.T) {
	type price uint8
	s := interleaved(t)
	wantTexts(t, s.Query(background, "//v[. > $n][$b]", Var("n", price(2)), Var("b", true)), "3", "5")
	wantTexts(t, s.Query(background, "//v[@k = $k]", Var("k", "' or '1'='1")))
	wantTexts(t, s.Query(background, "//q:v", Namespace("q", "urn:p")), "4")
}

func TestBadQueries(t *testing.T) {
	s := interleaved(t)
	for xpath, offset := range map[string]int{"//v[": 4, "//v[$x]": 4, "//nowhere:v": 2} {
		_, err := s.Count(background, xpath)
		if e, ok := errors.AsType[*QueryError](err); !ok || e.Offset != offset || !strings.HasSuffix(e.Caret(), "^") {
			t.Errorf("%s: got %#v, want a QueryError at %d", xpath, err, offset)
		}
	}
	if CheckQuery("1 +") == nil || CheckQuery("$x", Var("x", 1)) != nil {
		t.Error("CheckQuery is wrong")
	}
	_, err := describe(s.Query(background, "/", Documents("z*")), inFull)
	wantError(t, err, ErrNotFound, "z*")
}

func TestHint(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<feed xmlns="urn:f"><entry/></feed>`})
	if hint := must(s.Hint(background, "//entry")); !strings.HasSuffix(hint, "//_:entry") {
		t.Errorf("got %q", hint)
	}
}

func TestItems(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<?xml version="1.1"?><!--c--><r xmlns="urn:d" xmlns:p="urn:p" xmlns:u="urn:u">` +
		`<p:e p:k="&quot;&#9;"><i>a&lt;<![CDATA[&]]>&#13;&#1;</i><?go now?></p:e></r>`})
	for xpath, want := range map[string]string{
		"//p:e": `a element p:e "a<&\r\x01" <p:e xmlns="urn:d" xmlns:p="urn:p" p:k="&quot;&#9;">` +
			`<i>a&lt;&amp;&#13;&#1;</i><?go now?></p:e>`,
		"//@p:k":                     `a attribute p:k "\"\t" p:k="&quot;&#9;"`,
		"//text()":                   `a text  "a<&\r\x01" a&lt;&amp;&#13;&#1;`,
		"/comment()":                 `a comment  "c" <!--c-->`,
		"//processing-instruction()": `a processing-instruction go "now" <?go now?>`,
		"/*/namespace::u":            `a namespace u "urn:u" xmlns:u="urn:u"`,
		"1 div 4":                    `a number  "0.25" 0.25`,
		"'<'":                        `a string  "<" <`,
		"boolean(collection())":      ` boolean  "true" true`,
	} {
		if got, err := describe(s.Query(background, xpath), inFull); err != nil || !slices.Equal(got, []string{want}) {
			t.Errorf("%s\n got %s, %v\nwant %s", xpath, got, err, want)
		}
	}
	_, err := Item{}.Text()
	wantError(t, err, ErrInvalid, "zero Item")
}

func first(t *testing.T, s *Store, xpath string) Item {
	t.Helper()
	for item, err := range s.Query(background, xpath) {
		check(t, err)
		return item
	}
	t.Fatalf("%s has no result", xpath)
	return Item{}
}

func TestIndentLeavesTextAlone(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<r> <a><b/></a><p>x<b/> </p><k xml:space="preserve"><b/></k></r>`})
	var out strings.Builder
	check(t, first(t, s, "/").WriteXML(&out, "  "))
	if want := "<r>\n  <a>\n    <b/>\n  </a>\n  <p>x<b/> </p>\n  <k xml:space=\"preserve\"><b/></k>\n</r>"; out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}

func TestIndentHeedsTheSpaceOfAncestors(t *testing.T) {
	const kept, indented = "<e> <b/></e>", "<e>\n\t<b/>\n</e>"
	s := storeOf(t, nil, docs{
		"a": `<r xml:space="preserve"><k><e> <b/></e></k><k xml:space="default"><e> <b/></e></k></r>`,
		"b": `<r><k><e> <b/></e></k><k xml:space="preserve"><e> <b/></e></k></r>`,
		"c": `<!DOCTYPE r [<!ATTLIST r xml:space CDATA "preserve">]><r><e> <b/></e></r>`,
	})
	got := must(describe(s.Query(background, "//e"), func(item Item) (string, error) {
		var out strings.Builder
		err := item.WriteXML(&out, "\t")
		return out.String(), err
	}))
	if want := []string{kept, indented, indented, kept, kept}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFieldsAndDecoding(t *testing.T) {
	s := interleaved(t)
	w := first(t, s, "//w")
	for xpath, want := range map[string]string{"@ref": "x", "../*": "", "../v * 2": "10", "none": "", "//p:v": "", "collection()//v[2]": "2"} {
		if got, err := w.Field(xpath); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", xpath, got, err, want)
		}
	}
	got := must(describe(w.Query("collection()//@k | @ref"), inFull))
	if want := []string{`a attribute k "x" k="x"`, `b attribute k "y" k="y"`, `d attribute ref "x" ref="x"`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	wantTexts(t, first(t, s, "count(//v)").Query("//v[1]"), "1")
	if _, err := w.Field("nowhere:v"); err == nil {
		t.Error("an unbound prefix was accepted")
	}
	var n int
	if check(t, first(t, s, "sum(//v)").Decode(&n)); n != 3 {
		t.Errorf("decoded %d, want 3", n)
	}
	if a, b := must(first(t, s, "//v").Number()), must(w.Number()); a != 1 || !math.IsNaN(b) {
		t.Errorf("got the numbers %v and %v", a, b)
	}
}

func TestLoopKeepsItsSnapshotThroughWrites(t *testing.T) {
	s := storeOf(t, &Options{CacheSize: 1, tuning: tuning{segmentSize: 16 << 10}}, docs{"a": catalog(600)})
	want := must(describe(s.Query(background, "//book"), inFull))
	var got []string
	var last Item
	for item, err := range s.Query(background, "//book") {
		check(t, err)
		if len(got) == 1 {
			must(s.Replan(background, &ReplanOptions{Planning: Planning{Search: Single}}))
			put(t, s, "a", "<gone/>")
			check(t, s.Compact(background))
		}
		got, last = append(got, must(inFull(item))), item
	}
	if !slices.Equal(got, want) {
		t.Error("the loop saw a later write")
	}
	held := fileSize(t, s)
	check(t, s.Compact(background))
	if size := fileSize(t, s); size > held/2 {
		t.Errorf("after the loop the file went only from %d bytes to %d", held, size)
	}
	_, err := last.Field("../book[1]")
	wantError(t, err, ErrExpired, "")
}

func TestItemsOutliveTheirContext(t *testing.T) {
	s := storeOf(t, nil, docs{"a": "<a><b>text</b></a>"})
	ctx, cancel := context.WithCancel(background)
	var kept Item
	for item, err := range s.Query(ctx, "/a") {
		check(t, err)
		kept = item
		must(kept.Field("name()"))
	}
	cancel()
	if text := must(kept.Field("b")) + must(kept.Field("name()")) + kept.String(); text != "textatext" {
		t.Errorf("got %q", text)
	}
}

func TestCancelling(t *testing.T) {
	s := storeOf(t, nil, docs{"a": catalog(2000)})
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	results, err := describe(s.Query(ctx, "//*"), func(Item) (string, error) {
		cancel()
		return "", nil
	})
	if wantError(t, err, context.Canceled, ""); len(results) > batchSize {
		t.Errorf("%d results came after the context had ended", len(results))
	}
	wantError(t, s.Get(ctx, "a", io.Discard), context.Canceled, "")
	wantError(t, s.Verify(ctx), context.Canceled, "")
}

func TestControlCharactersAreNotWhiteSpace(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<?xml version="1.1"?><r><a/>&#1;<a/></r>`})
	var out strings.Builder
	check(t, first(t, s, "/r").WriteXML(&out, " "))
	if want := "<r><a/>&#1;<a/></r>"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
