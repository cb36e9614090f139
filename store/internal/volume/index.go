package volume

import (
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
)

// An Index is a volume's summary and segment directories, put together.
// It is safe for concurrent use.
type Index struct {
	*structure.Outline

	directories []directory
	containers  []atomic.Pointer[container] // by path
	filled      sync.Once                   // the Chunks of all blocks
	successors  []structure.PathID
	borrowed    []*Block
	// lengths has the values or tokens of each container, and opens the instances that those begin.
	lengths, opens []int32
}

// A Block is an entry of a segment's directory.
type Block struct {
	manifest.Ref
	Subset  manifest.SubsetID
	Codec   codec.ID
	Decoded int
	Segment int
	// Chunks is empty if the block is a dictionary, or a part of a value table.
	// [Index.Segments] fills it in.
	Chunks []Chunk

	firstEntry, entries int32 // of its chunks, in its directory
	dictionary          *Block
	table               *table
	values              int // in a part of a table
	overhead            int // its share of the stored bytes of its subset's dictionary and table
}

// A Chunk is one container's run of values within a block.
type Chunk struct {
	Block *Block
	Index int // within the block
	Path  structure.PathID

	First, Count int32 // values, or tokens of a structure stream
	Size         int   // about its part of the block's decoded bytes

	tally  structure.Tally // of a structure stream
	bounds []byte
	filter manifest.Ref // of size 0 if there is none
}

// FilterSize returns the size of the chunk's Bloom filter, or 0.
func (c *Chunk) FilterSize() int64 { return int64(c.filter.Size) }

func (c *Chunk) filtered() bool { return c.filter.Size > 0 }

// Stored estimates the chunk's part of the block's stored bytes.
func (c *Chunk) Stored() int64 {
	return int64(c.Block.Size+c.Block.overhead) * int64(c.Size) / int64(max(c.Block.Decoded, 1))
}

func (v *Volume) readIndex(entry *manifest.Volume) (*Index, error) {
	record, err := v.record(entry.Summary, "a path summary")
	if err != nil {
		return nil, err
	}
	x, err := newIndex(record)
	if err != nil {
		return nil, err
	}
	for _, segment := range entry.Segments {
		record, err := v.record(segment.Directory, "a segment's directory")
		if err != nil {
			return nil, err
		}
		if err := x.addSegment(record, &segment); err != nil {
			return nil, err
		}
	}
	if !x.complete() || int(x.Paths[structure.Root].Count) != entry.Documents {
		return nil, fault.Damaged("a volume's directories do not add up")
	}
	return x, nil
}

// newIndex starts an index from the record of a summary.
func newIndex(record []byte) (*Index, error) {
	s, stepOf, err := decodeSummary(record)
	if err != nil {
		return nil, err
	}
	n := len(s.Paths)
	x := &Index{containers: make([]atomic.Pointer[container], n), successors: successors(s, stepOf), lengths: make([]int32, n), opens: make([]int32, n)}
	x.Outline = structure.OutlineOf(s, x.tallies)
	return x, nil
}

// complete reports whether every node that the structure lists is there.
func (x *Index) complete() bool {
	for p := range x.Paths {
		if path := &x.Paths[p]; path.Kind.HasValues() && x.lengths[p] != path.Count || path.Kind.HasStructure() && x.opens[p] != path.Count {
			return false
		}
	}
	return true
}

func (x *Index) tallies(p structure.PathID) []structure.Tally {
	tallies := make([]structure.Tally, 0, x.CountChunks(p))
	for i := range x.directories {
		for _, entry := range x.directories[i].entriesOf(p) {
			tallies = append(tallies, x.directories[i].tally(entry))
		}
	}
	return tallies
}

// CountSegments returns how many there are, without making their chunks as [Index.Segments] does.
func (x *Index) CountSegments() int { return len(x.directories) }

// Segments returns the blocks of each, without those that it borrows.
func (x *Index) Segments() [][]Block {
	x.filled.Do(func() {
		for p := range x.Paths {
			for _, c := range x.Chunks(structure.PathID(p)) {
				if c.Block.Chunks == nil {
					c.Block.Chunks = make([]Chunk, c.Block.entries)
				}
				c.Block.Chunks[c.Index] = *c
			}
		}
	})
	segments := make([][]Block, len(x.directories))
	for i := range segments {
		segments[i] = x.directories[i].blocks
	}
	return segments
}

// Length returns the number of values, or tokens, in the container of p.
func (x *Index) Length(p structure.PathID) int32 { return x.lengths[p] }
