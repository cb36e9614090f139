package similar

import "math"

// A match is the earlier document that one is most like.
type match struct {
	document int32
	score    float32 // the bins they agree in, each weighed from 0 to 1 by its rarity
}

// matches finds a match for each document. The candidates are those that last had
// the same hash in one of its bins, so the work is linear.
func matches(sketches []Sketch) []match {
	type binState struct {
		previous int32
		weight   float32
	}
	type posting struct{ last, count int32 }
	n := len(sketches)
	rarity := make([]float32, n+1) // by the number of documents that have a hash
	for count := 1; count < n; count++ {
		rarity[count] = float32(1 - math.Log(float64(count))/math.Log(float64(n)))
	}
	states := make([][bins]binState, n)
	numbers, numberOf := make(map[uint32]int32, n), make([]int32, n)
	var postings []posting
	for bin := range bins {
		clear(numbers)
		postings = postings[:0]
		for i := range sketches {
			hash := sketches[i].least[bin]
			number, ok := numbers[hash]
			if !ok || hash == empty {
				number, postings = int32(len(postings)), append(postings, posting{last: -1})
				numbers[hash] = number
			}
			p := &postings[number]
			states[i][bin].previous, numberOf[i] = p.last, number
			p.last, p.count = int32(i), p.count+1
		}
		for i := range sketches {
			if count := postings[numberOf[i]].count; count > 1 {
				states[i][bin].weight = rarity[count]
			}
		}
	}
	best, triedBy := make([]match, n), make([]int32, n)
	for i := range sketches {
		for _, state := range &states[i] {
			j := state.previous
			if j < 0 || triedBy[j] == int32(i) {
				continue
			}
			triedBy[j] = int32(i)
			score := float32(0)
			for bin, hash := range &sketches[i].least {
				if hash == sketches[j].least[bin] {
					score += states[i][bin].weight
				}
			}
			if score > best[i].score || score == best[i].score && j > best[i].document {
				best[i] = match{j, score}
			}
		}
	}
	return best
}

// cluster puts each document that has a good enough match behind that one. The
// others keep their order, and with them the clusters: so reading in the given
// order sweeps over the result a few times, where a sort by content would scatter it.
func cluster(best []match, threshold float32) []int {
	// The matches make a forest. Its preorder follows from the sizes of the subtrees.
	sizes := make([]int, len(best))
	for i := len(best) - 1; i >= 0; i-- {
		if sizes[i]++; best[i].score >= threshold {
			sizes[best[i].document] += sizes[i]
		}
	}
	order, next, nextRoot := make([]int, len(best)), make([]int, len(best)), 0
	for i, m := range best {
		free := &nextRoot
		if m.score >= threshold {
			free = &next[m.document]
		}
		order[*free], next[i] = i, *free+1
		*free += sizes[i]
	}
	return order
}
