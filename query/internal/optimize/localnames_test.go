package optimize

import "testing"

func TestLocalNames(t *testing.T) {
	checkPass(t, "local names", [][2]string{
		{"*[local-name() = 'a']", "*:a"},
		{"@*['a' = local-name(.) and . = 1]", "@*:a[(. = 1)]"},
		{"*[local-name() = 'a'][2]", "*:a{#=2}"},
		{"*[2][local-name() = 'a']", "*{#=2}[(local-name() = 'a')]"},
		{"b[local-name() = 'a']", "b[(local-name() = 'a')]"},
		{"node()[local-name() = 'a']", "node()[(local-name() = 'a')]"},
		{"*[local-name() = 'p:a']", "*[(local-name() = 'p:a')]"},
		{"*[local-name() != 'a']", "*[(local-name() != 'a')]"},
	})
}
