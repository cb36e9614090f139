package wire

import (
	"hash/crc32"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/store/internal/fault"
)

// The sizes from which a record is worth waking a compressor for, and a thorough one.
const minCompressed, minThorough = 256, 16 << 10

// Checksum returns the CRC-32 (IEEE) of b.
func Checksum(b []byte) uint32 { return crc32.ChecksumIEEE(b) }

// Compress returns a record as its codec, its size and its compressed bytes.
// Each of its sections gets entropy tables of its own.
func Compress(sections ...Writer) ([]byte, error) {
	var record []byte
	var cuts []int
	for _, section := range sections {
		record = append(record, section...)
		cuts = append(cuts, len(record))
	}
	id, body := codec.Raw, record
	if len(record) >= minCompressed {
		level := codec.ZstdFast
		if len(record) >= minThorough {
			level = codec.Zstd
		}
		packed, err := level.CompressParts(nil, record, cuts)
		if err != nil {
			return nil, err
		}
		if len(packed) < len(record) {
			id, body = level, packed
		}
	}
	var w Writer
	w.Int(int(id))
	w.Int(len(record))
	return append(w, body...), nil
}

// Decompress is the inverse of Compress. The caller has checked the checksum.
func Decompress(stored []byte, name string) ([]byte, error) {
	r := NewReader(stored)
	id, size := codec.ID(r.Below(256)), r.Int()
	if r.Require(id.Valid()) {
		if record, err := id.Decompress(r.rest(), size); err == nil {
			return record, nil
		}
	}
	return nil, fault.Damaged(name + " does not decompress")
}
