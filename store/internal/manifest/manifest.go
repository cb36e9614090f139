// Package manifest defines the one record that changes: the list of volumes,
// the plan and the workload. Replacing it is what makes a write happen.
package manifest

import (
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/disk"
)

// A Manifest is a whole state of the store.
type Manifest struct {
	Version  int // of the format that it was read from; Encode writes the newest
	NextBlob disk.BlobID
	Plan     Plan
	Workload []Query
	Volumes  []Volume // oldest first
}

// A SubsetID names a subset for as long as any block belongs to it. It is never 0.
type SubsetID int32

// A Plan says how each subset is stored. Which containers it has follows from
// the segment directories, so that no path is spelled twice.
type Plan struct {
	Profile    planner.Profile
	Subsets    []Subset
	NextSubset SubsetID
	// Spare takes new containers that are too small to plan. It is 0 until needed.
	Spare SubsetID

	// What the plan was made for, to tell when it is out of date.
	Input      int64
	Shares     []Share
	Deliberate bool // the user asked for it, so only the user replaces it

	Tuning Tuning
}

// A Subset is the settings for a group of containers.
type Subset struct {
	ID        SubsetID
	Codec     codec.ID
	BlockSize int
	Filters   bool
	// Dictionary bounds the bytes of a dictionary that the blocks of a segment
	// share. A segment has one only where a trial shows a gain.
	Dictionary int
	// Table stores values that recur in several blocks once, where a segment has enough of them.
	Table bool
	// Records cuts the containers at the same records, whose chunks share a block.
	Records bool
	// TryRecords does so for its containers of text, in the segments that it makes smaller.
	TryRecords bool
}

// A Share is one query's part of the weight of a workload.
type Share struct {
	Query uint32 // checksum of its text
	Part  float64
	Cost  Cost // as measured on the plan; zero if it was not
}

// A Ref locates a compressed record within a blob.
type Ref struct {
	Blob         disk.BlobID
	Offset, Size int
	Checksum     uint32
}

// A Volume is documents that share a path summary.
type Volume struct {
	Format           int // version that wrote the summary and the catalog
	Summary, Catalog Ref
	Segments         []Segment
	Indexes          []IndexRef
	Documents        int
	First, Last      string // the least and the greatest name
	Input            int64  // original bytes of all its documents
	Full             bool   // it had no room for more, so merging gains nothing

	Removed      []int32 // ascending ordinals of documents that no longer count
	RemovedInput int64
}

// A Segment is a blob of blocks, followed by their directory.
type Segment struct {
	Format    int // version that wrote it
	Directory Ref
	Blocks    int
	Decoded   int64
	Subsets   []SubsetID // that have a block here, ascending
	Shared    []SharedBlob
}

// A SharedBlob has a dictionary or a value table that several segments may use,
// in any volume. It stays for as long as one does.
type SharedBlob struct {
	ID   disk.BlobID
	Size int // 0 in a segment that borrows from it
}

// New returns the manifest of an empty store.
func New() *Manifest { return &Manifest{Version: Version, NextBlob: 1, Plan: Plan{NextSubset: 1}} }

// Clone returns a copy of the newest version, in which fields and list entries
// can be replaced. The lists inside a volume stay shared.
func (m *Manifest) Clone() *Manifest {
	c := *m
	c.Version = Version
	c.Plan.Subsets, c.Workload, c.Volumes = slices.Clone(m.Plan.Subsets), slices.Clone(m.Workload), slices.Clone(m.Volumes)
	return &c
}

// NewBlob hands out a blob ID.
func (m *Manifest) NewBlob() disk.BlobID {
	m.NextBlob++
	return m.NextBlob - 1
}

// Input returns the original size of the documents that count.
func (m *Manifest) Input() (n int64) {
	for i := range m.Volumes {
		n += m.Volumes[i].LiveInput()
	}
	return n
}

// Totals counts the segments, their blocks, and the decoded bytes of those.
func (m *Manifest) Totals() (segments, blocks int, decoded int64) {
	for i := range m.Volumes {
		for _, s := range m.Volumes[i].Segments {
			segments, blocks, decoded = segments+1, blocks+s.Blocks, decoded+s.Decoded
		}
	}
	return segments, blocks, decoded
}

// Prune drops the volumes without documents, and the subsets without blocks.
func (m *Manifest) Prune() {
	m.Volumes = slices.DeleteFunc(m.Volumes, func(v Volume) bool { return v.Live() == 0 })
	used := map[SubsetID]bool{}
	for i := range m.Volumes {
		for _, segment := range m.Volumes[i].Segments {
			for _, id := range segment.Subsets {
				used[id] = true
			}
		}
	}
	m.Plan.Subsets = slices.DeleteFunc(m.Plan.Subsets, func(s Subset) bool { return !used[s.ID] })
	if !used[m.Plan.Spare] {
		m.Plan.Spare = 0
	}
}

// Add gives s an ID, and adds it to the plan.
func (p *Plan) Add(s Subset) Subset {
	s.ID = p.NextSubset
	p.NextSubset++
	p.Subsets = append(p.Subsets, s)
	return s
}

// Index returns the place of a subset in Subsets, which ascend by ID.
func (p *Plan) Index(id SubsetID) (int, bool) {
	return slices.BinarySearchFunc(p.Subsets, id, func(s Subset, id SubsetID) int { return int(s.ID - id) })
}

// Live returns the number of documents that count.
func (v *Volume) Live() int { return v.Documents - len(v.Removed) }

// LiveInput returns their original size.
func (v *Volume) LiveInput() int64 { return v.Input - v.RemovedInput }

// IsRemoved reports whether a document no longer counts.
func (v *Volume) IsRemoved(document int32) bool {
	_, found := slices.BinarySearch(v.Removed, document)
	return found
}

// Remove marks documents, whose original size together is input, as removed.
func (v *Volume) Remove(documents []int32, input int64) {
	v.Removed, v.RemovedInput = slices.Concat(v.Removed, documents), v.RemovedInput+input
	slices.Sort(v.Removed)
}

// Blobs lists the blobs that hold the volume. Other volumes may list some of them too.
func (v *Volume) Blobs() []disk.BlobID {
	blobs := []disk.BlobID{v.Summary.Blob}
	for _, s := range v.Segments {
		blobs = append(blobs, s.Directory.Blob)
		for _, shared := range s.Shared {
			if !slices.Contains(blobs, shared.ID) {
				blobs = append(blobs, shared.ID)
			}
		}
	}
	for _, x := range v.Indexes {
		blobs = append(blobs, x.Head.Blob)
	}
	return blobs
}

// Stored returns the size of those blobs, but for the borrowed ones.
func (v *Volume) Stored() int64 {
	n := int64(v.Summary.Size + v.Catalog.Size)
	for _, s := range v.Segments {
		n += int64(s.Directory.Offset + s.Directory.Size)
		for _, shared := range s.Shared {
			n += int64(shared.Size)
		}
	}
	for _, x := range v.Indexes {
		n += x.Stored()
	}
	return n
}
