package editdistance

import "testing"

func TestBetween(t *testing.T) {
	for words, want := range map[[2]string]int{
		{"", ""}: 0, {"", "abc"}: 3, {"title", "titel"}: 1, {"kitten", "sitting"}: 3, {"été", "ete"}: 2, {"ca", "abc"}: 3,
	} {
		if there, back := Between(words[0], words[1]), Between(words[1], words[0]); there != want || back != want {
			t.Errorf("%q: got %d and %d, want %d", words, there, back, want)
		}
	}
}
