package page

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Missing stands for what was not measured.
const Missing = "–"

// Count writes an integer with commas.
func Count[T ~int | ~int64](n T) string {
	s := strconv.FormatInt(int64(n), 10)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Figure writes a number with three significant digits, or all those before the point.
func Figure(x float64) string {
	switch {
	case math.IsNaN(x):
		return Missing
	case x == 0 || math.Abs(x) >= 99.95:
		return Count(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(math.Abs(x)*1.0005))), 64)
}

// Whole writes a count that comes as a figure.
func Whole(x float64) string { return Count(int64(x)) }

// Percent writes a share.
func Percent(share float64) string {
	if math.IsNaN(share) {
		return Missing
	}
	return Figure(100*share) + "%"
}

// Bytes writes an exact size. Zero is Missing.
func Bytes(n int64) string {
	if n == 0 {
		return Missing
	}
	return Count(n)
}

// MB writes a size in millions of bytes. Zero is Missing.
func MB(n int64) string {
	if n == 0 {
		return Missing
	}
	return Figure(float64(n)/1e6) + " MB"
}

// Time writes a duration in a unit that suits it. Zero is Missing.
func Time(d time.Duration) string {
	switch {
	case d == 0:
		return Missing
	case d.Abs() < time.Millisecond:
		return Figure(d.Seconds()*1e6) + " µs"
	case d.Abs() < time.Second:
		return Figure(d.Seconds()*1e3) + " ms"
	}
	return Figure(d.Seconds()) + " s"
}

// Code writes text as a code span.
func Code(text string) string {
	if !strings.Contains(text, "`") {
		return "`" + text + "`"
	}
	fence := strings.Repeat("`", strings.Count(text, "`")+1)
	return fence + " " + text + " " + fence
}
