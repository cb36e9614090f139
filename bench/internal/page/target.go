package page

import "math"

// Targets is a table of figures beside what they should reach. A figure that is
// NaN was not measured, and is left out.
type Targets struct{ *Table }

// NewTargets returns an empty table.
func NewTargets() Targets { return Targets{NewTable("Measure", "Measured", "Target", "Met")} }

// AtMost adds a figure with an upper bound.
func (t Targets) AtMost(measure string, got, bound float64, format func(float64) string) {
	t.add(measure, got, format, "at most "+format(bound), got <= bound)
}

// AtLeast adds a figure with a lower bound.
func (t Targets) AtLeast(measure string, got, bound float64, format func(float64) string) {
	t.add(measure, got, format, "at least "+format(bound), got >= bound)
}

// Below adds a figure with an upper bound that it must not reach.
func (t Targets) Below(measure string, got, bound float64, format func(float64) string) {
	t.add(measure, got, format, "below "+format(bound), got < bound)
}

func (t Targets) add(measure string, got float64, format func(float64) string, target string, met bool) {
	switch {
	case math.IsNaN(got):
	case met:
		t.Row(measure, format(got), target, "yes")
	default:
		t.Row(measure, format(got), target, "**no**")
	}
}
