// Package paper is the approximation algorithm of Leighton and Barbosa,
// "Optimizing XML Compression": the phrase parse (phrase.go), the gains and
// Algorithm 1 (gain.go), the search of Algorithm 2 (branch.go) and the codec
// selection of Algorithm 3 (select.go).
package paper

import (
	"maps"
	"math"
)

// A dictionary is the state of an LZ76 parse: each phrase is an earlier one
// plus a character. The zero dictionary has read nothing.
type dictionary struct {
	phrases map[extension]int32 // numbered from 1; 0 is the empty phrase
	length  int                 // characters read, the paper's |S|
	longest int                 // length of the longest phrase

	// The phrase being read, which is not counted until it is finished.
	open       int32
	openLength int
}

type extension struct {
	prefix    int32
	character byte
}

// parse returns the dictionary after text is read as well. It leaves d as it is.
func (d dictionary) parse(text []byte) dictionary {
	d.phrases = maps.Clone(d.phrases)
	if d.phrases == nil {
		d.phrases = make(map[extension]int32)
	}
	for _, character := range text {
		next := extension{d.open, character}
		d.openLength++
		if d.open = d.phrases[next]; d.open == 0 {
			d.phrases[next] = int32(len(d.phrases) + 1)
			d.longest, d.openLength = max(d.longest, d.openLength), 0
		}
	}
	d.length += len(text)
	return d
}

// complexity is C_LZ, the number of phrases per character.
func complexity(phrases, length int) float64 {
	return float64(phrases) / float64(max(length, 1))
}

// storageCost is the bits that a dictionary of t phrases takes: for each, a
// character and the number of its prefix.
func storageCost(t int) float64 {
	return float64(t) * (8 + math.Log2(float64(max(t, 1))))
}
