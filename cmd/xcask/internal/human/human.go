// Package human spells numbers, sizes and times for people.
package human

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Number returns n with its thousands set off: "13,108".
func Number[T int | int64](n T) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Count returns n and a noun that agrees with it: "1 document", "2 queries".
func Count[T int | int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if stem, ok := strings.CutSuffix(noun, "y"); ok {
		noun = stem + "ie"
	}
	return Number(n) + " " + noun + "s"
}

// Bytes returns a size in decimal units: "512 B", "15.6 MB".
func Bytes(n int64) string {
	if n < 1000 {
		return fmt.Sprintf("%d B", n)
	}
	return scaled(float64(n)/1000, "kB", "MB", "GB", "TB")
}

// Duration returns a time to three digits: "1.25 ms", "40.0 s", "3m20s".
func Duration(d time.Duration) string {
	switch {
	case d == 0:
		return "0 ms"
	case d < time.Microsecond:
		return fmt.Sprintf("%d ns", d.Nanoseconds())
	case d >= 100*time.Second:
		return d.Round(time.Second).String()
	}
	return scaled(float64(d)/1000, "µs", "ms", "s")
}

func scaled(x float64, units ...string) string {
	for ; x >= 999.5 && len(units) > 1; units = units[1:] {
		x /= 1000
	}
	return digits(x) + " " + units[0]
}

func digits(x float64) string {
	decimals := 0
	if x < 9.995 {
		decimals = 2
	} else if x < 99.95 {
		decimals = 1
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Quotient returns a over b, or 0 if b is 0.
func Quotient[T ~int | ~int64](a, b T) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}

// Ratio returns how many times b goes into a: "15.2x".
func Ratio[T ~int64](a, b T) string { return digits(Quotient(a, b)) + "x" }

// Percent returns a share, and never rounds a small one to nothing.
func Percent[T ~int | ~int64](part, whole T) string {
	switch share := 100 * Quotient(part, whole); {
	case share == 0 || share >= 9.95:
		return fmt.Sprintf("%.0f%%", share)
	case share < 0.05:
		return "<0.1%"
	default:
		return fmt.Sprintf("%.1f%%", share)
	}
}

// Change says how after differs from before: "+12%", "-3.5%", "+<0.1%" or "same".
func Change[T ~int | ~int64](before, after T) string {
	switch {
	case after == before:
		return "same"
	case before == 0:
		return "new"
	case after > before:
		return "+" + Percent(after-before, before)
	}
	return "-" + Percent(before-after, before)
}

// Weight returns a query's weight in its shortest exact form.
func Weight(w float64) string { return strconv.FormatFloat(w, 'f', -1, 64) }

// Shorten cuts text to at most n characters, ending it with an ellipsis.
func Shorten(text string, n int) string {
	if runes := []rune(text); len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return text
}

// SignedBytes is [Bytes] for a number that may be negative.
func SignedBytes(n int64) string {
	if n < 0 {
		return "-" + Bytes(-n)
	}
	return Bytes(n)
}
