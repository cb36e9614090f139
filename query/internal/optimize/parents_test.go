package optimize

import "testing"

func TestParents(t *testing.T) {
	checkPass(t, "parents", [][2]string{
		{"a[contains(.., 'x')]", "a{parent::node(){contains(., 'x')}}"},
		{"a[../b = /c or d]", "a{(parent::node(){(b = /c)} or d)}"},
		{"a[../b = c]", "a{(parent::node()/b = c)}"},
		{"a[count(../b) = position()]", "a{(count(parent::node()/b) = position())}"},
		{"ancestor::node()[not(..)]", "ancestor::node(){not(parent::node())}"},
	})
}
