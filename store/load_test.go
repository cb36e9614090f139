package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
)

func TestLoadReplacesAndDeletes(t *testing.T) {
	s := storeOf(t, nil, docs{"a": "<a>1</a>", "b": "<b/>", "c": "<c/>"})
	report := must(s.Load(background, nil, func(b *Batch) error {
		return errors.Join(b.Delete("b"), docs{"a": "<a>2</a>", "d/é f.xml": "<d/>"}.fill(b))
	}))
	if report.Documents != 2 || report.Replaced != 1 || report.InputBytes != 12 || report.StoredBytes == 0 {
		t.Errorf("got %+v", report)
	}
	want := docs{"a": "<a>2</a>", "c": "<c/>", "d/é f.xml": "<d/>"}
	wantContents(t, s, want)
	wantError(t, s.Delete(background, "c", "é f.xml"), ErrNotFound, `did you mean "d/é f.xml"`)
	wantContents(t, s, want)
	check(t, s.Delete(background, "a", "c", "a", "d/é f.xml"))
	if stats := must(s.Stats(background)); stats.Documents+stats.Blocks+stats.Subsets != 0 {
		t.Errorf("with nothing left, got %+v", stats)
	}
}

func TestFailedLoadChangesNothing(t *testing.T) {
	want := docs{"a": "<a/>"}
	s := storeOf(t, &Options{tuning: tuning{segmentSize: 4 << 10}}, want)
	_, err := s.Load(background, nil, docs{"a": "<new/>", "b": catalog(100), "c": "<c>\n <d></c>"}.fill)
	if e, ok := errors.AsType[*XMLError](err); !ok || e.Document != "c" || e.Line != 2 || !strings.HasPrefix(err.Error(), "c:2:") {
		t.Errorf("got %v, want an XMLError in line 2 of c", err)
	}
	wantError(t, s.Put(background, "a", iotest.ErrReader(io.ErrClosedPipe)), io.ErrClosedPipe, "a: ")
	// A cut-off gzip stream ends so, after a document that looks whole.
	cut := io.MultiReader(strings.NewReader("<b/>"), iotest.ErrReader(io.ErrUnexpectedEOF))
	wantError(t, s.Put(background, "a", cut), io.ErrUnexpectedEOF, "")

	ctx, cancel := context.WithCancel(background)
	_, err = s.Load(ctx, nil, func(b *Batch) error {
		defer cancel()
		return docs{"a": "<new/>"}.fill(b)
	})
	wantError(t, err, context.Canceled, "")
	_, err = s.Load(background, &LoadOptions{Planning: Planning{Profile: "tiny"}}, want.fill)
	wantError(t, err, ErrInvalid, "tiny")
	wantContents(t, s, want)
}

func TestBatchGoesOnAfterARefusal(t *testing.T) {
	s := storeOf(t, &Options{tuning: tuning{segmentSize: 4 << 10}}, docs{"a": "<old/>"})
	must(s.Load(background, nil, func(b *Batch) error {
		for _, bad := range []string{"", "<secret>x", catalog(100) + "<more/>"} {
			if b.Put("a", strings.NewReader(bad)) == nil {
				t.Errorf("%.20q was accepted", bad)
			}
		}
		return docs{"b": "<good/>"}.fill(b)
	}))
	wantContents(t, s, docs{"a": "<old/>", "b": "<good/>"})
	wantTexts(t, s.Query(background, "count(collection()//*)"), "2")
}

func TestNames(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	for _, name := range []string{"", ".", "..", "../a", "/a", "a/", "a//b", "a/../b", "a\x00", strings.Repeat("n", 5000)} {
		wantError(t, s.Put(background, name, strings.NewReader("<a/>")), ErrInvalid, "name")
	}
	var kept *Batch
	must(s.Load(background, nil, func(b *Batch) error {
		kept = b
		check(t, docs{"latin\xe9": "<a/>"}.fill(b))
		wantError(t, docs{"latin\xe9": "<b/>"}.fill(b), ErrInvalid, "two documents")
		wantError(t, b.Delete("latin\xe9"), ErrInvalid, "the load that adds it")
		return nil
	}))
	wantError(t, docs{"late": "<a/>"}.fill(kept), ErrInvalid, "after its Load")
	wantContents(t, s, docs{"latin\xe9": "<a/>"})
}

