package columntest

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// drawings returns SVG paths that are moved and scaled copies of a few
// figures, with a list of floats in some spelling after every few. It computes
// in integers, so that every machine gets the same digits.
func (g generator) drawings(n int) []string {
	var steps [12]int
	return fill(n, func(i int) string {
		if i%8 == 7 {
			x := float64(float32(g.IntN(1e6)) / 1e6)
			return fmt.Sprintf("%d %03d %.16e %v %.17g %.1E", i, i, x, x, float64(i)/10, x/1e5)
		}
		if i%8 == 0 {
			for k := range steps {
				steps[k] = g.IntN(2e6) - 1e6
			}
			steps[7], steps[10] = 2*steps[1], -steps[3]
		}
		spell := func(x int) string { return strconv.FormatFloat(float64(x)/1e6, 'f', -1, 64) }
		at, scale := [2]int{g.IntN(1024) * 1e6 / 512, g.IntN(16) * 5e5}, 2+i%3
		path := "M " + spell(at[0]) + "," + spell(at[1])
		for k, step := range steps {
			at[k%2] += step * scale / 2
			path += [...]string{" C ", ",", " ", ",", " ", ","}[k%6] + spell(at[k%2])
		}
		if path += " h -0.5 v 2 a 1,1 0 0 1 -1,-1 q 1,0.25 2,-3 t 1,1 s 2,2 3,1 l 1,1 z"; i%8 == 5 {
			return strings.NewReplacer(" -0.", "-.", " -", "-", ",-", "-", ",", " ").Replace(path)
		}
		return path
	})
}

// numberList returns a maker of lists of numbers that wander, in one spelling.
func (g generator) numberList() func(i int) string {
	layout := []string{"%.0f ", "%.6f,", "%v ", "%.16e ", "%.17g ", "L%.3f", "%08.2f;", "%E\n"}[g.IntN(8)]
	at, size, single, most := make([]float64, 1+g.IntN(3)), math.Pow10(g.IntN(12)-6), g.IntN(2) == 0, 1+g.IntN(12)
	return func(int) string {
		var list []byte
		for k := range 1 + g.IntN(most) {
			x := &at[k%len(at)]
			if *x += size * g.NormFloat64(); single {
				*x = float64(float32(*x))
			}
			list = fmt.Appendf(list, layout, *x)
		}
		return string(list)
	}
}
