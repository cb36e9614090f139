package optimize

import "testing"

func TestNames(t *testing.T) {
	checkPass(t, "names", [][2]string{
		{"name(.)", "name()"},
		{"local-name()", "local-name()"},
		{"name(a)", "name(a)"},
	})
}
