package zstdopt

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// longMatch is the length from which a match is taken without weighing others.
	longMatch = 64
	// horizon bounds the positions that are weighed together.
	horizon = 2048
	// worthSearching is how much dearer the next position must be for this one to
	// be searched. On prose, 2 bits take a third less time than half a bit, for 1.3% of size.
	worthSearching = 2 * bit
)

// A node is the cheapest way found to a position: by a match, or by a literal if length is 0.
type node struct {
	match
	literals uint32 // since the last match
	repeats  repeats
}

// parse turns the text from one position up to another into sequences and literals.
func (e *encoder) parse(from, to int) {
	if e.nodes == nil {
		e.nodes, e.costs = make([]node, horizon+longMatch+2), make([]int32, horizon+longMatch+2)
	}
	for i, s := range searches {
		e.chains[i].insert(s, e.text, from, to)
	}
	e.prices.start(e.text[from:to])
	e.sequences, e.literals = e.sequences[:0], e.literals[:0]
	anchor := from // where the literals of the next sequence begin
	for at := from; at < to; {
		literals := uint32(at - anchor)
		matches := e.find(at, to, &e.repeats, literals)
		if len(matches) == 0 {
			at += 1 + int(literals>>8) // hurries through noise
			continue
		}
		e.nodes[0] = node{literals: literals, repeats: e.repeats}
		for _, n := range slices.Backward(e.cheapestPath(at, to, matches)) {
			if n.length == 0 {
				at++
				continue
			}
			e.emit(e.text[anchor:at], n.match)
			at += int(n.length)
			anchor = at
		}
		if e.prices.pending <= 0 {
			e.prices.refresh()
		}
	}
	e.literals = append(e.literals, e.text[anchor:to]...)
}

func (e *encoder) emit(literals []byte, m match) {
	s := sequence{uint32(len(literals)), m.length, m.offset}
	e.sequences, e.literals = append(e.sequences, s), append(e.literals, literals...)
	e.repeats = e.repeats.after(s.offset, s.literals)
	e.prices.note(s, literals)
}

// cheapestPath weighs the ways on from a position that has matches, up to the
// first place where they all meet. It returns the steps of the best, last first.
func (e *encoder) cheapestPath(start, end int, matches []match) []node {
	nodes, costs, p := e.nodes, e.costs, &e.prices
	costs[0] = p.runOf(nodes[0].literals)
	e.path = e.path[:0]
	at, reached := 0, 0
	for {
		if len(matches) > 0 {
			longest := matches[len(matches)-1]
			back := e.reachBack(start, at, longest)
			if longest.length+uint32(back) >= longMatch || at >= horizon {
				longest.length += uint32(back)
				e.path, at = append(e.path, node{match: longest}), at-back
				break
			}
			for ; reached < at+int(longest.length); reached++ {
				costs[reached+1] = math.MaxInt32
			}
			e.offer(at, minMatch, matches)
			if back > 0 {
				e.offer(at-back, max(uint32(back)+1, minMatch), []match{{longest.offset, longest.length + uint32(back)}})
			}
		}
		at++
		here, before := &nodes[at], &nodes[at-1]
		byLiteral := costs[at-1] + p.literal[e.text[start+at-1]] + p.runOf(before.literals+1) - p.runOf(before.literals)
		if byLiteral <= costs[at] {
			costs[at], *here = byLiteral, node{literals: before.literals + 1, repeats: before.repeats}
		} else {
			origin := &nodes[at-int(here.length)]
			here.literals, here.repeats = 0, origin.repeats.after(here.offset, origin.literals)
		}
		if at == reached {
			break
		}
		// Within a match the next position costs next to nothing more, and has this one's matches too.
		if matches = nil; costs[at+1] > costs[at]+worthSearching {
			matches = e.find(start+at, end, &here.repeats, here.literals)
		}
	}
	for ; at > 0; at -= max(int(nodes[at].length), 1) {
		e.path = append(e.path, nodes[at])
	}
	return e.path
}

// offer notes the positions that matches from a node reach more cheaply than any way before.
func (e *encoder) offer(at int, length uint32, matches []match) {
	nodes, costs, p := e.nodes[at:], e.costs[at:], &e.prices
	// A sequence is charged a little more than its bits, as decoding takes its time by them.
	base := costs[0] + p.run[0] + bit/4
	for _, m := range matches {
		width := bits.Len32(m.offset) - 1
		cost := base + p.symbol[offsetField][width] + int32(width)*bit
		for ; length <= m.length; length++ {
			if total := cost + p.length[length]; total < costs[length] {
				costs[length], nodes[length].match = total, match{m.offset, length}
			}
		}
	}
}

// reachBack returns by how many bytes a match could begin earlier, at a position that was passed over.
func (e *encoder) reachBack(start, at int, m match) (n int) {
	if m.offset <= 3 {
		return 0
	}
	from := start + at - int(m.offset-3)
	for n < min(at, from) && e.text[from-n-1] == e.text[start+at-n-1] {
		n++
	}
	return n
}
