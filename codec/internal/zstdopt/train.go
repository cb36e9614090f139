package zstdopt

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// On prose, pieces of 128 to 512 bytes, and grams of 8 to 16, are within 1% of one another.
const (
	pieceSize = 512
	gramSize  = 8
	// sparsity is how many grams there are to each that is counted. Their content chooses which.
	sparsity = 8
	// minScore is what a piece must have in common with others: half of it in one more sample.
	minScore = pieceSize / sparsity / 2
)

// Train returns at most size bytes of the text that the samples have in common,
// for use as a dictionary. Like the cover algorithm (Liao, Petri, Moffat and
// Wirth, 2016) it takes the pieces whose grams are in the most samples, and in
// no piece taken before.
func Train(samples [][]byte, size int) []byte {
	t := newTrainer(samples)
	for i := len(t.pieces)/2 - 1; i >= 0; i-- {
		t.sink(i)
	}
	var taken [][]byte
	for len(t.pieces) > 0 && size > 0 {
		// Scores only fall, so a piece that is still the best after rescoring is the best.
		p := &t.pieces[0]
		if score := t.score(p); score < p.score {
			p.score = score
			t.sink(0)
			continue
		}
		if p.score < minScore {
			break
		}
		text := t.take(p)
		text = text[:min(len(text), size)]
		taken, size = append(taken, text), size-len(text)
		p.score = 0
		t.sink(0)
	}
	slices.Reverse(taken) // the best go last, where distances are shortest
	return slices.Concat(taken...)
}

// A piece is a candidate for the dictionary.
type piece struct {
	text  []byte
	grams []uint32 // the hash of each above offsetBits, and where it is below
	score int
}

const offsetBits = 10

type trainer struct {
	pieces []piece // a heap with the best on top
	grams  []gram  // by hash
	visit  uint16
}

type gram struct {
	others uint16 // samples beyond the first that have it
	visit  uint16 // the last sample or piece in which it was counted
}

func newTrainer(samples [][]byte) *trainer {
	total := 0
	for _, sample := range samples {
		total += len(sample)
	}
	width := min(bits.Len(uint(total/sparsity))+2, 21) // roomy, as grams that collide seem to be shared
	t := &trainer{grams: make([]gram, 1<<width)}
	all := make([]uint32, 0, total/sparsity+total/32)
	for _, sample := range samples {
		t.nextVisit()
		for from := 0; from+gramSize <= len(sample); from += pieceSize {
			text, first := sample[from:min(from+pieceSize+gramSize, len(sample))], len(all)
			for at := 0; at+gramSize < len(text); at++ {
				hash := binary.LittleEndian.Uint64(text[at:]) * 0x9E3779B185EBCA87
				if hash>>32%sparsity == 0 {
					all = append(all, uint32(hash>>(64-width))<<offsetBits|uint32(at))
				}
			}
			for _, number := range all[first:] {
				if g := &t.grams[number>>offsetBits]; g.visit != t.visit {
					g.others, g.visit = g.others+min(g.visit, 1), t.visit
				}
			}
			t.pieces = append(t.pieces, piece{text: text, grams: all[first:]})
		}
	}
	for i := range t.pieces {
		t.pieces[i].score = t.score(&t.pieces[i])
	}
	return t
}

func (t *trainer) nextVisit() { t.visit = max(t.visit+1, 1) }

func (t *trainer) score(p *piece) (score int) {
	t.nextVisit()
	for _, number := range p.grams {
		if g := &t.grams[number>>offsetBits]; g.visit != t.visit {
			score, g.visit = score+int(g.others), t.visit
		}
	}
	return score
}

// take returns a piece without the ends that would add nothing.
func (t *trainer) take(p *piece) []byte {
	from, to := len(p.text), 0
	for _, number := range p.grams {
		if g := &t.grams[number>>offsetBits]; g.others > 0 {
			at := int(number & (1<<offsetBits - 1))
			from, to, g.others = min(from, at), at+gramSize, 0
		}
	}
	return p.text[max(from-sparsity, 0):min(to+sparsity, len(p.text))]
}

// sink moves a piece down the heap, past those with higher scores.
func (t *trainer) sink(i int) {
	for h, child := t.pieces, 2*i+1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].score > h[child].score {
			child++
		}
		if h[child].score <= h[i].score {
			return
		}
		h[i], h[child] = h[child], h[i]
	}
}
