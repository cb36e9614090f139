package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var lenient = Options{Lenient: true}

func xmlDeclaration(encoding string) string {
	return `<?xml version="1.0" encoding="` + encoding + `"?>`
}

func inUTF16(text string, order unicode.Endianness) string {
	encoded, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
	return encoded
}

// untidy has documents that only lenient reading takes. Flaws are kind@line:column*count.
var untidy = []struct{ doc, tree, flaws string }{
	{"<a k='\x01&#x0E;'>\x1b[0m&#0;\x00&#xFFFF;\uFFFE</a>", "<a|@k=\x01\x0e|'\x1b[0m\x00\x00\uFFFF\uFFFE|>", "control@1:7*7"},
	{"<a>\n<!--\x02--><?p \x00?><![CDATA[\x0c]]></a>", "<a|'\n|!\x02|?p \x00|'\x0c|>", "control@2:5*3"},
	{"<!DOCTYPE a [<!ENTITY e '&#1;\x00.'>]><a>&e;</a>", "<a|'\x01\x00.|>", "control@1:26*2"},
	{"<a k='&#55357;&#56832;'>é&#xD83D;&#xde01;&#x1F602;&amp;</a>", "<a|@k=😀|'é😁😂&|>", "surrogates@1:7*2"},
	{"<a/>\r\n<b>1</b><!--c--><a/>", "<a|>|<b|'1|>|!c|<a|>", "roots@2:1*2"},
	{"<!DOCTYPE a [<!ENTITY e '1'>]><a>&e;</a><a>&e;</a><!DOCTYPE a [<!ENTITY e '2'>]><a>&e;</a>", "<a|'1|>|<a|'1|>|<a|'2|>", "roots@1:41*2"},
	{"<!DOCTYPE a [<!ATTLIST a k CDATA 'v'>]><a/>\n<?xml version='1.0'?><a/>", "<a|@k=v|>|<a|>", "roots@2:22*1"},
	{"\uFEFF<?xml version='1.0'?><a/>\uFEFF<?xml version='1.0'?><a/>", "<a|>|<a|>", "roots@1:48*1"},
	{xmlDeclaration("latin1") + "<a>\xe9</a>\n" + xmlDeclaration("UTF-8") + "<a>é猫</a>" + xmlDeclaration("koi8-r") + "<a>\xc1</a><?xml version='1.0'?><a>é</a>",
		"<a|'é|>|<a|'é猫|>|<a|'а|>|<a|'é|>", "roots@2:39*3"},
	{"<a>é</a>\n" + xmlDeclaration("Shift_JIS") + "<a>\x94\x4c</a>" + xmlDeclaration("ISO-2022-JP") + "<a>\x1b$BG-\x1b(B</a>", "<a|'é|>|<a|'猫|>|<a|'猫|>", "roots@2:43*2"},
	{xmlDeclaration("utf-16") + "<a>é</a>\n" + xmlDeclaration("utf-16") + "<a/>", "<a|'é|>|<a|>", "roots@2:40*1 encoding@1:31*2"},
	{xmlDeclaration("UCS-4") + "<a>é</a>", "<a|'é|>", "encoding@1:31*1"},
	{xmlDeclaration("us-ascii") + "<a>é</a>", "<a|'é|>", "encoding@1:31*1"},
	{xmlDeclaration("windows-1252") + "<a>“é”</a>", "<a|'“é”|>", "encoding@1:31*1"},
	{"\uFEFF" + xmlDeclaration("ISO-8859-1") + "<a>é</a>", "<a|'é|>", "encoding@1:31*1"},
	{inUTF16(xmlDeclaration("UTF-8")+"<a>é</a>", unicode.LittleEndian), "<a|'é|>", "encoding@1:31*1"},
	{inUTF16(xmlDeclaration("latin1")+"<a>é</a>", unicode.BigEndian)[2:], "<a|'é|>", "encoding@1:31*1"},
	{"<a/>\x00\x00\x00", "<a|>", "padding@1:5*1"},
	{"<a/>\r\n\x1a", "<a|>", "padding@2:1*1"},
	{"<a/>\x00<a>\x01</a>\x00\n", "<a|>|<a|'\x01|>", "control@1:9*1 roots@1:6*1 padding@1:5*2"},
	{inUTF16("<a/>", unicode.LittleEndian) + "\x00", "<a|>", "padding@1:5*1"},
	{inUTF16("<a/>", unicode.BigEndian) + "\x00\x00\x00", "<a|>", "padding@1:5*1"},
	{"\r\n \t" + xmlDeclaration("latin1") + "<a>\xe9</a>", "<a|'é|>", "declaration@2:3*1"},
	{"\n\uFEFF<?xml version='1.0'?><a>é</a>", "<a|'é|>", "declaration@2:2*1"},
	{"<!--c-->\n" + xmlDeclaration("latin1") + "<a>\xe9</a>", "!c|<a|'é|>", "declaration@2:1*1"},
	{"<p:a q:k='1' k='2'><p:b/></p:a>", "<p:a{urn:xcask:undeclared:p}|@k=2|@q:k{urn:xcask:undeclared:q}=1|@xmlns:p=urn:xcask:undeclared:p|" +
		"@xmlns:q=urn:xcask:undeclared:q|<p:b{urn:xcask:undeclared:p}|>|>", "prefix@1:1*3"},
	{"<!DOCTYPE a [\n<!ATTLIST a k CDATA 'v'\n<!ENTITY e '1'>>\n<!ELEMENT a (b,c|d)>]><a>&e;</a>", "<a|'1|>", "subset@2:1*3"},
	{"<!DOCTYPE a [<!ENTITY e \"open>\n]>\n<a k=\"v\"/>", "<a|@k=v|>", "subset@1:14*1"},
	{"<!DOCTYPE a [<!ENTITY e '5% <![CDATA[<b>]]>'><!ENTITY f '2'>]><a>&f;</a>", "<a|'2|>", "subset@1:14*1"},
	{"<!DOCTYPE a [<!-- x -- <b> --><![IGNORE[<!ATTLIST a k CDATA 'v'>]]>]><a/>", "<a|>", "subset@1:14*2"},
	{"<!DOCTYPE a [<!ELEMENT a ANY>\n<a><![CDATA[]]></a>", "<a|>", "subset@2:1*1"},
	{"<!DOCTYPE a [<!ELEMENT a ANY>]\n<a/>", "<a|>", "subset@1:30*1"},
	{"<!DOCTYPE a [<!ENTITY % p '<!ELEMENT>'> %p; <ELEMENT b ANY>]><a/>", "<a|>", "subset@1:41*1"},
	{"<a k='&nbsp;'>&eacute;&LT;&NotEqualTilde;</a>", "<a|@k=\u00a0|'é<\u2242\u0338|>", "html@1:7*4"},
	{"<?xml version='1.0' standalone='yes'?><!DOCTYPE a [<!ENTITY copy 'mine&reg;'>]><a>&copy;</a>", "<a|'mine®|>", "html@1:83*1"},
}

