package xmltext

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// These spellings are in stores: no row may ever change.
func TestStoredSpellings(t *testing.T) {
	const value = "<&>\"'\t\n\ré"
	for _, c := range []struct {
		style       Style
		patch, want string
	}{
		{0x0000, "", "&lt;&amp;>\"'\t\n&#13;é"},
		{0x0001, "", "&lt;&amp;>\"'&#9;&#10;&#13;é"},
		{0x0002, "", value},
		{0x0007, "", "<![CDATA[<&>\"'\t\r\n\ré]]>"},
		{0x14B8, "", "&lt;&amp;&gt;&quot;&apos;\t\r&#xD;&#233;"},
		{0x294C, "", "&lt;&amp;>&#34;&#39;\t&#xa;&#xd;&#xE9;"},
		{0x31E0, "", "&lt;&amp;>&#x22;&#039;\t\n&#13;&#xe9;"},
		{0x0200, "", "&lt;&amp;>\"&#x27;\t\n&#13;é"},
		{0x0000, "\x01\x05\x02\x07\x03&e;", "<![CDATA[<&]]>>&e;"},
	} {
		got, err := AppendSpelled([]byte("+"), value, Spelling{Style: c.style, Patch: []byte(c.patch)})
		if err != nil || string(got) != "+"+c.want {
			t.Errorf("%#04x %q: got %q, %v; want %q", c.style, c.patch, got, err, c.want)
		}
	}
}

func TestHabitsNeedNoPatch(t *testing.T) {
	for _, c := range []struct {
		record string
		styles int // the habit may take a few values to show
	}{
		{"\r\n<b k='1'>x</b><b>y\r\nz</b><!--\r\n--><?p q?>", 3},
		{"\r<b>x</b>", 1},
		{`<b>1 > 0</b><b>x</b><b>&lt;</b>`, 1},
		{`<b>&quot;&apos;&gt;</b><b>x</b>`, 1},
		{`<b>&#34;&#39;&#xA;&#xD;</b><b>x</b>`, 1},
		{`<b>&#233;</b><b>x</b><b>&#29483;</b>`, 1},
		{`<b>&#xe9;&#x100;</b><b>&#x100;</b>`, 1},
		{`<b k="a&#xA;b&#x9;" n="1"/>`, 1},
		{"<b><![CDATA[<\r\n>]]></b><b>x</b>", 2},
		{`<b k="'" n='"'/>`, 2},
	} {
		res := roundTrip(t, "<a>"+strings.Repeat(c.record, 3)+"</a>", Options{})
		if res.patched > 0 || len(res.styles) != c.styles {
			t.Errorf("%q: %d bytes of patches and %d styles, want none and %d", c.record, res.patched, len(res.styles), c.styles)
		}
	}
}

func TestPatchesHoldOnlyWhatIsOdd(t *testing.T) {
	prose := strings.Repeat("some text\r\n", 1000)
	markup := strings.Repeat("<p>&é</p>\r\n", 1000)
	for _, content := range []string{
		prose + "&#65;" + prose,
		prose + "&e;" + prose,
		prose + "\n" + prose,
		"\r\n <![CDATA[" + markup + "]]>\r\n",
		"<!--\n" + prose + "-->",
		"é" + strings.Repeat("&#233;", 1000),
	} {
		if res := roundTrip(t, "<!DOCTYPE a [<!ENTITY e 'entity'>]><a>"+content+"</a>", Options{}); res.patched > 16 {
			t.Errorf("%.30q: %d bytes of patches", content, res.patched)
		}
	}
}

func TestDamagedSpellings(t *testing.T) {
	for _, s := range []Spelling{
		{Style: 0x4000}, {Style: 0x0380}, {Style: 0x0C00},
		{Patch: []byte("\x08\x00\x00")}, {Patch: []byte("\x00\x04\x00")}, {Patch: []byte("\x00\x00\x02x")},
		{Patch: []byte("\x01")}, {Patch: []byte("\x00")}, {Patch: []byte("\xff")},
	} {
		if got, err := AppendSpelled(nil, "abc", s); err == nil {
			t.Errorf("%#04x %q gave %q", s.Style, s.Patch, got)
		}
	}
	r := rand.New(rand.NewPCG(1, 0))
	for range 50_000 {
		s := Spelling{Style: Style(r.Uint32()), Patch: make([]byte, r.IntN(8))}
		for i := range s.Patch {
			s.Patch[i] = byte(r.IntN(8) << r.IntN(7))
		}
		if got, err := AppendSpelled(nil, "<é'\n\xff", s); err == nil && len(got) > 200 {
			t.Errorf("%#04x %q gave %q", s.Style, s.Patch, got)
		}
	}
}

func BenchmarkAppendSpelled(b *testing.B) {
	const value = "Bomberman Collection (1996)"
	b.SetBytes(int64(len(value)))
	var dst []byte
	for b.Loop() {
		dst, _ = AppendSpelled(dst[:0], value, Spelling{Style: greaterField})
	}
}
