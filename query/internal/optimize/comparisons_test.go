package optimize

import "testing"

func TestComparisons(t *testing.T) {
	checkPass(t, "comparisons", [][2]string{
		{"1 < a", "(a > 1)"},
		{"count(a) > 0", "boolean(a)"},
		{"0 = count(a)", "not(a)"},
		{"count(a) > 1", "(count(a) > 1)"},
		{"a = true()", "(boolean(a) = true)"},
	})
}
