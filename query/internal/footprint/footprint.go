package footprint

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/pathmatch"
)

// Access says how a query reads a container.
type Access uint8

// The kinds of access, from the most costly to the least.
const (
	// Scan may read all of it.
	Scan Access = iota
	// Lookup searches it for a value that is equal to a constant or variable.
	Lookup
	// Fetch reads it only at nodes that an earlier test or position selected.
	Fetch
)

// A Touch is a container that a query may read.
type Touch struct {
	Path   structure.PathID
	Access Access
}

// A Footprint gathers the containers that a plan may read. Its methods are the
// words in which operators declare their reads.
type Footprint struct {
	*pathmatch.Matcher
	touched map[structure.PathID]Access
	read    map[structure.PathID]Access // paths whose string values are accounted for
}

// New returns an empty footprint over the matcher's summary.
func New(m *pathmatch.Matcher) *Footprint {
	return &Footprint{m, make(map[structure.PathID]Access), make(map[structure.PathID]Access)}
}

// Touches returns what has been gathered, by path.
func (a *Footprint) Touches() []Touch {
	touches := make([]Touch, 0, len(a.touched))
	for path, access := range a.touched {
		touches = append(touches, Touch{path, access})
	}
	slices.SortFunc(touches, func(a, b Touch) int { return int(a.Path - b.Path) })
	return touches
}

// Documents is partial where there are several, since only some may be selected.
func (a *Footprint) Documents() Reach {
	return Reach{Paths: []structure.PathID{structure.Root}, Partial: a.Path(structure.Root).Count > 1}
}

// raise records an access unless a costlier one is known, and reports whether it did.
func raise(known map[structure.PathID]Access, p structure.PathID, access Access) bool {
	if old, ok := known[p]; ok && old <= access {
		return false
	}
	known[p] = access
	return true
}

// Instances counts the nodes on the paths of r.
func (a *Footprint) Instances(r Reach) (n int) {
	for _, p := range r.Paths {
		n += int(a.Path(p).Count)
	}
	return n
}
