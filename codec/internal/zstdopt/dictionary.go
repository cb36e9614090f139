package zstdopt

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"
)

// A Dictionary is text that frames may copy from, as if it came before their
// own. It is safe for concurrent use.
type Dictionary struct {
	text    []byte
	indexed sync.Once // by the first frame that is written with it
	chains  [len(searches)]chains
}

// NewDictionary returns a dictionary of text, which must not change afterwards.
func NewDictionary(text []byte) *Dictionary { return &Dictionary{text: text} }

func (d *Dictionary) index() {
	for i, s := range searches {
		d.chains[i].reset(len(d.text))
		d.chains[i].insert(s, d.text, 0, len(d.text))
	}
}

// Train returns at most size bytes of the text that most of the samples have in
// common, for use as a dictionary. It is the cover algorithm (Liao, Petri,
// Moffat and Wirth, 2016): from each stretch of the samples it takes the piece
// whose grams are in the most samples, and in no piece taken before.
func Train(samples [][]byte, size int) []byte {
	text := slices.Concat(samples...)
	if len(text) < 2*pieceSize {
		return nil
	}
	t := newTrainer(samples, len(text))
	var pieces []piece
	stretch := max(len(text)/max(size/pieceSize, 1), 2*pieceSize)
	for from := 0; from+stretch <= len(text); from += stretch {
		if p := t.best(from, from+stretch); p.score > pieceSize {
			pieces = append(pieces, p)
			for _, gram := range t.grams[p.from:p.to] {
				t.scores[gram] = 0
			}
		}
	}
	// The best go last, where distances are shortest.
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.score, b.score) })
	var dictionary []byte
	for _, p := range pieces {
		dictionary = append(dictionary, text[p.from:p.to]...)
	}
	return dictionary[max(len(dictionary)-size, 0):]
}

const (
	pieceSize = 256
	gramSize  = 8
)

type piece struct{ from, to, score int }

type trainer struct {
	grams  []uint32 // the hash of the gram at each position
	scores []uint16 // by gram: in how many samples beyond one it is
	inside []uint16 // by gram: how often it is in the piece being scored
}

func newTrainer(samples [][]byte, size int) *trainer {
	width := min(bits.Len(uint(size)), 20)
	t := &trainer{make([]uint32, 0, size), make([]uint16, 1<<width), make([]uint16, 1<<width)}
	lastIn := t.inside
	for i, sample := range samples {
		number := uint16(i%(1<<16-1) + 1)
		for at := range sample {
			gram := uint32(0)
			if at+gramSize <= len(sample) {
				gram = uint32(binary.LittleEndian.Uint64(sample[at:]) * 0x9E3779B185EBCA87 >> (64 - width))
			}
			if t.grams = append(t.grams, gram); lastIn[gram] != number {
				if lastIn[gram] != 0 && gram != 0 {
					t.scores[gram]++
				}
				lastIn[gram] = number
			}
		}
	}
	clear(t.inside)
	return t
}

// best slides a piece over a stretch. A gram counts once in it.
func (t *trainer) best(from, to int) (best piece) {
	score := 0
	for at := from; at < to; at++ {
		gram := t.grams[at]
		if t.inside[gram]++; t.inside[gram] == 1 {
			score += int(t.scores[gram])
		}
		if at-from >= pieceSize {
			gram = t.grams[at-pieceSize]
			if t.inside[gram]--; t.inside[gram] == 0 {
				score -= int(t.scores[gram])
			}
		}
		if score > best.score {
			best = piece{max(at+1-pieceSize, from), at + 1, score}
		}
	}
	for _, gram := range t.grams[max(to-pieceSize, from):to] {
		t.inside[gram] = 0
	}
	return best
}
