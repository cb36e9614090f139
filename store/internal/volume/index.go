package volume

import (
	"sort"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
)

// An Index is a volume's summary and segment directories, put together.
type Index struct {
	*structure.Outline
	Segments [][]Block  // the blocks of each, without those that it borrows
	Chunks   [][]*Chunk // by path, in order

	successors []structure.PathID
	borrowed   []*Block
}

// A Block is an entry of a segment's directory.
type Block struct {
	manifest.Ref
	Subset  manifest.SubsetID
	Codec   codec.ID
	Decoded int
	Segment int
	// Chunks is empty if the block is a dictionary, or a part of a value table.
	Chunks []Chunk

	dictionary *Block
	table      *table
	values     int // in a part of a table
	overhead   int // its share of the stored bytes of its subset's dictionary and table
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
	return &Index{Outline: structure.NewOutline(s), Chunks: make([][]*Chunk, len(s.Paths)), successors: successors(s, stepOf)}, nil
}

// complete reports whether every node that the structure lists is there.
func (x *Index) complete() bool {
	for p := range x.Paths {
		if x.Paths[p].Kind.HasValues() && x.Length(structure.PathID(p)) != x.Paths[p].Count {
			return false
		}
	}
	return x.Check() == nil
}

// Length returns the number of values, or tokens, in the container of p.
func (x *Index) Length(p structure.PathID) int32 {
	chunks := x.Chunks[p]
	if len(chunks) == 0 {
		return 0
	}
	last := chunks[len(chunks)-1]
	return last.First + last.Count
}

// between returns the chunks of p that have any of the values from lo up to hi.
func (x *Index) between(p structure.PathID, lo, hi int32) []*Chunk {
	chunks := x.Chunks[p]
	chunks = chunks[sort.Search(len(chunks), func(i int) bool { return chunks[i].First+chunks[i].Count > lo }):]
	return chunks[:sort.Search(len(chunks), func(i int) bool { return chunks[i].First >= hi })]
}
