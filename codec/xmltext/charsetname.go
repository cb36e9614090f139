package xmltext

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	nameUTF8      = "UTF-8"
	nameHZ        = "HZ-GB-2312"
	nameISO2022JP = "ISO-2022-JP"
)

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

// fold drops from the name of an encoding what people spell in many ways.
func fold(label string) string { return separators.Replace(strings.ToLower(label)) }

// unicodeFamily returns UTF-8, UTF-16 or UTF-32 for their names, or else "".
func unicodeFamily(label string) string {
	switch fold(label) {
	case "utf8":
		return nameUTF8
	case "utf16", "utf16le", "utf16be", "ucs2", "iso10646ucs2", "unicode":
		return "UTF-16"
	case "utf32", "utf32le", "utf32be", "ucs4", "iso10646ucs4":
		return "UTF-32"
	}
	return ""
}

// lookupEncoding returns an encoding, nil for UTF-8, and the name to store for
// it. It builds on the web's names: package ianaindex fills a large table at
// the start of every process.
func lookupEncoding(label string) (encoding.Encoding, string, error) {
	folded := fold(label)
	if enc, name := offTheWeb(folded); enc != nil {
		return enc, name, nil
	}
	enc, err := htmlindex.Get(label)
	if err != nil {
		enc, err = htmlindex.Get(webName(folded))
	}
	// The web takes two ISO sets for the Windows code pages that resemble them.
	switch {
	case err != nil || enc == encoding.Replacement:
		return nil, "", fmt.Errorf("the encoding %q is not supported", clip(label))
	case enc == charmap.Windows1252 && !strings.Contains(folded, "1252"):
		return charmap.ISO8859_1, "ISO-8859-1", nil
	case enc == charmap.Windows1254 && !strings.Contains(folded, "1254"):
		return charmap.ISO8859_9, "ISO-8859-9", nil
	}
	name, err := htmlindex.Name(enc)
	if name = strings.ToUpper(name); name == nameUTF8 {
		enc = nil
	}
	return enc, name, err
}

// offTheWeb knows the encodings that the web lacks or replaces.
func offTheWeb(folded string) (encoding.Encoding, string) {
	switch folded {
	case "ascii", "usascii", "us", "iso646us", "ansix3.41968":
		return ascii{}, "US-ASCII"
	case "utf32", "utf32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32BE"
	case "utf32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32LE"
	case "hzgb2312":
		return simplifiedchinese.HZGB2312, nameHZ
	}
	number := strings.TrimLeft(strings.TrimPrefix(strings.TrimPrefix(folded, "cp"), "ibm"), "0")
	for _, page := range [...]struct {
		number string
		*charmap.Charmap
	}{
		{"37", charmap.CodePage037}, {"437", charmap.CodePage437}, {"850", charmap.CodePage850},
		{"852", charmap.CodePage852}, {"855", charmap.CodePage855}, {"858", charmap.CodePage858},
		{"860", charmap.CodePage860}, {"862", charmap.CodePage862}, {"863", charmap.CodePage863},
		{"865", charmap.CodePage865}, {"1047", charmap.CodePage1047}, {"1140", charmap.CodePage1140},
	} {
		if page.number == number {
			return page.Charmap, "IBM" + number
		}
	}
	return nil, ""
}

// webName returns the web's name for a folded one.
func webName(folded string) string {
	switch folded {
	case "utf16le", "utf16be":
		return "utf-16" + folded[len("utf16"):]
	case "cp932", "shiftjis", "windows932":
		return "shift_jis"
	case "eucjp":
		return "euc-jp"
	case "iso2022jp":
		return nameISO2022JP
	case "cp949", "ms949", "euckr":
		return "euc-kr"
	case "cp936", "ms936", "windows936", "euccn":
		return "gbk"
	case "cp950", "ms950", "windows950":
		return "big5"
	case "koi8r", "koi8u":
		return "koi8-" + folded[len("koi8"):]
	case "macroman":
		return "macintosh"
	case "latin8":
		return "iso-8859-14"
	case "latin9":
		return "iso-8859-15"
	case "latin10":
		return "iso-8859-16"
	}
	for _, family := range [...][2]string{{"iso8859", "iso-8859-"}, {"windows", "windows-"}, {"win", "windows-"}, {"cp", "windows-"}} {
		if number, ok := strings.CutPrefix(folded, family[0]); ok {
			return family[1] + number
		}
	}
	return folded
}

// ascii is US-ASCII, and its own transformer in both directions.
type ascii struct{ transform.NopResetter }

func (a ascii) NewDecoder() *encoding.Decoder { return &encoding.Decoder{Transformer: a} }
func (a ascii) NewEncoder() *encoding.Encoder { return &encoding.Encoder{Transformer: a} }

func (ascii) Transform(dst, src []byte, _ bool) (written, used int, err error) {
	for i, c := range src {
		switch {
		case c >= utf8.RuneSelf:
			return i, i, badText("not ASCII")
		case i == len(dst):
			return i, i, transform.ErrShortDst
		}
		dst[i] = c
	}
	return len(src), len(src), nil
}
