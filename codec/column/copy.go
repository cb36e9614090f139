package column

import (
	"bytes"
	"slices"
)

// The copy encoding takes values from earlier chunks of the block:
//
//	sources   uvarint, at most 255, then two uvarints for each: how many chunks
//	          back, and which column there, counting tags from 0
//	integers  the source of each value from 1, or 0 for a value of its own
//	integers  for each copied value, its row in the source minus the expected:
//	          one past the last row copied from there, at first 0
//	column    the values of its own, if any

// copies is the body of a copy column.
type copies struct {
	sources []address
	which   []int64
	steps   []int64
}

// An address is a column of the block.
type address struct{ chunk, column int }

// copyHead writes all but the column.
func (e *Encoder) copyHead(c *copies) {
	e.tag(encCopy)
	e.uvarint(len(c.sources))
	for _, source := range c.sources {
		e.source(len(e.generations) - source.chunk)
		e.uvarint(source.column)
	}
	e.ints(c.which)
	e.ints(c.steps)
}

// copyOr copies what it pays to copy of values, and has write deal with the
// rest. Either way later chunks may copy from them.
func (e *Encoder) copyOr(values []string, write func(values []string)) {
	if e.style == Quick {
		write(values)
		return
	}
	e.offers = append(e.offers, offer{e.columns, values})
	c, own := e.findCopies(values)
	if c == nil {
		write(values)
		return
	}
	if e.copyHead(c); len(own) > 0 {
		write(own)
	}
}

// findCopies matches values with the pool, and returns nil unless that pays.
func (e *Encoder) findCopies(values []string) (c *copies, own []string) {
	const headCost, sourceCost, jumpCost, minPercent = 32, 16, 8, 15 // costs in bytes of text
	if !e.pool.hasSome(values) {
		return nil, nil
	}
	c = &copies{which: e.numbers.take(len(values)), steps: e.numbers.take(len(values))[:0]}
	own = e.strings.take(len(values))[:0]
	var shelves, expected []int // by source
	source, gain := -1, 0
	for i, v := range values {
		row, cost := 0, 0
		if source >= 0 && e.pool.holds(place{shelves[source], expected[source]}, v) {
			row = expected[source]
		} else if at, ok := e.pool.findWorthwhile(values[i:]); ok && len(shelves) < maxParts-1 {
			if source = slices.Index(shelves, at.shelf); source < 0 {
				source, gain = len(shelves), gain-sourceCost
				shelves, expected = append(shelves, at.shelf), append(expected, 0)
				c.sources = append(c.sources, e.pool.shelves[at.shelf].address)
			}
			row, cost = at.row, jumpCost
		} else {
			c.which[i], own = 0, append(own, v)
			continue
		}
		c.which[i], c.steps = int64(source+1), append(c.steps, int64(row-expected[source]))
		expected[source] = row + 1
		gain += len(v) + 1 - cost
	}
	if gain < headCost+len(values)/2 || gain*100 < lengthOf(values)*minPercent {
		return nil, nil
	}
	return c, own
}

// mirror writes s as a copy of the rows in which its sibling has the same value.
func (e *Encoder) mirror(s, sibling series, back int) {
	n := len(s.codes)
	c := &copies{sources: []address{{len(e.generations) - back, 0}}, which: e.numbers.take(n), steps: e.numbers.take(n)[:0]}
	expected := 0
	for i := range n {
		if c.which[i] = 0; s.at(i) == sibling.at(i) {
			c.which[i], c.steps, expected = 1, append(c.steps, int64(i-expected)), i+1
		}
	}
	if len(c.steps) == 0 {
		e.column(s)
		return
	}
	if e.copyHead(c); len(c.steps) < n {
		e.column(e.partition(s, c.which, 2)[0])
	}
}

func (d *Decoder) copied(n int) form {
	g := &gather{parts: make([]*Values, 1+d.count(1, maxParts-1))}
	for p := 1; p < len(g.parts); p++ {
		chunk := d.source()
		if chunk == nil {
			return nil
		}
		g.parts[p] = chunk
		if column := d.count(0, len(chunk.nested)); column > 0 {
			g.parts[p] = chunk.nested[column-1]
		}
	}
	g.which = readCodes[uint8](d, n, len(g.parts))
	own := countZeros(g.which)
	// The steps go at the end of index, and are used up before it reaches them.
	g.index = keep[uint16](d.Memory, n)
	steps := g.index[own:]
	readInts(d, steps)
	if g.parts[0] = d.columnIfAny(own); d.err != nil {
		return nil
	}
	var expected [maxParts]uint16
	inPlace := len(g.parts) == 2 && own == 0 && g.parts[1].n == n
	for i, p := range g.which {
		row := expected[p]
		if p != 0 {
			row, steps = row+steps[0], steps[1:]
		}
		if int(row) >= g.parts[p].n {
			d.check(false, "copy")
			return nil
		}
		g.index[i], expected[p], inPlace = row, row+1, inPlace && int(row) == i
	}
	if inPlace {
		d.Memory.Add(-3 * int64(n))
		return g.parts[1].form
	}
	return g
}

func countZeros(b []byte) int { return bytes.Count(b, []byte{0}) }
