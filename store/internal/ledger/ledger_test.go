package ledger

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func random(seed byte, n int) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// The ledger lies between two blobs, at every offset within a sector that a page can have.
func TestEverySectorAtEveryAlignment(t *testing.T) {
	for shift := 0; shift < SectorSize; shift += 64 {
		before, after := random(1, 2*SectorSize+shift), random(2, 3*SectorSize-7)
		l := &Ledger{Commit: 9, Parity: new(Parity), Entries: []Entry{
			{ID: 1, Offset: 1, Size: int64(len(before)), Checksum: Sum(0, before)},
			{ID: 2, Offset: 10000, Size: int64(len(after)), Checksum: Sum(0, after)},
		}}
		l.Entries[1].Offset = 1 + int64(len(before)+len(l.Encode())) + 2 // its number may grow by a byte
		l.Parity.Toggle(1, before)
		l.Parity.Toggle(l.Entries[1].Offset, after)
		file := slices.Concat([]byte{0}, before, l.Encode(), []byte{0, 0})[:l.Entries[1].Offset]
		file = append(file, after...)

		for lo := 0; lo < len(file); lo += SectorSize {
			damaged := bytes.Clone(file)
			clear(damaged[lo:min(lo+SectorSize, len(file))])
			found, err := Scan(bytes.NewReader(damaged), int64(len(damaged)))
			if err != nil || found == nil || !reflect.DeepEqual(found.Entries, l.Entries) {
				t.Fatalf("shift %d, sector at %d: found %v, %v", shift, lo, found, err)
			}
			for _, e := range l.Entries {
				found.Parity.Toggle(e.Offset, damaged[e.Offset:][:e.Size])
			}
			for _, e := range l.Entries {
				blob := damaged[e.Offset:][:e.Size]
				if p, ok := found.Parity.FindSector(e, Sum(0, blob)); ok && Sum(0, blob) != e.Checksum {
					p.Apply(blob, e.Offset)
				}
				if !bytes.Equal(blob, file[e.Offset:][:e.Size]) {
					t.Fatalf("shift %d, sector at %d: blob %d is not mended", shift, lo, e.ID)
				}
			}
		}
	}
}

func TestFindBit(t *testing.T) {
	data := random(3, 100)
	for _, polynomial := range []uint32{crc32.IEEE, crc32.Castagnoli} {
		table := crc32.MakeTable(polynomial)
		for bit := range 8 * len(data) {
			flipped := bytes.Clone(data)
			flipped[bit/8] ^= 1 << (bit % 8)
			p, _ := FindBit(7, int64(len(data)), crc32.Checksum(data, table)^crc32.Checksum(flipped, table), polynomial)
			if p.Apply(flipped, 7); !bytes.Equal(flipped, data) {
				t.Fatalf("bit %d was taken for %+v", bit, p)
			}
		}
	}
}

// FuzzList reads fields that no checksum has vetted.
func FuzzList(f *testing.F) {
	list := (&Ledger{Commit: 3, Entries: []Entry{{Inline: []byte("manifest")}, {ID: 4, Offset: 1057, Size: 300}}}).encodeList(alone)
	f.Add(list[len(Magic)+lengthSize : len(list)-checksumSize])
	f.Fuzz(func(t *testing.T, fields []byte) {
		if l, _ := decodeList(fields); l != nil && !reflect.DeepEqual(Decode(l.Encode()), l) {
			t.Errorf("%+v does not come back", l)
		}
	})
}
