package optimize

import "testing"

func TestAmong(t *testing.T) {
	checkPass(t, "among", [][2]string{
		{"a = 'x' or a = 'y'", "(a in 'x' 'y')"},
		{"@k = 'x' or b or 'y' = @k or a = 'z'", "((@k in 'x' 'y') or b or (a = 'z'))"},
		{"a = 'x' or a = 1", "((a = 'x') or (a = 1))"},
		{"a[1] = 'x' or a[1] = 'y'", "((a{#=1} = 'x') or (a{#=1} = 'y'))"},
	})
}
