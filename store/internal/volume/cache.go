package volume

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A Cache keeps decoded blocks and filters, up to about a number of bytes.
type Cache struct {
	mu        sync.Mutex
	entries   *simplelru.LRU[*manifest.Ref, *cached]
	limit     int
	size      int
	unaudited int // bytes added since all entries were last measured
}

// A cached is a block or a filter. Those who want it while it is being decoded
// wait for the first.
type cached struct {
	once   sync.Once
	loaded atomic.Bool
	err    error
	block  *block.Block
	filter []byte
	size   int // as last measured; guarded by the cache

	mu    sync.Mutex
	links map[int]*structure.Links // by chunk
}

// NewCache returns a cache of limit bytes.
func NewCache(limit int) *Cache {
	c := &Cache{limit: limit}
	c.entries, _ = simplelru.NewLRU(math.MaxInt, func(_ *manifest.Ref, e *cached) { c.size -= e.size }) // fails only for no room
	return c
}

// Forget drops what was read from some blobs. The keys point into their volume's
// index, so entries that merely aged out would keep far more memory than they count for.
func (c *Cache) Forget(blobs []disk.BlobID) {
	if len(blobs) == 0 {
		return
	}
	slices.Sort(blobs)
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, key := range c.entries.Keys() {
		if _, dead := slices.BinarySearch(blobs, key.Blob); dead {
			c.entries.Remove(key)
		}
	}
}

// Len returns the number of blocks and filters that are there.
func (c *Cache) Len() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.entries.Len()
}

func (c *Cache) has(key *manifest.Ref) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.entries.Contains(key)
}

// get returns the entry for key, which load fills if it is new.
func (c *Cache) get(key *manifest.Ref, load func(*cached) error) (*cached, error) {
	c.mu.Lock()
	e, ok := c.entries.Get(key)
	if !ok {
		e = new(cached)
		c.entries.Add(key, e)
	}
	c.mu.Unlock()
	e.once.Do(func() {
		e.err = load(e)
		e.loaded.Store(e.err == nil)
		c.admit(key, e)
	})
	return e, e.err
}

func (c *Cache) admit(key *manifest.Ref, e *cached) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if current, _ := c.entries.Peek(key); current != e {
		return
	}
	if e.err != nil {
		c.entries.Remove(key)
		return
	}
	c.measure(e)
	// Blocks grow as they are used, so now and then all are measured again.
	if c.unaudited += e.size; c.unaudited > c.limit/64 {
		c.audit()
	}
	c.evict()
}

// trim brings the cache within its limit, by what its entries take now.
func (c *Cache) trim() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.audit()
	c.evict()
}

func (c *Cache) audit() {
	for _, e := range c.entries.Values() {
		c.measure(e)
	}
	c.unaudited = 0
}

func (c *Cache) evict() {
	for c.size > c.limit && c.entries.Len() > 1 {
		c.entries.RemoveOldest()
	}
}

func (c *Cache) measure(e *cached) {
	if !e.loaded.Load() {
		return
	}
	size := 256 + len(e.filter)
	if e.block != nil {
		size += e.block.Memory()
	}
	e.mu.Lock()
	for _, links := range e.links {
		size += links.Memory()
	}
	e.mu.Unlock()
	c.size, e.size = c.size+size-e.size, size
}

// linksOf returns the parsed form of a structure chunk, which parse makes once.
func (e *cached) linksOf(chunk int, parse func() (*structure.Links, error)) (*structure.Links, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if links := e.links[chunk]; links != nil {
		return links, nil
	}
	links, err := parse()
	if err == nil {
		if e.links == nil {
			e.links = map[int]*structure.Links{}
		}
		e.links[chunk] = links
	}
	return links, err
}
