package skipindex

import "github.com/cespare/xxhash/v2"

// fullGranule is the number of keys at which a granule stops taking more, and
// passes every test. It bounds the memory for one huge value.
const fullGranule = 1 << 20

// A KeySet collects the distinct keys of one granule's values.
type KeySet struct {
	window window
	digest xxhash.Digest
	keys   []uint64
	slots  []int32 // a hash table of places in keys, counted from 1
}

// NewKeySet returns an empty set of n-grams, or with a gram of 0 of whole values.
func NewKeySet(gram int) *KeySet {
	s := &KeySet{window: window{gram: gram}, slots: make([]int32, 256)}
	s.digest.Reset()
	return s
}

// Write takes the next piece of a value.
func (s *KeySet) Write(piece string) {
	if s.window.gram == 0 {
		_, _ = s.digest.WriteString(piece) // it never fails
		return
	}
	for i := range len(piece) {
		if s.window.push(piece[i]) {
			s.add(s.window.key())
		}
	}
}

// EndValue ends the value whose pieces were written.
func (s *KeySet) EndValue() {
	if s.window.filled = 0; s.window.gram == 0 {
		s.add(s.digest.Sum64())
		s.digest.Reset()
	}
}

// Len returns the number of keys.
func (s *KeySet) Len() int { return len(s.keys) }

// Has reports whether some value has the key.
func (s *KeySet) Has(key uint64) bool { return *s.slot(key) != 0 || s.full() }

// Reset empties the set.
func (s *KeySet) Reset() {
	const oversized = 64 // times the keys, so that clearing it would take longer than filling it
	if len(s.slots) > oversized*max(len(s.keys), 256) {
		s.slots = s.slots[:256]
	}
	clear(s.slots)
	s.keys = s.keys[:0]
}

func (s *KeySet) full() bool { return len(s.keys) == fullGranule }

func (s *KeySet) slot(key uint64) *int32 {
	for at := rowOf(key, len(s.slots)); ; at = (at + 1) & (len(s.slots) - 1) {
		if place := s.slots[at]; place == 0 || s.keys[place-1] == key {
			return &s.slots[at]
		}
	}
}

func (s *KeySet) add(key uint64) {
	slot := s.slot(key)
	if *slot != 0 || s.full() {
		return
	}
	s.keys = append(s.keys, key)
	if *slot = int32(len(s.keys)); 2*len(s.keys) > len(s.slots) {
		s.slots = make([]int32, 4*len(s.slots))
		for i, key := range s.keys {
			*s.slot(key) = int32(i + 1)
		}
	}
}
