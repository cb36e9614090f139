package xmltext

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func declared(label, text string) string {
	return "<?xml version='1.0' encoding='" + label + "'?><a>" + text + "</a>"
}

func encode(enc encoding.Encoding, doc string) string {
	out, err := enc.NewEncoder().String(doc)
	if err != nil {
		panic(err)
	}
	return out
}

var encoded = []struct{ doc, override, want string }{
	{doc: "\uFEFF<a>é\uFEFF\uFFFD</a>", want: "é\uFEFF\uFFFD"},
	{doc: encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "<a>𝄞\uFFFD\r\n</a>"), want: "𝄞\uFFFD\n"},
	{doc: encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), declared("UTF-16", "猫\uFEFF")), want: "猫\uFEFF"},
	{doc: encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), declared("utf-16le", "猫")), want: "猫"},
	{doc: encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "<a>猫</a>"), want: "猫"},
	{doc: encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), declared("UTF-32", "𝄞")), want: "𝄞"},
	{doc: encode(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "<a>𝄞</a>"), want: "𝄞"},
	{doc: declared("utf8", "é"), want: "é"},
	{doc: declared("ISO-8859-1", "\xe9\x80\xc3\xa9"), want: "é\u0080Ã©"},
	{doc: declared("iso8859_1", "\x80"), want: "\u0080"},
	{doc: declared("latin-1", "\x80"), want: "\u0080"},
	{doc: declared("ISO-8859-15", "\xa4"), want: "€"},
	{doc: declared("cp1252", "\x80"), want: "€"},
	{doc: declared("windows-1251", "\xff"), want: "я"},
	{doc: declared("KOI8-R", "\xd1"), want: "я"},
	{doc: declared("x-mac-cyrillic", "\xdf"), want: "я"},
	{doc: declared("IBM437", "\x82"), want: "é"},
	{doc: declared("TIS-620", "\xa1"), want: "ก"},
	{doc: declared("Shift_JIS", "\x94\x4c\x83\x5d"), want: "猫ゾ"},
	{doc: declared("EUC-JP", "\xc7\xad"), want: "猫"},
	{doc: declared("EUC-KR", "\xb0\xa1"), want: "가"},
	{doc: declared("GB2312", "\xc3\xa8"), want: "猫"},
	{doc: declared("GB18030", "\x94\x32\xbe\x34"), want: "𝄞"},
	{doc: declared("Big5", "\xbf\xdf"), want: "貓"},
	{doc: declared("ISO-2022-JP", "\x1b$BG-\x1b(B"), want: "猫"},

	// Codes that an encoder would write otherwise.
	{doc: declared("Shift_JIS", "\x81\xe0\x87\x90"), want: "≒≒"},
	{doc: declared("Big5", "\x88\x62"), want: "Ê\u0304"},
	{doc: declared("ISO-2022-JP", "\x1b$@G-G-\x1b(J\x1b(Bx") + "\x1b(B", want: "猫猫x"},
	{doc: declared("HZ-GB-2312", "~{C(~}~\n~~"), want: "猫~"},

	// Codes that x/text lacks: C1 controls and user-defined characters.
	{doc: declared("ISO-8859-2", "\x80\xb1\x9f"), want: "\u0080ą\u009f"},
	{doc: declared("ISO-8859-15", "\x92"), want: "\u0092"},
	{doc: declared("Shift_JIS", "\xf0\x40\xf0\x7e\xf0\x80\x94\x4c\xf9\xfc"), want: "\ue000\ue03e\ue03f猫\ue757"},
	{doc: declared("GBK", "\xaa\xa1\xaf\xfe\xf8\xa1\xfe\xfe"), want: "\ue000\ue233\ue234\ue4c5"},
	{doc: declared("GB18030", "\xa1\x40\xc3\xa8\xa7\xa0\xaa\xa1"), want: "\ue4c6猫\ue765\ue000"},

	{doc: "<a>\xe9</a>", override: "latin1", want: "é"},
	{doc: declared("UTF-8", "\x80"), override: "windows-1252", want: "€"},
	{doc: declared("UTF-16", "é"), override: "utf-8", want: "é"},
	{doc: "\uFEFF" + declared("latin1", "é"), override: "latin1", want: "é"},
	{doc: encode(charmap.CodePage037, "<a>é</a>"), override: "IBM037", want: "é"},
}

func TestEncodings(t *testing.T) {
	var s Scanner
	for _, c := range encoded {
		o := Options{Encoding: c.override}
		if got, want := roundTrip(t, c.doc, o).String(), "<a|'"+c.want+"|>"; got != want {
			t.Errorf("%q: got %q, want %q", c.doc, got, want)
		}
		res, err := scan(&s, iotest.OneByteReader(strings.NewReader(c.doc)), o)
		if err != nil || string(res.restored) != c.doc {
			t.Errorf("%q, read by the byte: %v, %v", c.doc, res, err)
		}
	}
}

