package xmltext

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
)

var trees = []struct{ doc, want string }{
	{`<a k="1" n='2'>x<b/><!--c--><?p  d ?></a>`, `<a|@k=1|@n=2|'x|<b|>|!c|?p d |>`},
	{`<a>1<![CDATA[<&]]]]><![CDATA[>]]>&#x32;&lt;</a>`, `<a|'1<&]]>2<|>`},
	{`<a><![CDATA[]]></a>`, `<a|>`},
	{`<a><![CDATA[a]]>b<![CDATA[c]]></a>`, `<a|'abc|>`},
	{"<a k='1\r\n2\t3&#10;'>1\r\n2\r3\n&#13;<!--\r\n\n--></a>", "<a|@k=1 2 3\n|'1\n2\n3\n\r|!\n\n|>"},
	{`<?xml version="1.1"?><a xmlns:p="u"><b xmlns:p="">&#1;</b></a>`, "<a|@xmlns:p=u|<b|@xmlns:p=|'\x01|>|>"},
	{`<?xml-stylesheet href="s"?><猫 é·="1"/>`, `?xml-stylesheet href="s"|<猫|@é·=1|>`},

	{`<a xmlns="u" k="1"><b xmlns=""/><c/></a>`, `<a{u}|@k=1|@xmlns=u|<b|@xmlns=|>|<c{u}|>|>`},
	{`<p:a p:k="1" xmlns:p="u"><p:b xmlns:p="v"/><p:c/></p:a>`, `<p:a{u}|@p:k{u}=1|@xmlns:p=u|<p:b{v}|@xmlns:p=v|>|<p:c{u}|>|>`},
	{`<!DOCTYPE a [<!ATTLIST a xmlns CDATA #FIXED "u" xmlns:p CDATA "v">]><a><p:b/></a>`, `<a{u}|@xmlns:p=v|@xmlns=u|<p:b{v}|>|>`},

	{`<!DOCTYPE a [<!ENTITY e "b<x/>c">]><a>a&e;&e;d</a>`, `<a|'ab|<x|>|'cb|<x|>|'cd|>`},
	{`<!DOCTYPE a [<!ENTITY e "&#13;&#10;"><!ENTITY q '"'>]><a k="&e;&q;">&e;</a>`, "<a|@k=  \"|'\r\n|>"},
	{`<!DOCTYPE a [<!ENTITY e "1"><!ENTITY e "2"><!ENTITY f "<![CDATA[&e;]]>">]><a>&e;&f;</a>`, `<a|'1&e;|>`},
	{`<!DOCTYPE a [<!ENTITY e "]]">]><a>&e;></a>`, `<a|']]>|>`},
	{`<!DOCTYPE a [<!ATTLIST a k NMTOKENS " x  y " n ID #IMPLIED>]><a n=" 1&#32; 2"/>`, `<a|@k=x y|@n=1 2|>`},
	{`<!DOCTYPE a [<!ATTLIST a k CDATA "1"><!ATTLIST a k CDATA "2">]><a><a k="3"/><a/></a>`, `<a|@k=1|<a|@k=3|>|<a|@k=1|>|>`},
	{`<!DOCTYPE a [<!--c--><?p d?>]><a/>`, `<a|>`},
}

func TestTrees(t *testing.T) {
	for _, c := range trees {
		if got := roundTrip(t, c.doc, Options{}).String(); got != c.want {
			t.Errorf("%s\n got %q\nwant %q", c.doc, got, c.want)
		}
	}
}

