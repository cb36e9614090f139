package planner

import (
	"fmt"
	"time"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
)

// Class says what a container holds.
type Class uint8

// The classes of container.
const (
	Values    Class = iota // attribute values, text, comments or instructions
	Structure              // the children of each element
	Side                   // spellings, which no query reads
)

// A Container describes the values under one path.
type Container struct {
	Name   string // the last step, "@id", or for text "title/text()"
	Parent int    // container of the parent path, or -1
	Class  Class
	Sample *column.List // some or all of the values, in order; nil for none
	Count  int64        // values in the whole store, at least Sample.Len()
	// Segments is how many segments the values lie in. Zero counts as one.
	Segments int
}

// Access says how a query reads a container.
type Access uint8

// The kinds of access.
const (
	Scan   Access = iota // all of it
	Lookup               // scanned for equality with a constant, so filters help
	Fetch                // only at the nodes that an earlier test selected
)

// A Read is one query's use of one container, given by its index.
type Read struct {
	Container int
	Access    Access
}

// A Query is an entry of the workload. Weights count relative to each other.
type Query struct {
	Weight float64
	Reads  []Read
}

// A Subset is a group of containers that are compressed together.
type Subset struct {
	Containers []int // in packing order
	Codec      codec.ID
	BlockSize  int  // target of a block's decoded bytes
	Filters    bool // on those of its containers that the workload looks up

	// Predictions, for the whole subset. Bytes includes filters and the
	// directory's entries for its blocks.
	Bytes, DecodedBytes          int64
	CompressTime, DecompressTime time.Duration
	Segments                     int // that it lies in; no block spans two
}

// A Plan puts every container in exactly one subset.
type Plan struct {
	Subsets      []Subset
	Bytes        int64
	CompressTime time.Duration
	// WorkloadTime is the sum over queries of weight times decode time, or
	// with no workload the time to decode everything.
	WorkloadTime time.Duration
	// Kept reports that the subsets are those of [Options.Current], because
	// nothing found was enough of a gain to rewrite them.
	Kept bool
}

// A BudgetError reports a time budget that no plan found can meet.
type BudgetError struct {
	Compress bool          // the budget is MaxCompress, not MaxDecompress
	Budget   time.Duration // what was asked for
	Least    time.Duration // the least that can be met
}

func (e *BudgetError) Error() string {
	name := "decompression"
	if e.Compress {
		name = "compression"
	}
	return fmt.Sprintf("no plan meets the %s budget of %v: the least that can be met is %v", name, e.Budget, e.Least)
}
