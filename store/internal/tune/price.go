package tune

import (
	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/volume"
)

// The nanoseconds that a cold query spends on each piece of work, beyond its
// codecs' own paces. "go run ./bench planner" sets the times that follow from
// them beside the clock's.
const (
	openNanos      = 150_000 // to open a store and compile a query
	pathNanos      = 500     // for each path of each volume's summary
	documentNanos  = 60      // for each entry of a catalog
	entryNanos     = 120     // for each chunk that a directory lists
	blockNanos     = 8_000   // to find, check and cache a block
	blockByteNanos = 1       // to allocate it and decode its columns
	chunkNanos     = 2_000   // to set a chunk up for reading
	valueNanos     = 5       // for each value of a chunk that is read
	tokenNanos     = 9       // for each token of a structure chunk that is read
	listByteNanos  = 60      // for each byte of range-coded numbers before the value that is read
	leafNanos      = 4       // to test a value
	mixedNanos     = 80      // more for an element whose text is in several nodes,
	mixedByteNanos = 2       // and for each of its bytes
	lookupNanos    = 40_000  // to open an index and read its pages
	runNanos       = 50      // for each run of ordinals in its head
)

// A cost is the nanoseconds and the decoded bytes of some reads.
type cost struct{ time, decoded float64 }

func (c *cost) add(d cost, times float64) {
	c.time, c.decoded = c.time+times*d.time, c.decoded+times*d.decoded
}

func blockCost(c codec.ID, decoded float64) cost {
	return cost{float64(c.DecompressTime(int(decoded))) + blockNanos + blockByteNanos*decoded, decoded}
}

func chunkTime(kind structure.Kind, lists bool, values, bytes float64) float64 {
	switch {
	case kind.HasStructure():
		return chunkNanos + tokenNanos*values
	case lists:
		const page = 48 << 10 // about what one takes coded; only that of a value is decoded
		return chunkNanos + listByteNanos*min(bytes, page)
	}
	return chunkNanos + valueNanos*values
}

// priceUsed prices what a cold meter has noted.
func priceUsed(m *volume.Meter) (total cost) {
	// Whole numbers, so that the order of the sum does not matter.
	blocks, uses := m.Used()
	for _, b := range blocks {
		c := blockCost(b.Codec, float64(b.Decoded))
		total.add(cost{float64(int64(c.time)), c.decoded}, 1)
	}
	for _, u := range uses {
		total.time += chunkTime(u.Kind, u.Lists, float64(u.Values), float64(u.Bytes))
	}
	return total
}

// openTime is what every query spends before it decodes a block.
func (s *Store) openTime() float64 {
	total := openNanos
	for v, x := range s.Indexes {
		total += pathNanos*len(x.Paths) + documentNanos*s.Manifest.Volumes[v].Documents
		for p := range x.Paths {
			total += entryNanos * x.CountChunks(structure.PathID(p))
		}
	}
	return float64(total)
}
