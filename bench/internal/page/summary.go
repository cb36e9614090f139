package page

import (
	"fmt"
	"math"

	"github.com/xcask/xcask/bench/internal/stat"
)

// A Summary is the table of the figures that sum up a page.
type Summary struct{ *Table }

// NewSummary returns an empty table.
func NewSummary() Summary { return Summary{NewTable("Measure", "Figure")} }

// Add adds a figure, unless it is NaN, which stands for not measured.
func (s Summary) Add(measure string, figure float64, format func(float64) string) {
	if !math.IsNaN(figure) {
		s.Row(measure, format(figure))
	}
}

// Mean adds the geometric mean of a ratio over the items that have one, and says so if some have none.
func Mean[E any](s Summary, measure string, items []E, ratio func(E) float64) {
	ratios := stat.Ratios(items, ratio)
	if len(ratios) < len(items) {
		measure += fmt.Sprintf(" (%d of %d)", len(ratios), len(items))
	}
	s.Add(measure, stat.GeoMean(ratios), Figure)
}

// Extreme adds the greatest of a ratio, or for a sign of -1 the least, and names the item that has it.
func Extreme[E fmt.Stringer](s Summary, measure string, items []E, ratio func(E) float64, sign float64) {
	name, figure := "", math.NaN()
	for _, item := range items {
		if r := ratio(item); math.IsNaN(figure) || sign*r > sign*figure {
			name, figure = item.String(), r
		}
	}
	s.Add(measure+": "+name, figure, Figure)
}