func dumpFlaws(flaws []Flaw) string {
	kinds := strings.Fields("control surrogates roots encoding padding declaration prefix subset html")
	var parts []string
	for _, f := range flaws {
		parts = append(parts, fmt.Sprintf("%s@%d:%d*%d", kinds[slices.Index(flawTexts[:], f.What)], f.Line, f.Column, f.Count))
	}
	return strings.Join(parts, " ")
}

func TestLenient(t *testing.T) {
	for _, c := range untidy {
		res := roundTrip(t, c.doc, lenient)
		if res.String() != c.tree || dumpFlaws(res.flaws) != c.flaws {
			t.Errorf("%q:\n got %q, %s\nwant %q, %s", c.doc, res, dumpFlaws(res.flaws), c.tree, c.flaws)
		}
		err := drain(new(Scanner), strings.NewReader(c.doc), Options{})
		if err == nil || strings.Count(err.Error(), lenientHint) != 1 {
			t.Errorf("%q, strictly: %v", c.doc, err)
		}
	}
}

func TestLenientInUTF16(t *testing.T) {
	for _, c := range untidy {
		if strings.Contains(c.flaws, "encoding") || strings.Contains(c.doc, "encoding") || !strings.HasPrefix(c.doc, "<") {
			continue
		}
		res := roundTrip(t, inUTF16(c.doc, unicode.LittleEndian), lenient)
		if res.String() != c.tree || dumpFlaws(res.flaws) != c.flaws {
			t.Errorf("%q: got %q, %s", c.doc, res, dumpFlaws(res.flaws))
		}
	}
}

