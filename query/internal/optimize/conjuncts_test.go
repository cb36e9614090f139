package optimize

import "testing"

func TestConjuncts(t *testing.T) {
	checkPass(t, "conjuncts", [][2]string{
		{"a[following::b and c and contains(d, 'x') and e > 1 and f = 'y' and name() = 'a']", "a[((name() = 'a') and (f = 'y') and (e > 1) and contains(d, 'x') and c and following::b)]"},
		{"a[following::b and matches(., c) and d = 1]", "a[(following::b and matches(., c) and (d = 1))]"},
	})
}
