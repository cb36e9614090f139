package xmltext

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// laughs declares entities up to e9, each ten of the one before. The sigil is
// that of general or of parameter entities.
func laughs(sigil, core string) string {
	kind := strings.Replace(sigil, "&", "", 1)
	dtd := fmt.Sprintf("<!ENTITY %s e0 '%s'>", kind, core)
	for i := 1; i <= 9; i++ {
		dtd += fmt.Sprintf("<!ENTITY %s e%d '%s'>", kind, i, strings.Repeat(fmt.Sprintf("%se%d;", sigil, i-1), 10))
	}
	return dtd
}

func withDTD(dtd, root string) string { return "<!DOCTYPE a [" + dtd + "]>" + root }

func nested(depth int) string { return strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth) }

func TestPastTheLimits(t *testing.T) {
	large := strings.Repeat("x", 100_000)
	var chain strings.Builder
	for i := range MaxEntityDepth + 1 {
		fmt.Fprintf(&chain, "<!ENTITY e%d '&e%d;'>", i, i+1)
	}
	for _, c := range []struct{ name, doc, given, want string }{
		{name: "depth", doc: nested(MaxDepth + 1), want: "depth limit of 10000"},
		{name: "content model", doc: withDTD("<!ELEMENT a "+strings.Repeat("(", MaxDepth+1), ""), want: "depth limit"},
		{name: "attributes", doc: "<a" + numbered(" k%d=''", MaxAttributes+1) + "/>", want: "limit of 200000 attributes"},
		{name: "name", doc: "<" + large + "/>", want: "limit of 50000 bytes"},
		{name: "namespace", doc: "<a xmlns='" + large + "'/>", want: "limit of 50000 bytes"},
		{name: "entity depth", doc: withDTD(chain.String(), "<a>&e0;</a>"), want: "limit of 1000"},
		{name: "laughs", doc: withDTD(laughs("&", large[:200]), "<a>&e9;</a>"), want: "expansion limit"},
		{name: "empty laughs", doc: withDTD(laughs("&", ""), "<a k='&e9;'/>"), want: "expansion limit"},
		{name: "laughs of elements", doc: withDTD(laughs("&", "<b>"+large[:200]+"</b>"), "<a>&e9;</a>"), want: "expansion limit"},
		{name: "padded laughs", doc: withDTD(laughs("&", large[:200]), "<a>"+strings.Repeat(large, 30)+"&e9;</a>"), want: "expansion limit"},
		{name: "laughs in a default", doc: withDTD(laughs("&", large[:200])+"<!ATTLIST a k CDATA '&e9;'>", "<a/>"), want: "expansion limit"},
		{name: "laughs in a DTD file", doc: "<a>&e;</a>", given: laughs("%", "lollollol"), want: "expansion limit"},
		{name: "quadratic", doc: withDTD("<!ENTITY e '"+large+"'>", "<a>"+strings.Repeat("&e;", 100_000)+"</a>"), want: "expansion limit"},
		{name: "long default", doc: withDTD("<!ATTLIST b k CDATA '"+large+"'>", "<a>"+strings.Repeat("<b/>", 100_000)+"</a>"), want: "expansion limit"},
		{name: "many defaults", doc: withDTD("<!ATTLIST b"+numbered(" k%d CDATA ''", 5000)+">", "<a>"+strings.Repeat("<b/>", 100_000)+"</a>"), want: "expansion limit"},
	} {
		err := drain(new(Scanner), strings.NewReader(c.doc), Options{DTD: []byte(c.given)})
		if !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

// endless repeats a text for ever.
type endless struct {
	text   string
	offset int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.offset:])
	e.offset = (e.offset + n) % len(e.text)
	return n, nil
}

func TestValueSizeLimit(t *testing.T) {
	r := io.MultiReader(strings.NewReader("<a><!--"), &endless{text: strings.Repeat("x", readSize)})
	if err := drain(new(Scanner), r, Options{}); !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), "column 4: one value or tag is larger than the size limit of 128 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestWithinTheLimits(t *testing.T) {
	for name, doc := range map[string]string{
		"depth":        nested(MaxDepth),
		"attributes":   "<a" + numbered(" k%d='&lt;'", 10_000) + "/>",
		"declarations": "<a" + numbered(" xmlns:p%[1]d='u%[1]d' p%[1]d:k=''", 10_000) + ">" + strings.Repeat("<p0:b/>", 10_000) + "</a>",
		"long text":    "<a>" + strings.Repeat("R&amp;D é\r\n", 500_000) + "</a>",
		"references":   withDTD("<!ENTITY e '"+strings.Repeat("word ", 20)+"'>", "<a>"+strings.Repeat("&e;", 200_000)+"</a>"),
	} {
		t.Run(name, func(t *testing.T) { roundTrip(t, doc, Options{}) })
	}
}

func TestWindowStaysSmall(t *testing.T) {
	var s Scanner
	s.Reset(io.MultiReader(strings.NewReader("<a>"), &endless{text: strings.Repeat("<b k='&lt;'>some&#65; text</b>", 1000)}), Options{})
	for s.in.discarded < 8<<20 {
		if _, err := s.Next(); err != nil {
			t.Fatal(err)
		}
	}
	if held := cap(s.in.data) + cap(s.values) + cap(s.names) + cap(s.speller.patches); held > 256<<10 {
		t.Errorf("the scanner holds %d bytes", held)
	}
}
