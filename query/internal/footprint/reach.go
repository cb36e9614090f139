package footprint

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/pathmatch"
)

// A Reach is the paths that a set may have nodes on.
type Reach struct {
	Paths   []structure.PathID // ascending
	Partial bool               // it may lack some instances of them
	Sparse  bool               // because a test or position has selected it
}

func (r Reach) has(p structure.PathID) bool {
	_, ok := slices.BinarySearch(r.Paths, p)
	return ok
}

// With returns the reach of a union.
func (r Reach) With(other Reach) Reach {
	return Reach{pathmatch.SortedPaths(slices.Concat(r.Paths, other.Paths)), r.Partial || other.Partial, r.Sparse && other.Sparse}
}

// Selected returns the reach after a test or position has picked some nodes.
func (r Reach) Selected() Reach { return Reach{r.Paths, true, true} }

// IsDocuments reports whether r has document nodes and no others.
func (r Reach) IsDocuments() bool { return len(r.Paths) == 1 && r.Paths[0] == structure.Root }

// Access returns how the containers of r's nodes are read.
func (r Reach) Access() Access {
	if r.Sparse {
		return Fetch
	}
	return Scan
}

// A Want says how much the user of a node-set wants to know.
type Want uint8

// What may be wanted.
const (
	WantSet    Want = iota // which nodes it has
	WantOwners             // and from which context nodes they were reached
	WantLists              // and their order for each of those
)