func TestPatterns(t *testing.T) {
	s := storeOf(t, nil, docs{"a.xml": "<a/>", "d/b.xml": "<a/>", "d/e/c.svg": "<a/>", "x[1].xml": "<a/>", "x1.xml": "<a/>"})
	for patterns, want := range map[string]string{
		"*.xml":       "a.xml d/b.xml x1.xml x[1].xml",
		"d/*":         "d/b.xml d/e/c.svg",
		"**/?.xml":    "a.xml d/b.xml",
		"x[1].xml":    "x[1].xml",
		"x[0-9].xml":  "x1.xml",
		"*.svg a.xml": "a.xml d/e/c.svg",
	} {
		var got []string
		for _, d := range must(s.List(background, strings.Fields(patterns)...)) {
			got = append(got, d.Name)
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s: got %v, want %s", patterns, got, want)
		}
	}
	_, err := s.List(background, "*.xml", "a.xnl")
	wantError(t, err, ErrNotFound, `did you mean "a.xml"`)
	_, err = s.List(background, "[")
	wantError(t, err, ErrInvalid, "pattern")
}

func TestPutOptionsOutliveTheirFiles(t *testing.T) {
	var warnings []string
	s := openAt(t, newPath(t), &Options{Notify: func(m string) { warnings = append(warnings, m) }})
	const dtd, doc = `<!ENTITY e "<b>é</b>">`, `<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>`
	want := docs{"1": doc, "2": doc, "3": doc, "4": "<a>\xe9</a>"}
	for name, options := range map[string][]PutOption{
		"1": {DTD([]byte(dtd))}, "2": {Dir(fstest.MapFS{"a.dtd": {Data: []byte(dtd)}})}, "3": nil, "4": {Encoding("latin1")},
	} {
		check(t, s.Put(background, name, strings.NewReader(want[name]), options...))
	}
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], "3: ") {
		t.Errorf("got warnings %q, want one about document 3", warnings)
	}
	check(t, s.Compact(background))
	wantContents(t, s, want)
	wantTexts(t, s.Query(background, "/a"), "é", "é", "&e;", "é")
}

func TestSinglePutsAreMerged(t *testing.T) {
	s, want := openAt(t, newPath(t), nil), docs{}
	for i := range 150 {
		name := fmt.Sprint(i * 37 % 150)
		want[name] = catalog(i%3 + 1)
		put(t, s, name, want[name])
	}
	wantContents(t, s, want)
	if stats := must(s.Stats(background)); stats.Segments > 3*fanIn {
		t.Errorf("150 puts left %d segments", stats.Segments)
	}
	check(t, s.Compact(background))
	if got, batch := fileSize(t, s), fileSize(t, storeOf(t, nil, want)); got > batch+batch/4 {
		t.Errorf("compacted, the puts take %d bytes, and one load %d", got, batch)
	}
}

func TestReplacingDoesNotGrowTheFile(t *testing.T) {
	text := catalog(2000)
	s := storeOf(t, nil, docs{"a": text, "b": text + "<!-- b -->"})
	start := fileSize(t, s)
	for i := range 12 {
		put(t, s, "a", text)
		if i%4 == 0 {
			must(s.Replan(background, &ReplanOptions{Planning: Planning{Profile: []Profile{Fast, Balanced}[i/4%2]}}))
		}
		if size := fileSize(t, s); size > 5*start {
			t.Fatalf("round %d: the file has grown from %d bytes to %d", i, start, size)
		}
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("the reader's own fault") }

func TestRecoveredPanicOfAReaderFailsTheLoad(t *testing.T) {
	s := storeOf(t, nil, docs{"a": "<old/>"})
	_, err := s.Load(background, nil, func(b *Batch) error {
		func() {
			defer func() { _ = recover() }()
			_ = b.Put("b", panickingReader{})
		}()
		_ = b.Put("a", strings.NewReader("<new/>"))
		return nil
	})
	if err == nil {
		t.Error("the load succeeded")
	}
	wantContents(t, s, docs{"a": "<old/>"})
}
