package zstdopt

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A search follows one kind of hash chain.
type search struct {
	bytes                  int // that are hashed
	depth, dictionaryDepth int // candidates that are tried
}

// Short matches pay only when they are near, and long ones lie deep in a chain
// of short hashes, so each length has a chain of its own. On prose and path data
// a third chain gains 0.3% for a third more time.
var searches = [...]search{{4, 2, 1}, {8, 4, 4}}

const (
	// window bounds the distance of a match within the data, and so the memory of the chains.
	window = 2 << 20
	// lookahead is the bytes that hashing reads.
	lookahead = 8
)

func (s search) hash(text []byte, at int) uint64 {
	return binary.LittleEndian.Uint64(text[at:]) << ((64 - 8*s.bytes) & 63) * 0x9E3779B185EBCA87
}

// chains link each position to the last before it with the same hash. Positions
// are kept plus one, so that 0 is none.
type chains struct {
	heads, links []uint32
	shift        int
}

// reset makes room for the given number of positions. Further ones take the place of the oldest.
func (c *chains) reset(positions int) {
	width := bits.Len(uint(max(positions, 64) - 1))
	const maxHeadBits = 18 // larger tables miss the processor's cache
	c.shift = 64 - min(width+1, maxHeadBits)
	c.heads = slices.Grow(c.heads[:0], 1<<(64-c.shift))[:1<<(64-c.shift)]
	c.links = slices.Grow(c.links[:0], 1<<width)[:1<<width]
	clear(c.heads)
}

func (c *chains) insert(s search, text []byte, from, to int) {
	heads, links, shift := c.heads, c.links, c.shift&63
	for at := from; at < min(to, len(text)-lookahead); at++ {
		head := &heads[s.hash(text, at)>>shift]
		links[at&(len(links)-1)], *head = *head, uint32(at+1)
	}
}

// A finder finds the matches at a position.
type finder struct {
	text       []byte // the dictionary, then the data
	dictionary *Dictionary
	chains     [len(searches)]chains
	found      []match

	joined   []byte // memory for text
	joinedTo *Dictionary
}

// A match has its offset as in a [sequence].
type match struct{ offset, length uint32 }

// reset returns the position of src.
func (f *finder) reset(src []byte, d *Dictionary) int {
	for i := range f.chains {
		f.chains[i].reset(min(len(src), window))
	}
	if f.text, f.dictionary = src, d; d == nil {
		return 0
	}
	d.indexed.Do(d.index)
	if f.joinedTo != d {
		f.joined, f.joinedTo = append(f.joined[:0], d.text...), d
	}
	f.joined = append(f.joined[:len(d.text)], src...)
	f.text = f.joined
	return len(d.text)
}

// find returns matches that end by the given position, each longer than the one before.
func (f *finder) find(at, end int, r *repeats, literals uint32) []match {
	text, found, best := f.text[:end], f.found[:0], minMatch-1
	if at+4 > end {
		return nil
	}
	start := binary.LittleEndian.Uint32(text[at:])
	for code := uint32(1); code <= 3; code++ {
		distance := int(r.distance(code, literals))
		if distance == 0 || distance > at || (binary.LittleEndian.Uint32(text[at-distance:])^start)<<8 != 0 {
			continue
		}
		if n := sharedLength(text, at-distance, at); n > best {
			found, best = append(found, match{code, uint32(n)}), n
		}
	}
	if f.found = found; at >= len(f.text)-lookahead {
		return found
	}
	oldest := max(at-(window-maxPart), 0)
	for i := range searches {
		if best >= longMatch || i > 0 && best < searches[i-1].bytes {
			break
		}
		c := &f.chains[i]
		best = f.follow(text, at, c.links, int(c.links[at&(len(c.links)-1)]), oldest, searches[i].depth, best)
		if f.dictionary != nil {
			c = &f.dictionary.chains[i]
			best = f.follow(text, at, c.links, int(c.heads[searches[i].hash(f.text, at)>>(c.shift&63)]), 0, searches[i].dictionaryDepth, best)
		}
	}
	return f.found
}

// follow adds the matches longer than best along a chain, and returns the length of the longest.
func (f *finder) follow(text []byte, at int, links []uint32, next, oldest, depth, best int) int {
	for ; next > oldest && depth > 0 && at+best < len(text); depth-- {
		from := next - 1
		next = int(links[from&(len(links)-1)])
		if text[from+best] != text[at+best] {
			continue
		}
		if n := sharedLength(text, from, at); n > best {
			f.found, best = append(f.found, match{uint32(at-from) + 3, uint32(n)}), n
		}
	}
	return best
}

// sharedLength returns how many bytes are the same at two positions, of which a is the earlier.
func sharedLength(text []byte, a, b int) int {
	start := b
	for ; b+8 <= len(text); a, b = a+8, b+8 {
		if x := binary.LittleEndian.Uint64(text[a:]) ^ binary.LittleEndian.Uint64(text[b:]); x != 0 {
			return b - start + bits.TrailingZeros64(x)/8
		}
	}
	for ; b < len(text) && text[a] == text[b]; a++ {
		b++
	}
	return b - start
}
