package optimize

import "testing"

func TestIrregular(t *testing.T) {
	checkPass(t, "irregular", [][2]string{
		{"a/b/namespace::*", "(a/b)/namespace::*"},
		{"a/namespace::*/../b", "(((a)/namespace::*)/parent::node())/b"},
		{"a[namespace::p or id(last())]", "a{(boolean(namespace::p) or boolean(id(last())))}"},
	})
}