// Every code of one or two bytes that is accepted comes back, also where
// exceptions lie across the borders of buffers.
func TestAllDoubleByteCodesComeBack(t *testing.T) {
	for _, label := range []string{"Shift_JIS", "EUC-JP", "EUC-KR", "GBK", "GB18030", "Big5"} {
		enc, _, err := lookupEncoding(label)
		if err != nil {
			t.Fatal(err)
		}
		var codes []byte
		for code := 0x8040; code <= 0xFFFF; code++ {
			pair := []byte{byte(code >> 8), byte(code)}
			if text, _ := enc.NewDecoder().Bytes(pair); pair[1] >= 0x40 && !bytes.ContainsRune(text, '\uFFFD') {
				codes = append(codes, pair...)
			}
		}
		if len(codes) < 10_000 {
			t.Fatalf("%s has only %d bytes of codes", label, len(codes))
		}
		roundTrip(t, declared(label, strings.Repeat(string(codes)+" ", 3)), Options{})
	}
}

// A store finds an encoding again by the name in the record.
func TestEncodingNames(t *testing.T) {
	for name, labels := range map[string]string{
		"UTF-8": "utf8 UTF_8", "UTF-16LE": "utf16le ucs-2", "UTF-16BE": "utf16be", "UTF-32LE": "utf32le", "UTF-32BE": "utf-32",
		"US-ASCII": "ascii ANSI_X3.4-1968", "ISO-8859-1": "latin1 Latin-1 l1 cp819 ISO8859_1 ISO_8859-1:1987",
		"ISO-8859-2": "latin2", "ISO-8859-8-I": "iso-8859-8-i", "ISO-8859-9": "latin5", "ISO-8859-15": "Latin-9", "ISO-8859-16": "iso885916",
		"WINDOWS-1252": "cp1252 win-1252 windows1252", "WINDOWS-1254": "CP-1254", "WINDOWS-874": "cp874 TIS-620",
		"IBM37": "IBM037 cp037", "IBM858": "IBM00858", "IBM866": "cp866", "KOI8-U": "koi8u", "MACINTOSH": "MacRoman",
		"SHIFT_JIS": "sjis cp932 Shift-JIS windows-31j", "EUC-JP": "eucJP", "ISO-2022-JP": "csISO2022JP iso2022_jp", "HZ-GB-2312": "hz-gb-2312",
		"EUC-KR": "cp949 ks_c_5601-1987", "GBK": "gb2312 cp936 EUC-CN", "GB18030": "gb-18030", "BIG5": "big-5 Big5-HKSCS cp950",
	} {
		want, _, err := lookupEncoding(name)
		if err != nil {
			t.Fatal(err)
		}
		for label := range strings.FieldsSeq(labels) {
			if enc, got, err := lookupEncoding(label); enc != want || got != name || err != nil {
				t.Errorf("%s: got %v named %s, %v; want %s", label, enc, got, err, name)
			}
		}
	}
}

func TestEncodingRecords(t *testing.T) {
	var s Scanner
	for doc, want := range map[string]string{
		"<a/>":                            "",
		declared("UTF-8", ""):             "",
		"\uFEFF<a/>":                      "\x01\x05UTF-8",
		"\xff\xfe<\x00a\x00/\x00>\x00":    "\x01\x08UTF-16LE",
		declared("latin1", "\xe9"):        "\x00\x0aISO-8859-1",
		declared("Shift_JIS", "\x87\x90"): "\x00\x09SHIFT_JIS\x2d\x03\x02\x87\x90",
	} {
		if err := drain(&s, strings.NewReader(doc), Options{}); err != nil || string(s.Encoding()) != want {
			t.Errorf("%q: got %q, %v; want %q", doc, s.Encoding(), err, want)
		}
	}
}

func TestDamagedRecords(t *testing.T) {
	const record = "\x00\x09SHIFT_JIS\x03\x03\x02\x87\x90"
	text := []byte("<a>≒</a>")
	for _, damaged := range []string{"\x02\x05UTF-8", "\x00\x09Shift", "\x00\x01?", "\x01\x0aISO-8859-1", "\x00\x0aISO-8859-1", record[:len(record)-1], record + "\x7f\x00\x00"} {
		if _, err := encodeInPieces(text, []byte(damaged)); !errors.Is(err, errDamagedRecord) {
			t.Errorf("%q: got %v", damaged, err)
		}
	}
	r := rand.New(rand.NewPCG(1, 0))
	for range 5000 {
		damaged := []byte(record)
		damaged[r.IntN(len(damaged))] = byte(r.Uint32())
		if _, err := encodeInPieces(text, damaged); err != nil && !errors.Is(err, errDamagedRecord) {
			t.Errorf("%q: got %v", damaged, err)
		}
	}
}

func TestEncoderReportsWriteErrors(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	e, err := NewEncoder(w, []byte("\x01\x08UTF-16LE"))
	if err != nil {
		t.Fatal(err)
	}
	if err := e.Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
