package columntest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xcask/xcask/codec/column"
)

// awkward values sit at the edges of the notations.
var awkward = []string{
	"", " ", "0", "-0", "00", "-", ".", "1.", ".5", "-0.0", "+1", " 7 ", "1e3", "1.50", "007", "NaN", "\x00", "\x08", "\xff", "é",
	"999999999999999999", "-999999999999999999", "9223372036854775808", "9007199254740993", "0.000000000000000001",
	"2024-02-30T25:61:61Z", "DEADBEEF", strings.Repeat("9", 400),
}

// Random returns columns of at most the given length. Some depend on earlier
// ones, and some are one column cut into many.
func Random(r *rand.Rand, rows int) [][]string {
	g := generator{r}
	columns := [][]string{fill(rows, g.kind())}
	for range g.IntN(5) {
		columns = append(columns, g.relative(columns[g.IntN(len(columns))]))
	}
	if g.IntN(6) == 0 {
		columns = slices.AppendSeq(columns, slices.Chunk(g.relative(columns[0]), 1+rows/(12+g.IntN(80))))
	}
	return columns
}

// relative returns a column that has something to do with another.
func (g generator) relative(other []string) []string {
	own, rows, exceptions := g.kind(), len(other), 2<<g.IntN(12)
	mostly := func(value func(i int) string) []string {
		return fill(rows, func(i int) string {
			if g.IntN(exceptions) == 0 {
				return own(i)
			}
			return value(i)
		})
	}
	switch g.IntN(6) {
	case 0:
		return mostly(func(i int) string { return other[i] })
	case 1:
		return mostly(func(i int) string { return "see " + other[i] + g.text("ab", 1) })
	case 2:
		shift := g.IntN(rows)
		return mostly(func(i int) string { return other[(i+shift)%rows] })[:1+g.IntN(rows)]
	case 3:
		settled := map[string]string{}
		return mostly(func(i int) string {
			if _, ok := settled[other[i]]; !ok {
				settled[other[i]] = own(i)
			}
			return settled[other[i]]
		})
	case 4:
		kinds := []func(int) string{own, g.kind(), g.kind()}
		return mostly(func(i int) string { return kinds[len(other[i])%len(kinds)](i) })
	default:
		return fill(rows, own)
	}
}

// kind returns a maker of like values, perhaps with repeats or exceptions.
func (g generator) kind() func(i int) string {
	value := g.pure()
	switch g.IntN(5) {
	case 0:
		entries := fill([]int{1, 2, 20, 255, 256, 257, 1000}[g.IntN(7)], value)
		return func(int) string { return entries[g.IntN(len(entries))] }
	case 1:
		run, last := 1+g.IntN(100), value(0)
		return func(i int) string {
			if g.IntN(run) == 0 {
				last = value(i)
			}
			return last
		}
	case 2:
		oneIn := 1 << g.IntN(8)
		return func(i int) string {
			if g.IntN(oneIn) == 0 {
				return awkward[g.IntN(len(awkward))]
			}
			return value(i)
		}
	default:
		return value
	}
}

func (g generator) pure() func(i int) string {
	spread, step, digits := int64(1)<<g.IntN(60), g.Int64N(3)*g.Int64N(1000), g.IntN(9)
	base := g.Int64N(2) * spread / 2
	number := func(i int) int64 { return int64(i)*step + g.Int64N(spread) - base }
	stems := fill(8, g.word)
	makers := []func(i int) string{
		g.word,
		func(int) string { return g.text("ab\x00", g.IntN(5)) },
		func(i int) string { return fmt.Sprintf("%0*d", digits, number(i)) },
		func(i int) string { return fmt.Sprintf("%.*f", digits, float64(number(i))/1e4) },
		func(i int) string { return strconv.FormatFloat(float64(number(i))/1e3, 'f', -1, 64) },
		func(i int) string { return time.Unix(number(i)%(1<<32), 0).UTC().Format(time.RFC3339) },
		func(i int) string { return fmt.Sprintf("n%d.%0*X", number(i), digits, g.IntN(300)) },
		func(int) string { return g.text("0123456789abcdef", 8+digits) + "-" + g.text("89ab", 1) },
		func(int) string { return g.text("0123456789ABCDEF", 24+digits) },
		func(i int) string { return stems[g.IntN(len(stems))] + "/" + fmt.Sprint(number(i)) },
		func(i int) string { return "urn:x:" + g.word(i) + ".xml" },
		func(i int) string { return strings.Repeat(stems[i/16%len(stems)], 3) + g.word(i) },
		g.numberList(),
	}
	return makers[g.IntN(len(makers))]
}

// Tests returns a test of every operator, with a constant at or near one of the values.
func Tests(r *rand.Rand, values []string) []column.Test {
	var tests []column.Test
	for op := column.Equal; op <= column.GreaterEqual; op++ {
		value := values[r.IntN(len(values))]
		x, cut := column.ParseNumber(value), r.IntN(len(value)+1)
		texts := []string{value, value, value[:cut], value[cut:], value + "\x00", "0" + value, awkward[r.IntN(len(awkward))]}
		numbers := []float64{x, x, x, x + 0.5, math.Nextafter(x, 0), 0, math.NaN(), math.Inf(1), math.Inf(-1)}
		tests = append(tests, column.Test{Op: op, Text: texts[r.IntN(len(texts))], Number: numbers[r.IntN(len(numbers))]})
	}
	return tests
}
