package syntax

import "testing"

func TestClosest(t *testing.T) {
	names := []string{"A.xml", "a.xml", "notes.xml"}
	for word, want := range map[string]string{
		"a.xm": "a.xml", "A.xm": "A.xml", "NOTES.XML": "notes.xml", "ntoes.xml": "notes.xml", "other": "",
	} {
		if got := Closest(word, names); got != want {
			t.Errorf("Closest(%q) = %q, want %q", word, got, want)
		}
	}
}
