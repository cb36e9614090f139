package optimize

import "testing"

func TestSubstrings(t *testing.T) {
	checkPass(t, "substrings", [][2]string{
		{"a[matches(b, '^ab+c.*defg')]", "a[(contains(b, 'defg') and matches(b, '^ab+c.*defg'))]"},
		{"a[matches(., '^abc')]", "a[(starts-with(., 'abc') and matches(., '^abc'))]"},
		{"a[matches(., 'abc', 'i')]", "a[matches(., 'abc', 'i')]"},
		{"a[matches(., 'abc|def')]", "a[matches(., 'abc|def')]"},
		{"a[not(normalize-space() = 'to a tee')]", "a[not((contains(., 'tee') and contains(., 'to') and (normalize-space(.) = 'to a tee')))]"},
		{"a[contains(concat(' ', @c, ' '), ' big ')]", "a[(contains(@c, 'big') and contains(concat(' ', @c, ' '), ' big '))]"},
		{"*[normalize-space() = 'to be']", "*[(normalize-space(.) = 'to be')]"},
		{"a[contains(concat(b, c), 'big')]", "a[contains(concat(b, c), 'big')]"},
	})
}
