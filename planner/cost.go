package planner

import (
	"math"
	"time"

	"github.com/xcask/xcask/codec"
)

// What a block costs whatever its codec. Fit them with bench/fit.
const (
	openTime        = 12 * time.Microsecond // to find it and cache it
	openNanosByte   = 2.0                   // to check it and decode its columns
	blockEntryBytes = 24                    // its entry in the directory, with the bounds of a chunk that it cuts
	chunkEntryBytes = 3                     // and that of each chunk
)

// fetchShare is the part of a container, beyond one block, that a [Fetch] is
// taken to read: the selected nodes are few, but seldom just one. It is an
// assumption, for estimates of queries that have not been run.
const fetchShare = 0.05

// A SizedRead is one query's use of a container of the given decoded size.
type SizedRead struct {
	DecodedBytes int64
	Access       Access
}

// QueryTime predicts the time that one query spends decoding s, given the
// containers of s that it reads. It uses the Codec, BlockSize, Filters,
// DecodedBytes and Segments of s.
func QueryTime(s Subset, reads []SizedRead) time.Duration {
	var d demand
	for _, r := range reads {
		d.add(r.Access, float64(r.DecodedBytes))
	}
	l := layoutOf(float64(s.DecodedBytes), s.BlockSize, s.Segments)
	return l.decodeTime(s.Codec, l.blocksRead(d, s.Filters))
}

// A demand is what one query reads of one subset.
type demand struct {
	containers float64
	bytes      [Fetch + 1]float64 // decoded, by access
}

func (d *demand) add(a Access, bytes float64) {
	d.containers++
	d.bytes[a] += bytes
}

func (d *demand) merge(e demand) {
	d.containers += e.containers
	for a, bytes := range e.bytes {
		d.bytes[a] += bytes
	}
}

// A layout is a subset cut into blocks of equal decoded size, as many in each segment.
type layout struct{ blocks, size, segments float64 }

func layoutOf(decoded float64, blockSize, segments int) layout {
	n := float64(max(segments, 1))
	blocks := n * max(1, math.Ceil(decoded/n/float64(max(blockSize, 1))))
	return layout{blocks, decoded / blocks, n}
}

// uncut reports whether each segment has just one block.
func (l layout) uncut() bool { return l.blocks == l.segments }

// blocksRead predicts how many blocks a query decodes: in each segment that it
// enters, those that its containers start in, which may coincide, and those
// that they run on into.
func (l layout) blocksRead(d demand, filters bool) float64 {
	if d.containers == 0 {
		return 0
	}
	lookupShare := 1.0
	if filters {
		lookupShare = filterMisses
	}
	bytes := d.bytes[Scan] + lookupShare*d.bytes[Lookup] + fetchShare*d.bytes[Fetch]
	entered := 1.0
	if bytes > 0 {
		entered += (l.segments - 1) * bytes / (d.bytes[Scan] + d.bytes[Lookup] + d.bytes[Fetch])
	}
	if l.uncut() {
		return entered
	}
	each := l.blocks / l.segments
	starts := entered * each * d.containers / (each + d.containers - 1)
	return min(l.blocks, starts+bytes/l.size)
}

// filterMisses is the share of blocks that a filter fails to rule out: (1 - e^(-5/8))^5,
// for five probes and eight bits a value.
const filterMisses = 0.02

func (l layout) blockTime(c codec.ID) time.Duration {
	return c.DecompressTime(int(l.size)) + openTime + time.Duration(openNanosByte*l.size)
}

func (l layout) decodeTime(c codec.ID, blocks float64) time.Duration {
	if l.size == 0 {
		return 0
	}
	return duration(blocks * float64(l.blockTime(c)))
}

func (l layout) compressTime(c codec.ID) time.Duration {
	if l.size == 0 {
		return 0
	}
	return duration(l.blocks * float64(c.CompressTime(int(l.size))))
}

// duration converts nanoseconds, of which huge weights can make too many.
func duration(nanos float64) time.Duration { return time.Duration(min(nanos, 1<<62)) }
