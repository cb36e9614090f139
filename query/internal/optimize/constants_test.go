package optimize

import "testing"

func TestConstants(t *testing.T) {
	checkPass(t, "constants", [][2]string{
		{"1 + 2 * 3", "7"},
		{"a[concat('x', 1) = b]", "a{('x1' = b)}"},
		{"concat($v, -(1))", "concat($v, -1)"},
		{"matches('abc', 'b+')", "true"},
	})
}
