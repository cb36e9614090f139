package cli

import (
	"fmt"
	"strings"

	"github.com/xcask/xcask/internal/editdistance"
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
		d := editdistance.Between(word, candidate)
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
