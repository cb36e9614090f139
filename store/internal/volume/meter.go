package volume

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/skipindex"
)

// A Meter counts the blocks that are really decoded. A nil Meter counts nothing.
type Meter struct {
	// Traces, which must not change while a query runs, has a trace for some volumes.
	Traces map[*Volume]*Trace

	mu      sync.Mutex
	subsets map[manifest.SubsetID]bool
	blocks  int
	bytes   int64

	usedBlocks map[*Block]bool
	uses       map[useKey]Use
	tested     atomic.Int64
}

// NewColdMeter returns a meter that also notes the chunks that are used, whether
// or not they are in the cache, and so what a query would decode from a cold start.
func NewColdMeter() *Meter {
	return &Meter{usedBlocks: map[*Block]bool{}, uses: map[useKey]Use{}}
}

func (m *Meter) add(b *Block) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.subsets == nil {
		m.subsets = map[manifest.SubsetID]bool{}
	}
	m.subsets[b.Subset] = true
	m.blocks++
	m.bytes += int64(b.Decoded)
}

// A Use is a chunk, or a part of a value table, that a query needed.
type Use struct {
	Kind          structure.Kind
	Values, Bytes int
	Lists         bool // see [HasLists]
}

// HasLists reports whether a chunk has lists of numbers, which are slow to decode whatever the codec.
func HasLists(values *column.Values) bool { return slices.Contains(values.Encodings(), "list") }

// use notes a block and a chunk of it, which is nil for a part of a table.
func (m *Meter) use(b *Block, c *Chunk, kind structure.Kind, values *column.Values) {
	if m == nil || m.usedBlocks == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	key, size := useKey{b, c}, b.Decoded
	if c != nil {
		size = c.Size
	}
	if _, seen := m.uses[key]; !seen {
		m.uses[key] = Use{kind, values.Len(), size, HasLists(values)}
	}
	for ; b != nil; b = b.dictionary {
		m.usedBlocks[b] = true
	}
}

type useKey struct {
	block *Block
	chunk *Chunk
}

// addTested counts the nodes that no index has spared a test: count of those in a
// run, or if there are bounds, their share of that.
func (m *Meter) addTested(run skipindex.Run, count int, bounds []int32, narrowed bool) {
	if m == nil {
		return
	}
	left := int64(count)
	if narrowed {
		left = 0
		for i := 0; i < len(bounds); i += 2 {
			left += int64(bounds[i+1] - bounds[i])
		}
		left = left * int64(count) / int64(max(run.Hi-run.Lo, 1))
	}
	m.tested.Add(left)
}

// Tested returns the number of nodes whose string values were tested.
func (m *Meter) Tested() int64 { return m.tested.Load() }

func (m *Meter) traceOf(v *Volume) *Trace {
	if m == nil {
		return nil
	}
	return m.Traces[v]
}

// Read returns the subsets that were touched, and the blocks with their decoded bytes.
func (m *Meter) Read() (subsets []manifest.SubsetID, blocks int, bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Keys(m.subsets)), m.blocks, m.bytes
}

// Used returns what a cold meter has noted, in no order. The blocks include their dictionaries.
func (m *Meter) Used() ([]*Block, []Use) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Keys(m.usedBlocks)), slices.Collect(maps.Values(m.uses))
}

// IsDictionary tells the two kinds of block without chunks apart.
func (b *Block) IsDictionary() bool { return b.isDictionary() }
