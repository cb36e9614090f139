package numlist

import "math/bits"

// A coder is a binary range coder that runs in either direction, so that one
// description of the format serves both. Each method takes the value to write,
// which a reader ignores, and returns the value written or read.
type coder struct {
	reading bool
	data    []byte // written so far, or left to read
	span    uint32
	low     uint64   // for a reader, how far the code lies above the low end
	longer  [4]sizes // for the lengths of large integers
}

// An odds is the chance of a 0 bit less a half, in 4096ths in its high 12 bits,
// and in the low 4 how often it has been used. The zero odds are even.
type odds int16

// rates are the shares, in 256ths, by which odds move after so many uses.
var rates = [16]int32{100, 72, 54, 43, 36, 30, 26, 23, 20, 18, 16, 14, 12, 10, 8, 6}

// moved returns o moved towards a chance.
func (o odds) moved(target int32) odds {
	uses := int32(o) & 15
	return o + odds(((target-int32(o)>>4)*rates[uses]+128)>>8<<4+1-(uses+1)>>4)
}

const surest = 2044

func newReader(data []byte) coder {
	c := coder{reading: true, data: data, span: 1}
	for range 4 {
		c.shift()
	}
	c.span = 1<<32 - 1
	return c
}

func newWriter(dst []byte) coder { return coder{data: dst, span: 1<<32 - 1} }

// shift moves on by a byte. Past its end, the input is zeros.
func (c *coder) shift() {
	c.span <<= 8
	if c.reading {
		if c.low <<= 8; len(c.data) > 0 {
			c.low, c.data = c.low|uint64(c.data[0]), c.data[1:]
		}
		return
	}
	for i, carry := len(c.data)-1, c.low>>32 != 0; carry; i-- {
		c.data[i]++
		carry = c.data[i] == 0
	}
	c.data, c.low = append(c.data, byte(c.low>>24)), c.low&(1<<24-1)<<8
}

func (c *coder) finish() []byte {
	c.low = (c.low + 1<<24 - 1) &^ (1<<24 - 1)
	c.shift()
	return c.data
}

// bit codes x by the mean of two odds.
func (c *coder) bit(a, b *odds, x uint32) uint32 {
	p, q, span := *a, *b, c.span
	bound := span >> 13 * uint32(int32(p)>>4+int32(q)>>4+4096)
	if c.reading {
		x = uint32((uint64(bound) - 1 - c.low) >> 63)
		c.low -= uint64(bound & -x)
	} else {
		c.low += uint64(bound & -x)
	}
	target := surest - int32(2*surest&-x)
	*a, *b, c.span = p.moved(target), q.moved(target), bound+(span-2*bound)&-x
	for c.span < 1<<24 {
		c.shift()
	}
	return x
}

func (c *coder) flag(a, b *odds, x bool) bool { return c.bit(a, b, count(x)) != 0 }

func count(x bool) uint32 {
	if x {
		return 1
	}
	return 0
}

// tree codes the low n bits of x, the highest first, each by those before it.
func (c *coder) tree(a, b []odds, n int, x uint32) uint32 {
	node := uint32(1)
	for i := n - 1; i >= 0; i-- {
		node = node<<1 | c.bit(&a[node], &b[node], x>>i&1)
	}
	return node - 1<<n
}

// raw codes the low n bits of x at even odds.
func (c *coder) raw(n int, x uint64) (out uint64) {
	for n > 0 {
		step := min(n, 12)
		n -= step
		c.span >>= step
		part := x >> n & (1<<step - 1)
		if c.reading {
			part = uint64(min(uint32(c.low)/c.span, 1<<step-1))
			c.low -= part * uint64(c.span)
		} else {
			c.low += part * uint64(c.span)
		}
		out = out<<step | part
		for c.span < 1<<24 {
			c.shift()
		}
	}
	return out
}

// sizes has the odds of an integer in one context.
type sizes struct {
	zero, one, sign, long odds
	length                [16]odds
	small                 [32]odds
}

// size codes x as its length in bits and then the bits, of which only those of a small x have odds.
func (c *coder) size(a, b *sizes, x uint64) uint64 {
	const smallBits, escape = 5, 15
	if c.flag(&a.zero, &b.zero, x == 0) {
		return 0
	}
	if c.flag(&a.one, &b.one, x == 1) {
		return 1
	}
	n, left := uint32(1), uint32(bits.Len64(x)-2)
	for level := 0; ; level++ {
		part := c.tree(a.length[:], b.length[:], 4, min(left, escape))
		if n, left = n+part, left-part; part < escape || level == 4 {
			break
		}
		a, b = &c.longer[level], &c.longer[level]
	}
	n = min(n, 62)
	if n < smallBits {
		return 1<<n | uint64(c.tree(a.small[1<<n:], b.small[1<<n:], int(n), uint32(x)))
	}
	top := uint64(2 | c.bit(&a.long, &b.long, uint32(x>>(n-1)&1)))
	return top<<(n-1) | c.raw(int(n-1), x)
}

func (c *coder) signed(a, b *sizes, x int64) int64 {
	size := int64(c.size(a, b, magnitude(x)))
	if size != 0 && c.flag(&a.sign, &b.sign, x < 0) {
		return -size
	}
	return size
}

func magnitude(x int64) uint64 { return uint64(max(x, -x)) }
