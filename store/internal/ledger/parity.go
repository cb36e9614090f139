package ledger

import (
	"crypto/subtle"
	"hash/crc32"
	"math/bits"
	"slices"
)

// SectorSize is the unit in which disks lose data.
const SectorSize = 4096

// A Parity is the XOR of bytes by their offset within a sector of the file. A
// lost sector takes one byte from each column, however many blobs lie in it. So
// one sector of parity serves a store of any size, and a write updates it from
// the blobs that come and go alone.
type Parity [SectorSize]byte

// Toggle adds the bytes that lie at an offset of the file, or takes them out again.
func (p *Parity) Toggle(offset int64, b []byte) {
	for column := p[offset%SectorSize:]; len(b) > 0; column = p[:] {
		b = b[subtle.XORBytes(column, column, b):]
	}
}

// stored returns the columns last to first. Wherever they are then put, a sector
// that they share with a blob holds only columns that the blob lacks in that sector.
func (p *Parity) stored() []byte {
	b := slices.Clone(p[:])
	slices.Reverse(b)
	return b
}

// A Patch is bytes to XOR into the file at an offset.
type Patch struct {
	Offset int64
	XOR    []byte
}

// Apply patches bytes that were read at an offset.
func (p Patch) Apply(b []byte, offset int64) {
	lo, hi := max(p.Offset, offset), min(p.Offset+int64(len(p.XOR)), offset+int64(len(b)))
	if lo < hi {
		part := b[lo-offset : hi-offset]
		subtle.XORBytes(part, part, p.XOR[lo-p.Offset:])
	}
}

// IsOneBit reports whether the patch flips a single bit.
func (p Patch) IsOneBit() bool {
	flipped := 0
	for _, b := range p.XOR {
		flipped += bits.OnesCount8(b)
	}
	return flipped == 1
}

// FindSector mends a blob whose damage lies within one sector. The receiver is
// the stored parity with all blobs taken out as they are now, which leaves the
// damage itself. Its place is where it makes up for the checksum that the blob has now.
func (p *Parity) FindSector(e Entry, now uint32) (Patch, bool) {
	// A CRC is linear: a change adds its own remainder, carried through the bytes after it.
	remainder := func(carried uint32, b []byte) uint32 { return ^Sum(^carried, b) }
	zeros, end := make([]byte, SectorSize), e.Offset+e.Size
	carry := func(r uint32, n int64) uint32 {
		for ; n > 0; n -= SectorSize {
			r = remainder(r, zeros[:min(n, SectorSize)])
		}
		return r
	}
	whole := carry(remainder(0, p[:]), end%SectorSize) // as if in the last whole sector
	for sector := (end - 1) / SectorSize * SectorSize; sector+SectorSize > e.Offset; sector -= SectorSize {
		lo, hi := max(sector, e.Offset), min(sector+SectorSize, end)
		change, effect := p[lo-sector:hi-sector], whole
		if len(change) < SectorSize {
			effect = carry(remainder(0, change), end-hi)
		} else {
			whole = carry(whole, SectorSize)
		}
		if effect == now^e.Checksum {
			return Patch{lo, change}, true
		}
	}
	return Patch{}, false
}

// FindBit returns the one flipped bit that explains why size bytes at an offset
// have a CRC-32 that is off by difference. The polynomial is one of package crc32's.
func FindBit(offset, size int64, difference, polynomial uint32) (Patch, bool) {
	table := crc32.MakeTable(polynomial)
	for bit := range 8 {
		effect := table[1<<bit]
		for at := size - 1; at >= 0; at-- {
			if effect == difference {
				return Patch{offset + at, []byte{1 << bit}}, true
			}
			effect = table[byte(effect)] ^ effect>>8
		}
	}
	return Patch{}, false
}
