package optimize

import "testing"

func TestDetours(t *testing.T) {
	checkPass(t, "detours", [][2]string{
		{"following-sibling::a/following-sibling::b", "following-sibling::a{#=1}/following-sibling::b"},
		{"following-sibling::a/preceding::b", "following-sibling::a{#=last()}/preceding::b"},
		{"preceding-sibling::a/..", "preceding-sibling::a{#=1}/parent::node()"},
		{"following::a/following::b", "following::a/following::b"},
		{"following-sibling::a/following-sibling::b[1]", "following-sibling::a/following-sibling::b{#=1}"},
		{"preceding::a/b[c]/../@id", "preceding::a/self::node()[b[c]]/@id"},
		{"a/b/..", "a/b/parent::node()"},
	})
}
