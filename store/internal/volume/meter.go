package volume

import (
	"sync"

	"github.com/xcask/xcask/store/internal/manifest"
)

// A Meter counts the blocks that are really decoded. A nil Meter counts nothing.
type Meter struct {
	mu      sync.Mutex
	subsets map[manifest.SubsetID]bool
	blocks  int
	bytes   int64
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

// Read returns the subsets that were touched, and the blocks with their decoded bytes.
func (m *Meter) Read() (subsets []manifest.SubsetID, blocks int, bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for id := range m.subsets {
		subsets = append(subsets, id)
	}
	return subsets, m.blocks, m.bytes
}