func TestMissingDTD(t *testing.T) {
	const doc = `<!DOCTYPE a SYSTEM "gone.dtd"><a>&eacute;&own;</a>`
	if res := roundTrip(t, doc+doc, lenient); res.String() != "<a|'é&own;|>|<a|'é&own;|>" || len(res.warnings) != 1 {
		t.Errorf("leniently: %q, %q", res, res.warnings)
	}
	if res := roundTrip(t, doc, Options{}); res.String() != "<a|'&eacute;&own;|>" {
		t.Errorf("strictly: %q", res)
	}
}

func TestDoubtIsStillRefused(t *testing.T) {
	for doc, want := range map[string]string{
		"<a><b></a>":               "does not match",
		"<a>x & y</a>":             `a bare "&"`,
		"<a>?x=1&copy=2</a>":       `a bare "&"`,
		"<a>&unknown;</a>":         "is not declared",
		"<a>&#55357;x</a>":         "half of a surrogate pair",
		"<a>&#56832;&#55357;</a>":  "half of a surrogate pair",
		"<a>&#x110000;</a>":        "not allowed",
		"<a>caf\xe9</a>":           "real encoding",
		"<a/>text":                 "text after",
		"<xmlns:a/>":               "not declared",
		"<a><?xml version='1.0'?>": "joined",
		"<!DOCTYPE a [<!ELEMENT a": "cut off",
		"<!DOCTYPE a [<!X <b/>]>":  "expected an ELEMENT",
		"<?xml version='1.0'?><?xml version='1.0'?><a/>": "very start",
	} {
		for _, o := range []Options{{}, lenient} {
			err := drain(new(Scanner), strings.NewReader(doc), o)
			if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), lenientHint) {
				t.Errorf("%q, lenient %v: %v, want %q", doc, o.Lenient, err, want)
			}
		}
	}
	for doc, want := range map[string]string{
		"<a/><a>":                   "cut off",
		"<a>text\x00\x00\x00":       "cut off",
		"<a/><?xml version='1.0'?>": "cut off",
		"<a/><!DOCTYPE a>":          "cut off",
		"<a\x00k='1'/>":             `found '\x00'`,
		"<a/>\x00junk":              "text after",
		"<a p:k='1' p:k='2'/>":      "twice",
		"<!DOCTYPE a [<!ENTITY e '1'>]><a/><!DOCTYPE a><a>&e;</a>":      "is not declared",
		"<!DOCTYPE a SYSTEM 'x' [<!ENTITY copy 'a'b'>]><a k='&copy;'/>": "declaration does not parse: line 1, column 42",
	} {
		if err := drain(new(Scanner), strings.NewReader(doc), lenient); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", doc, err, want)
		}
	}
}

// The window slides and the reads end at ever different places.
func TestLongUntidyDocument(t *testing.T) {
	const count = 3000
	part := xmlDeclaration("latin1") + "\n<!DOCTYPE a [<!ELEMENT a>]><a>\xe9\x01&#55357;&#56832;&nbsp;<p:b/></a>\x00\x00" +
		xmlDeclaration("UTF-8") + "<a>é</a>"
	one, all := roundTrip(t, part, lenient), roundTrip(t, strings.Repeat(part, count), lenient)
	if !slices.Equal(all.tree, slices.Repeat(one.tree, count)) {
		t.Error("the tree is not that of the part, repeated")
	}
	const want = "control@2:32*3000 surrogates@2:33*3000 roots@2:105*5999 padding@2:65*3000 prefix@2:55*3000 subset@2:14*3000 html@2:49*3000"
	if got := dumpFlaws(all.flaws); got != want {
		t.Errorf("flaws: %s", got)
	}
}

func TestWellFormedHasNoFlaws(t *testing.T) {
	for seed := range uint64(300) {
		doc := randomDocument(seed)
		if got := roundTrip(t, doc, lenient); len(got.flaws) > 0 || !slices.Equal(got.tree, roundTrip(t, doc, Options{}).tree) {
			t.Fatalf("seed %d: %v, %v", seed, got, got.flaws)
		}
	}
}

func TestJoiningDoesNotGetRoundTheExpansionLimit(t *testing.T) {
	part := `<!DOCTYPE a [<!ENTITY a "` + strings.Repeat("x", 1000) + `"><!ENTITY b "` + strings.Repeat("&a;", 100) +
		`"><!ENTITY c "` + strings.Repeat("&b;", 100) + `">]><a>&c;</a>`
	if err := drain(new(Scanner), bytes.NewReader([]byte(strings.Repeat(part, 5))), lenient); !errors.Is(err, ErrLimit) {
		t.Errorf("got %v", err)
	}
}