func TestEntitiesAreSpelledWhereTheyBegin(t *testing.T) {
	const doctype = `<!DOCTYPE a [<!ENTITY e "b<x/>c"><!ENTITY m "<x/>">]>`
	var s Scanner
	s.Reset(strings.NewReader(doctype+`<a>a&e;d<y/>&m;</a>`), Options{})
	var got []string
	for event, err := s.Next(); err == nil; event, err = s.Next() {
		source := "implied"
		if !event.Implied {
			source = string((&result{styles: map[Style]bool{}}).appendSource(nil, event))
		}
		got = append(got, source)
	}
	want := []string{doctype, "<a>", "a&e;", "implied", "implied", "d", "<y/>", "", "&m;", "implied", "implied", "</a>"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestAttributeFlags(t *testing.T) {
	var s Scanner
	s.Reset(strings.NewReader(`<!DOCTYPE a [<!ATTLIST a id ID #IMPLIED d CDATA "">]><a id="1" xml:id="2" k="3" xmlns:p="u"/>`), Options{})
	var got []string
	for event, err := s.Next(); err == nil; event, err = s.Next() {
		for _, a := range event.Attrs {
			got = append(got, fmt.Sprintf("%s %t %t %t", a.Name, a.ID, a.Declaration, a.Implied))
		}
	}
	want := []string{"id true false false", "xml:id true false false", "k false false false", "xmlns:p false true false", "d false false true"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestEverydayDocumentsComeBack(t *testing.T) {
	lines, err := os.ReadFile("testdata/everyday.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(lines) {
		var c struct {
			Kind, XML string
			Bytes     []byte `json:"xml_base64"`
			Files     map[string]string
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		if c.Bytes == nil {
			c.Bytes = []byte(c.XML)
		}
		if res := roundTrip(t, c.Bytes, Options{Dir: directory(c.Files)}); len(res.warnings) > 0 {
			t.Errorf("%s: %q", c.Kind, res.warnings)
		}
	}
}

func directory(files map[string]string) fstest.MapFS {
	dir := fstest.MapFS{}
	for name, text := range files {
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return dir
}

func TestMessages(t *testing.T) {
	long := "<a>" + strings.Repeat("<b>é</b>\r\n", 20_000) + strings.Repeat("<b>é</b>", 20_000)
	for _, c := range []struct{ doc, place, want string }{
		{"", "1:1", "the file is empty"},
		{" \n", "2:1", "the file is empty"},
		{"<a><b>x", "1:8", "before the end tag of <b>; the file may be cut off"},
		{"<a>R & D</a>", "1:6", `a bare "&" must be written as "&amp;"`},
		{`<a k="?x=1&y=2"/>`, "1:11", `a bare "&"`},
		{"<a>1 < 2</a>", "1:7", `"&lt;"`},
		{"<a>&nbsp;</a>", "1:4", "&nbsp; is not declared; give a DTD that declares it"},
		{`<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "a"><a>&e;</a>`, "1:65", "&e; is not declared"},
		{"<a/>\n<b/>", "2:1", "a second root element <b>"},
		{"<a/>x", "1:5", "text after the end of the root"},
		{"\n\n<?xml version='1.0'?><a/>", "3:1", "remove the blank lines"},
		{"<a/><?xml version='1.0'?><a/>", "1:5", "several documents may have been joined"},
		{` {"a": 1}`, "1:2", "looks like JSON"},
		{"[1]", "1:1", "looks like JSON"},
		{"<!doctype html><p>", "1:1", "looks like HTML"},
		{"<!DOCTYPE html><html><br></html>", "1:26", "looks like HTML"},
		{"<HTML lang=en>", "1:12", "looks like HTML"},
		{"\x1f\x8b\x08\x00", "1:1", "gzip"},
		{"PK\x03\x04", "1:1", "zip archive"},
		{"bplist00\xd1\x01", "1:1", "binary property list"},
		{"books.xml" + strings.Repeat("\x00", 248) + "ustar  \x00", "1:1", "tar archive"},
		{"\x00\x01\x02\x03", "1:1", "binary data"},
		{"name,age", "1:1", "this is not XML: it begins with text"},
		{"<a>\r\n\r猫é</b>", "3:3", "end tag </b> does not match start tag <a>"},
		{long + "</b>", "20001:160001", "does not match"},
		{"<a k='1' k='2'/>", "1:1", "attribute k appears twice"},
		{"<a " + numbered("k%d='' ", 50) + "k7=''/>", "1:1", "attribute k7 appears twice"},
		{"<a xmlns:p='u' xmlns:q='u' p:k='' q:k=''/>", "1:1", "same name in the same namespace"},
		{"<a><b xmlns:p='u'/><p:c/></a>", "1:20", "prefix p of p:c is not declared"},
		{"<a>]]></a>", "1:4", `"]]>" is not allowed`},
		{"<a><!-- -- --></a>", "1:9", `"--" is not allowed`},
		{"<a>\x1b</a>", "1:4", "U+001B is not allowed"},
		{"<a>\uFFFF</a>", "1:4", "U+FFFF is not allowed"},
		{"<a>&#xD800;</a>", "1:4", "not allowed in XML"},
		{"<a>&#4294967361;</a>", "1:4", "not allowed in XML"},
		{"<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>", "1:36", "&e; refers to itself"},
		{"<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>", "1:36", "end tag of <b> (in entity &e;)"},
		{"<a>\ncaf\xe9</a>", "2:4", "byte 0xE9 is not valid UTF-8; name the file's real encoding"},
		{"<?xml version='1.0' encoding='us-ascii'?><a>\xe9</a>", "1:45", "byte 0xE9 is not valid US-ASCII; name"},
		{"<?xml version='1.0' encoding='Shift_JIS'?>\n<a>\x94\x4c\x81<</a>", "2:5", "byte 0x81 is not valid SHIFT_JIS"},
		{"\xff\xfe<\x00a\x00>\x00\x00\xd8<\x00/\x00", "1:4", "not valid UTF-16LE"},
		{"\xff\xfe<\x00a\x00/\x00>\x00\n", "1:5", "cut off"},
		{"<?xml version='1.0' encoding='utf-16'?><a/>", "1:31", "declares the encoding utf-16 but"},
		{"<?xml version='1.0' encoding='x-none'?><a/>", "1:31", `"x-none" is not supported`},
		{"<?xml version='2.0'?><a/>", "1:16", `version "2.0" is not supported`},
	} {
		err := drain(new(Scanner), strings.NewReader(c.doc), Options{})
		syntax, ok := errors.AsType[*SyntaxError](err)
		if !ok || errors.Is(err, ErrLimit) || fmt.Sprintf("%d:%d", syntax.Line, syntax.Column) != c.place || !strings.Contains(syntax.Msg, c.want) {
			t.Errorf("%.60q: got %v, want %s: %s", c.doc, err, c.place, c.want)
		}
	}
}

func TestReaderErrorsArePassedOn(t *testing.T) {
	for _, failure := range []error{io.ErrUnexpectedEOF, fmt.Errorf("wrapped: %w", io.EOF)} {
		for _, head := range []string{"", "<a>x", "<a/>", "<a>\xc3", "\xff\xfe<\x00a"} {
			var s Scanner
			s.Reset(io.MultiReader(strings.NewReader(head), iotest.ErrReader(failure)), Options{})
			_, err := s.Next()
			for err == nil {
				_, err = s.Next()
			}
			if _, again := s.Next(); !strings.Contains(err.Error(), failure.Error()) || !errors.Is(again, err) {
				t.Errorf("%q: got %v and then %v, want %v", head, err, again, failure)
			}
			if errors.Is(err, io.EOF) || errors.Is(err, failure) == errors.Is(failure, io.EOF) {
				t.Errorf("%q: %v must wrap the reader's error, but never pass for the end of the document", head, err)
			}
		}
	}
}

func TestReusedScannerDoesNotAllocate(t *testing.T) {
	const doc = `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE a SYSTEM "a.dtd"><a xmlns="u" xmlns:p="v" p:k="&lt;">x&#65;<![CDATA[y]]><!--c--><b/></a>`
	var s Scanner
	r := strings.NewReader(doc)
	allocations := testing.AllocsPerRun(10, func() {
		r.Reset(doc)
		if err := drain(&s, r, Options{}); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for each document", allocations)
	}
}

func BenchmarkScanner(b *testing.B) {
	doc := "<list>\n" + numbered("  <item id=\"i%d\" kind=\"tool\">\n    <name>Rake &amp; hoe</name>\n    <price>12.50</price>\n  </item>\n", 20_000) + "</list>"
	b.SetBytes(int64(len(doc)))
	var s Scanner
	for b.Loop() {
		if err := drain(&s, strings.NewReader(doc), Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
