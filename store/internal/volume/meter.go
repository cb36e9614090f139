package volume

import (
	"maps"
	"slices"
	"sync"

	"github.com/xcask/xcask/store/internal/manifest"
)

// A Meter counts the blocks that are really decoded. A nil Meter counts nothing.
type Meter struct {
	// Traces, which must not change while a query runs, has a trace for some volumes.
	Traces map[*Volume]*Trace

	mu      sync.Mutex
	subsets map[manifest.SubsetID]bool
	blocks  int
	bytes   int64
	used    map[*Chunk]bool
}

// NewColdMeter returns a meter that also notes the chunks that are used, whether
// or not they are in the cache, and so what a query would decode from a cold start.
func NewColdMeter() *Meter { return &Meter{used: map[*Chunk]bool{}} }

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

func (m *Meter) use(c *Chunk) {
	if m == nil || m.used == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.used[c] = true
}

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

// Used returns the chunks that a cold meter has noted, in no order.
func (m *Meter) Used() []*Chunk {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Keys(m.used))
}
