package similar

import "github.com/hashicorp/golang-lru/v2/simplelru"

const (
	// A volume holds about this much input, and a default cache that of one volume.
	volumeInput = 40 << 20
	blockInput  = 128 << 10

	// maxRereads is how often reading all documents by name may decode each block.
	// Icon themes, with a folder for each size, need 2 to 4.
	maxRereads = 5
	// minGain is the share that an order must save in a trial, which does not see what
	// mixing does to structure and codes. Help pages gained 6% there and lost 2% in
	// fact; icons gained 15% and 14%, locale data 23% and 6%.
	minGain = 0.08
)

// thresholds are the scores from which a document leaves its place for its match.
var thresholds = [...]float32{2, 5}

// Order returns the indexes of documents in the order to store them in. The sketches
// are in the order of the names, which wins unless another is clearly better.
// Window is how many bytes a compressor looks back. Current, if not nil, is one
// more order to try.
func Order(sketches []Sketch, window int, current []int) []int {
	order := bestOrder(sketches, window, current)
	if rereads(sketches, order) <= maxRereads {
		return order
	}
	// The names say too little of the content. Moves within what the cache holds cost nothing.
	order = order[:0]
	for lo := 0; lo < len(sketches); lo = len(order) {
		hi := lo + 1
		for size := sketches[lo].size; hi < len(sketches) && size+sketches[hi].size <= volumeInput; hi++ {
			size += sketches[hi].size
		}
		for _, i := range bestOrder(sketches[lo:hi], window, nil) {
			order = append(order, lo+i)
		}
	}
	return order
}

func bestOrder(sketches []Sketch, window int, current []int) []int {
	best := make([]int, len(sketches))
	for i := range best {
		best[i] = i
	}
	t := newTrial(sketches, window)
	least := int(float64(t.cost(best)) * (1 - minGain))
	try := func(order []int) {
		if cost := t.cost(order); cost < least {
			best, least = order, cost
		}
	}
	if current != nil {
		try(current)
	}
	found := matches(sketches)
	for _, threshold := range thresholds {
		try(cluster(found, threshold))
	}
	return best
}

// A trial plays a compressor on the samples of all documents.
type trial struct {
	sketches         []Sketch
	window           int
	shingles, values []sighting // by hash; a collision forgets the older
}

type sighting struct{ hash, at uint32 }

func newTrial(sketches []Sketch, window int) *trial {
	samples := 0
	for i := range sketches {
		samples += len(sketches[i].samples)
	}
	return &trial{sketches, window, make([]sighting, min(4*samples, 1<<17)+1), make([]sighting, min(2*samples, 1<<20)+1)}
}

func slot(table []sighting, hash uint32) *sighting {
	return &table[uint64(hash)*uint64(len(table))>>32]
}

// cost counts the samples that would be stored as they are: those that are not in
// the window, nor in a value that their volume has already.
func (t *trial) cost(order []int) (cost int) {
	clear(t.shingles)
	clear(t.values)
	reach := uint32(t.window / sampleRate)
	position, input := reach, int64(0)
	for n, i := range order {
		if input += t.sketches[i].size; input > volumeInput {
			clear(t.values)
			input = t.sketches[i].size
		}
		for _, s := range t.sketches[i].samples {
			if s.value != 0 {
				first := slot(t.values, s.value)
				if first.hash == s.value && first.at != uint32(n) {
					continue
				}
				*first = sighting{s.value, uint32(n)}
			}
			last := slot(t.shingles, s.shingle)
			if position++; last.hash != s.shingle || position-last.at > reach {
				cost++
			}
			*last = sighting{s.shingle, position}
		}
	}
	return cost
}

// rereads estimates how often each block is decoded when all documents are read by name.
func rereads(sketches []Sketch, order []int) float64 {
	starts, total := make([]int64, len(order)), int64(0)
	for _, i := range order {
		starts[i], total = total, total+sketches[i].size
	}
	cache, _ := simplelru.NewLRU[int64, struct{}](volumeInput/blockInput, nil) // fails only for no room
	misses := 0
	for _, start := range starts {
		if !cache.Contains(start / blockInput) {
			misses++
		}
		cache.Add(start/blockInput, struct{}{})
	}
	return float64(misses) / float64(total/blockInput+1)
}
