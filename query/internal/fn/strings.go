package fn

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/xcask/xcask/query/internal/decimal"
	"github.com/xcask/xcask/query/internal/xdm"
)

func fnString(c *Context, args []xdm.Sequence) xdm.Sequence {
	s := textArg(args, 0)
	c.Spend(xdm.TextUnits(s))
	return stringResult(s)
}

func fnConcat(c *Context, args []xdm.Sequence) xdm.Sequence {
	var few [8]string
	parts, size := few[:0], 0
	for i := range args {
		parts = append(parts, textArg(args, i))
		size += len(parts[i])
	}
	return c.join(parts, "", size)
}

func fnStringJoin(c *Context, args []xdm.Sequence) xdm.Sequence {
	var few [8]string
	xdm.CheckItemCount(args[0].Len())
	parts, separator := slices.Grow(few[:0], args[0].Len()), textArg(args, 1)
	size := -len(separator)
	for i := range args[0].Len() {
		c.Spend(1)
		parts = append(parts, args[0].At(i).String())
		size += len(separator) + len(parts[i])
		xdm.CheckStringSize(size)
	}
	return c.join(parts, separator, size)
}

// join refuses a string of too many bytes before it takes any memory for it.
func (c *Context) join(parts []string, separator string, size int) xdm.Sequence {
	xdm.CheckStringSize(size)
	c.Spend(max(size, 0) / xdm.BytesPerUnit)
	return stringResult(strings.Join(parts, separator))
}

// window returns the positions, counted from 1, that the second and third
// arguments of substring() or subsequence() take: from ≤ position < to.
func window(args []xdm.Sequence) (from, to float64) {
	from, to = xdm.Round(args[1].First(), 0, decimal.HalfCeiling).Float64(), math.Inf(1)
	if len(args) > 2 {
		to = from + xdm.Round(args[2].First(), 0, decimal.HalfCeiling).Float64()
	}
	return from, to
}

func fnSubstring(_ *Context, args []xdm.Sequence) xdm.Sequence {
	from, to := window(args)
	return stringResult(between(textArg(args, 0), from, to))
}

// between returns the characters of s at the positions from ≤ position < to.
func between(s string, from, to float64) string {
	if !(from < to) {
		return ""
	}
	start, position := len(s), 0.0
	for i := range s {
		if position++; position >= to {
			return s[min(start, i):i]
		}
		if position >= from {
			start = min(start, i)
		}
	}
	return s[start:]
}

func fnStringLength(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return integerResult(utf8.RuneCountInString(textArg(args, 0)))
}

func fnNormalizeSpace(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return stringResult(xdm.CollapseXMLSpace(textArg(args, 0)))
}

// editPiece is about how many bytes are edited between looks at the context.
const editPiece = 64 << 10

// edit applies a function to pieces of s that it can take by themselves.
func (c *Context) edit(s string, f func(string) string) xdm.Sequence {
	if len(s) <= editPiece {
		return stringResult(f(s))
	}
	out := textBuilder{meter: c.Meter}
	for len(s) > editPiece {
		cut := editPiece
		for cut < len(s) && !utf8.RuneStart(s[cut]) {
			cut++
		}
		// Before white space, neither an accent nor the end of a word is cut off.
		if space := strings.IndexAny(s[cut:min(len(s), 2*editPiece)], " \n"); space >= 0 {
			cut += space
		} else if boundary := norm.NFKC.FirstBoundaryInString(s[cut:]); boundary >= 0 {
			cut += boundary
		}
		out.add(f(s[:cut]))
		s = s[cut:]
	}
	out.add(f(s))
	return out.result()
}

func fnUpperCase(c *Context, args []xdm.Sequence) xdm.Sequence {
	return c.edit(textArg(args, 0), toUpper)
}

func fnLowerCase(c *Context, args []xdm.Sequence) xdm.Sequence {
	return c.edit(textArg(args, 0), toLower)
}

// toUpper adds to strings.ToUpper the letters whose capitals are several.
// x/text/cases has them too, but its packages add 0.17 ms to every start.
func toUpper(s string) string {
	if !strings.ContainsFunc(s, hasSeveralCapitals) {
		return strings.ToUpper(s)
	}
	var out strings.Builder
	for _, r := range s {
		switch parts := string(r); {
		case r == 'ß':
			out.WriteString("SS")
		case !hasSeveralCapitals(r):
			out.WriteRune(unicode.ToUpper(r))
		case strings.HasSuffix(norm.NFD.String(parts), iotaBelow):
			base := norm.NFC.String(strings.TrimSuffix(norm.NFD.String(parts), iotaBelow))
			out.WriteString(toUpper(base) + "Ι")
		default:
			out.WriteString(strings.ToUpper(norm.NFKD.String(parts)))
		}
	}
	return out.String()
}

