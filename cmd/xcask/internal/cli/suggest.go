package cli

import (
	"fmt"
	"strings"
)

// synonyms are what other tools call our commands.
var synonyms = map[string]string{
	"list": "ls", "remove": "rm", "delete": "rm", "add": "load", "put": "load", "import": "load",
	"cat": "get", "extract": "export", "info": "stats", "check": "verify", "vacuum": "compact",
}

// Suggest returns `; did you mean "x"?` for the known word that was most likely
// meant, or "" if none is close.
func Suggest(word string, known []string) string {
	word = strings.ToLower(word)
	letters := len(strings.TrimLeft(word, "-."))
	best, least := "", (letters+4)/4+1
	for _, candidate := range known {
		d := distance(word, candidate)
		if synonyms[word] == candidate || letters > 1 && strings.HasPrefix(candidate, word) {
			d = min(d, 1)
		}
		if d < least && d < letters {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = 1 + min(old[j], old[j+1], row[j])
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
