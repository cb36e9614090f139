package page

// Targets adds to a Summary, and ignores the bounds.
type Targets struct{ Summary }

// AtMost is Add.
func (t Targets) AtMost(measure string, got, _ float64, format func(float64) string) {
	t.Add(measure, got, format)
}

// AtLeast is Add.
func (t Targets) AtLeast(measure string, got, _ float64, format func(float64) string) {
	t.Add(measure, got, format)
}

// Below is Add.
func (t Targets) Below(measure string, got, _ float64, format func(float64) string) {
	t.Add(measure, got, format)
}
