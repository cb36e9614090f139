package column

import (
	"sync"
	"sync/atomic"
)

// The constant encoding is a column of one value, which all the rows have.

func (e *Encoder) constant(value string) {
	e.tag(encConstant)
	e.text(append(e.strings.take(1)[:0], value))
}

func (d *Decoder) constant(n int) form {
	entry := d.column(1)
	if entry == nil {
		return nil
	}
	return &constant{entry: entry, value: entry.At(0), n: n, memory: d.Memory}
}

type constant struct {
	entry  *Values
	value  string
	n      int
	memory *atomic.Int64
	once   sync.Once
	zeros  []uint32
}

func (c *constant) at(int) string                     { return c.value }
func (c *constant) appendAt(dst []byte, _ int) []byte { return append(dst, c.value...) }
func (c *constant) number(int) float64                { return ParseNumber(c.value) }

func (c *constant) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if !t.Holds(c.value) {
		return dst
	}
	return selectAll(dst, base+int32(lo), hi-lo)
}

func (c *constant) expand() (*Values, []uint32) {
	c.once.Do(func() { c.zeros = keep[uint32](c.memory, c.n) })
	return c.entry, c.zeros
}
