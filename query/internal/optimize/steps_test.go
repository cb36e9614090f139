package optimize

import "testing"

func TestSteps(t *testing.T) {
	checkPass(t, "steps", [][2]string{
		{"//a[b]", "/descendant::a[b]"},
		{"//a[1]", "/descendant-or-self::node()/a{#=1}"},
		{"(a[b])[c]/d", "a[(b and c)]/d"},
		{"(a[1])[c]", "a{#=1}/self::node()[c]"},
	})
}
