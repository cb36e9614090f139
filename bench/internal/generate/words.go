package generate

import (
	"math/rand/v2"
	"strings"
	"sync"
)

const vocabularySize = 20_000

// A vocabulary has made-up words, the frequent ones shorter.
type vocabulary struct {
	words []string
	draws []uint16 // ranks, each as often as Zipf's law has it
}

var language = sync.OnceValue(func() *vocabulary {
	onsets := strings.Fields("t n s r l d m c p b f g h v w th st pr ch tr k sh gr pl j")
	vowels := strings.Fields("e a i o u ea ou ie y")
	codas := append(strings.Fields("n r s l t d ng m nt ck"), "", "", "", "", "", "")
	w := writer{Rand: rand.New(rand.NewPCG(0, 0))}
	v, seen := new(vocabulary), map[string]bool{}
	for rank := 0; rank < vocabularySize; {
		word := ""
		for range 1 + w.IntN(1+min(rank/150, 2)) {
			word += w.pick(onsets...) + w.pick(vowels...) + codas[w.IntN(len(codas))]
		}
		if seen[word] {
			continue
		}
		seen[word], v.words = true, append(v.words, word)
		for range 2 * vocabularySize / (rank + 2) {
			v.draws = append(v.draws, uint16(rank))
		}
		rank++
	}
	return v
})

func (w *writer) rank() int {
	draws := language().draws
	return int(draws[w.IntN(len(draws))])
}

func (w *writer) word() string { return language().words[w.rank()] }

// prose writes between low and high words.
func (w *writer) prose(low, high int) {
	w.text(title(w.word()))
	for range w.between(low, high) - 1 {
		if w.chance(8) {
			w.text(". " + title(w.word()))
		} else {
			w.text(" ")
			w.text(w.word())
		}
	}
}

func title(word string) string { return string(word[0]-'a'+'A') + word[1:] }

// nameOf returns the same proper name for the same number.
func nameOf(n int) string {
	const common = 1000 // the words that are too short for names
	return title(language().words[common+n%(vocabularySize-common)])
}

// personOf returns the same full name for the same number.
func personOf(n int) string { return nameOf(n*7919%701) + " " + nameOf(n) }
