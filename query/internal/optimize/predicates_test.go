package optimize

import "testing"

func TestPredicates(t *testing.T) {
	checkPass(t, "predicates", [][2]string{
		{"a[b][c]", "a[(b and c)]"},
		{"a[b][2][c]", "a[b]{#=2}[c]"},
		{"a[position() < 3 and b]", "a{#<3}[b]"},
		{"a[last()]", "a{#=last()}"},
		{"a[position() = 1 or position() = 3]", "a{#<=3 ((position() = 1) or (position() = 3))}"},
		{"(a)[b][1]", "((a)/self::node()[b]){#=1}"},
	})
}
