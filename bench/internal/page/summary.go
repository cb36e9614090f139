package page

import "math"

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