const iotaBelow = "\u0345"

func hasSeveralCapitals(r rune) bool {
	switch {
	case r < 'ß':
		return false
	case 0x1F50 <= r && r <= 0x1FFC: // Greek with accents
		return unicode.Is(unicode.Ll, r) && unicode.ToUpper(r) == r || r != 0x1FBE && strings.HasSuffix(norm.NFD.String(string(r)), iotaBelow)
	}
	return r == 'ß' || r == 'ŉ' || r == 'ǰ' || r == 0x390 || r == 0x3B0 || r == 'և' || 0x1E96 <= r && r <= 0x1E9A ||
		0xFB00 <= r && r <= 0xFB06 || 0xFB13 <= r && r <= 0xFB17
}

// toLower adds to strings.ToLower the dotted İ, and the sigma that ends a word.
func toLower(s string) string {
	if !strings.Contains(s, "İ") && !strings.Contains(s, "Σ") {
		return strings.ToLower(s)
	}
	isCased := func(r rune, _ int) bool { return unicode.In(r, unicode.Lu, unicode.Ll, unicode.Lt) }
	ignorable := func(r rune) bool {
		return strings.ContainsRune("'.:·’", r) || unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf, unicode.Lm, unicode.Sk)
	}
	var out strings.Builder
	for i, r := range s {
		switch {
		case r == 'İ':
			out.WriteString("i\u0307")
		case r == 'Σ' && isCased(utf8.DecodeLastRuneInString(strings.TrimRightFunc(s[:i], ignorable))) &&
			!isCased(utf8.DecodeRuneInString(strings.TrimLeftFunc(s[i+len("Σ"):], ignorable))):
			out.WriteRune('ς')
		default:
			out.WriteRune(unicode.ToLower(r))
		}
	}
	return out.String()
}

func fnTranslate(c *Context, args []xdm.Sequence) xdm.Sequence {
	mapping := translation(c.Meter, textArg(args, 1), textArg(args, 2))
	return c.edit(textArg(args, 0), func(piece string) string { return strings.Map(mapping, piece) })
}

// searchedAlphabet is the most bytes of translate()'s second argument that are searched for each character.
const searchedAlphabet = 256

// translation returns translate() of one character, as strings.Map takes it.
func translation(m xdm.Meter, from, to string) func(rune) rune {
	var places map[rune]int
	if len(from) > searchedAlphabet {
		places = make(map[rune]int)
		for i, r := range slices.Backward([]rune(from)) {
			m.Spend(0)
			places[r] = i
		}
	}
	targets := []rune(to)
	return func(r rune) rune {
		i, ok := places[r]
		if places == nil {
			at := strings.IndexRune(from, r)
			i, ok = utf8.RuneCountInString(from[:max(at, 0)]), at >= 0
		}
		switch {
		case !ok:
			return r
		case i < len(targets):
			return targets[i]
		}
		return -1
	}
}

func fnNormalizeUnicode(c *Context, args []xdm.Sequence) xdm.Sequence {
	s, name := textArg(args, 0), "NFC"
	if len(args) > 1 {
		name = strings.ToUpper(xdm.TrimXMLSpace(textArg(args, 1)))
	}
	form := slices.Index([]string{norm.NFC: "NFC", norm.NFD: "NFD", norm.NFKC: "NFKC", norm.NFKD: "NFKD"}, name)
	switch {
	case name == "" || args[0].IsEmpty():
		return stringResult(s)
	case form < 0:
		xdm.Raise("FOCH0003", "unknown normalization form %s; there are NFC, NFD, NFKC and NFKD", xdm.Quote(name))
	}
	return c.edit(s, norm.Form(form).String)
}

func fnCodepointsToString(c *Context, args []xdm.Sequence) xdm.Sequence {
	var out strings.Builder
	for _, it := range args[0].All() {
		c.Spend(1)
		n, _ := it.Int64()
		if n != int64(rune(n)) || !xdm.IsXMLChar(rune(n)) {
			xdm.Raise("FOCH0001", "%s is not the code point of an XML character", it)
		}
		out.WriteRune(rune(n))
	}
	return stringResult(out.String())
}

type codepoints []rune

func (l codepoints) Len() int          { return len(l) }
func (l codepoints) At(i int) xdm.Item { return xdm.NewInteger(int64(l[i])) }

func fnStringToCodepoints(_ *Context, args []xdm.Sequence) xdm.Sequence {
	s := textArg(args, 0)
	xdm.CheckItemCount(utf8.RuneCountInString(s))
	return xdm.FromList(codepoints(s))
}
