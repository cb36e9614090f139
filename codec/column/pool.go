package column

import "slices"

// A pool indexes the text of a block's chunks, for later ones to copy.
type pool struct {
	shelves []shelf
	indexed int     // shelves that the index covers
	index   table   // of distinct values
	places  []place // the latest of each
}

// A shelf is a column that may be copied from.
type shelf struct {
	address
	values []string
}

// An offer is a column of the chunk being written.
type offer struct {
	column int
	values []string
}

// A place is a row of a shelf.
type place struct{ shelf, row int }

const (
	minCopied = 3  // length of the shortest value that a copy may start at
	minRun    = 10 // bytes that repay a jump
)

func (p *pool) reset() {
	clear(p.shelves)
	p.shelves, p.indexed, p.places = p.shelves[:0], 0, p.places[:0]
	p.index.reset(0)
}

func (p *pool) admit(chunk int, offers []offer) {
	for _, o := range offers {
		p.shelves = append(p.shelves, shelf{address{chunk, o.column}, slices.Clone(o.values)})
	}
}

func (p *pool) value(number int) string {
	at := p.places[number]
	return p.shelves[at.shelf].values[at.row]
}

// update indexes new shelves. It is put off, as a block's last are never searched.
func (p *pool) update() {
	for ; p.indexed < len(p.shelves); p.indexed++ {
		for row, v := range p.shelves[p.indexed].values {
			if len(v) < minCopied {
				continue
			}
			if number := p.index.intern(v, p.value); number == len(p.places) {
				p.places = append(p.places, place{p.indexed, row})
			} else if p.places[number].shelf != p.indexed {
				p.places[number] = place{p.indexed, row}
			}
		}
	}
}

// hasSome reports whether the pool has any of a sample of values.
func (p *pool) hasSome(values []string) bool {
	p.update()
	return slices.ContainsFunc(spaced(values, 64), func(v string) bool { return p.index.find(v, p.value) >= 0 })
}

func (p *pool) holds(at place, v string) bool {
	values := p.shelves[at.shelf].values
	return at.row < len(values) && values[at.row] == v
}

// findWorthwhile finds the first of values, if it and those that follow it
// there are long enough to repay saying where.
func (p *pool) findWorthwhile(values []string) (place, bool) {
	number := p.index.find(values[0], p.value)
	if number < 0 {
		return place{}, false
	}
	at, length := p.places[number], 0
	for i := 0; i < len(values) && p.holds(place{at.shelf, at.row + i}, values[i]); i++ {
		if length += len(values[i]) + 1; length >= minRun {
			return at, true
		}
	}
	return place{}, false
}
