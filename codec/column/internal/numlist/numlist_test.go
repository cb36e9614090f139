package numlist

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// roundTrip checks that values come back, and returns the bytes of their pages.
func roundTrip(t *testing.T, values []string, pageSize int) (size int) {
	t.Helper()
	stored, pages := Encode(values, pageSize)
	shapes, ok := ParseShapes(stored)
	if !ok {
		t.Fatalf("shapes %q are refused", stored)
	}
	for _, p := range pages {
		text, ends := shapes.Decode(p)
		start := uint32(0)
		for _, end := range ends {
			if string(text[start:end]) != values[0] {
				t.Fatalf("got %q, want %q", text[start:end], values[0])
			}
			start, values = end, values[1:]
		}
		size += len(p.Data)
	}
	if len(values) > 0 {
		t.Fatalf("%d values are lost", len(values))
	}
	return size
}

func TestScan(t *testing.T) {
	for text, want := range map[string]string{
		"1 -2.50,007":             "1/0 -250/2 7/0",
		"m.5.25-1z":               "5/1 25/2 -1/0",
		"1.16e-4 1.00000E+05":     "116/6 100000/0",
		"-1.3213190436363220e-01": "-1321319/7",
		"9.1503243893384933e-003": "9150324/9",
		"0.10000000149011612":     "1/1",
		"0.10000000000000001":     "1/1",
		"0.12345678901234568":     "12345678901234568/17",
		"12345678901234567890":    "123456789012345678/0 90/0",
	} {
		var got []string
		for s, n, rest := scan(text, true); s.verb != verbEnd; s, n, rest = scan(rest, false) {
			got = append(got, fmt.Sprintf("%d/%d", n.digits, n.scale))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q is scanned as %v, want %v", text, got, want)
		}
	}
}

var pieces = []string{
	"0", "0", "1", "5", "00", "12", "999999999", "000000000", "-", "-", ".", ".", " ", " ", ",", "+", "e", "E", "e-", "e+0", "\x00", "é",
	"m", "M", "c", "C", "z", "h", "V", "a", "0.10000000149011612", "1.3213190436363220e-01", "0.000000e+00", "999999999999999999",
}

func TestAnyTextComesBack(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		values := make([]string, 1+r.IntN(40))
		for i := range values {
			values[i] = []string{"", "m"}[r.IntN(2)]
			for range r.IntN(1 << r.IntN(8)) {
				values[i] += pieces[r.IntN(len(pieces))]
			}
		}
		roundTrip(t, values, 1<<r.IntN(14))
	}
}

func TestCopiesOfAFigureCostLittle(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	steps := make([]float64, 600)
	for i := range steps {
		steps[i] = math.Round(r.NormFloat64()*1e6) / 1e6
	}
	draw := func(scale, x, y float64) string {
		path := fmt.Sprintf("M %v,%v L", x, y)
		for step := range slices.Chunk(steps, 2) {
			x, y = x+scale*step[0], y+scale*step[1]
			path += fmt.Sprintf(" %.6f,%.6f", x, y)
		}
		return path
	}
	first := draw(1, 0, 0)
	alone := roundTrip(t, []string{first}, 1<<20)
	for name, other := range map[string]string{"moved": draw(1, 3.25, 1.125), "scaled": draw(1.375, 2, 0)} {
		if both := roundTrip(t, []string{first, other}, 1<<20); both > alone*5/4 {
			t.Errorf("a figure takes %d bytes, and with a %s copy %d", alone, name, both)
		}
	}
}

func TestTooManyShapes(t *testing.T) {
	values := make([]string, MaxShapes+1)
	for i := range values {
		values[i] = string(rune(0x10000 + i))
	}
	if _, pages := Encode(values, 1<<20); pages != nil {
		t.Errorf("%d shapes were written", len(values))
	}
	roundTrip(t, values[1:], 1<<20)
}

func TestDamagedShapesAreRefused(t *testing.T) {
	for _, stored := range []string{"", "d10", "?100", "d000", "d\xff00", "e190", "e109"} {
		if _, ok := ParseShapes([]string{"$000", stored}); ok {
			t.Errorf("%q is accepted", stored)
		}
	}
}

func FuzzEncode(f *testing.F) {
	f.Add(strings.Join(pieces, ""))
	f.Add("m.5.25-1c1 2 3 4 5 6z|-0 -0.0 - 1. ..5 +1|1.16e-4 1E+05 1e400 1e 2e-|9.1503243893384933e-003 0.10000000000000001")
	f.Fuzz(func(t *testing.T, text string) { roundTrip(t, strings.Split(text, "|"), 64) })
}

// decodeBounded decodes bytes that no writer made.
func decodeBounded(t *testing.T, p Page) []byte {
	t.Helper()
	shapes, _ := ParseShapes([]string{"d100m", "d100 ", "d100C", "d100", "$000", "dX00a", "x040", "eX47", "g001", "f000z"})
	text, ends := shapes.Decode(p)
	if len(text) > p.Size || len(ends) != p.Values || !slices.IsSorted(ends) || int(ends[len(ends)-1]) > len(text) {
		t.Fatalf("%d values of %d bytes decode to %d bytes that end at %v", p.Values, p.Size, len(text), ends)
	}
	return text
}

// Random bytes go through every context and predictor, so their text pins the
// format. If the sum changes, stores that are already written read wrongly.
func TestAnyBytesDecodeAsTheyAlwaysHave(t *testing.T) {
	r, sum := rand.New(rand.NewPCG(1, 0)), crc32.NewIEEE()
	for range 500 {
		data := make([]byte, r.IntN(1<<r.IntN(12)))
		for i := range data {
			data[i] = byte(r.Uint32())
		}
		sum.Write(decodeBounded(t, Page{1 + r.IntN(100), r.IntN(8 << 10), data}))
	}
	if got, want := sum.Sum32(), uint32(0x53ab1acb); got != want {
		t.Errorf("the text has the sum %#x, want %#x", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xff\xff\xff\x80"), uint8(3), uint16(500))
	f.Fuzz(func(t *testing.T, data []byte, values uint8, size uint16) {
		decodeBounded(t, Page{1 + int(values), int(size), data})
	})
}
