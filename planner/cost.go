package planner

import "time"

// A SizedRead is one query's use of a container of the given decoded size.
type SizedRead struct {
	DecodedBytes int64
	Access       Access
}

// QueryTime predicts the time that one query spends decoding s, given the
// containers of s that it reads. It uses the Codec, BlockSize, Filters and
// DecodedBytes of s.
func QueryTime(s Subset, reads []SizedRead) time.Duration {
	size := max(1, min(int64(s.BlockSize), s.DecodedBytes))
	blocks := int64(0)
	for _, r := range reads {
		blocks++
		if r.Access == Scan || r.Access == Lookup && !s.Filters {
			blocks += r.DecodedBytes / size
		}
	}
	blocks = min(blocks, (s.DecodedBytes+size-1)/size)
	return time.Duration(blocks) * s.Codec.DecompressTime(int(size))
}
