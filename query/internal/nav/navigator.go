package nav

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Navigator moves sets of nodes over a source. Every node that it handles lies
// in a selected document. It serves one goroutine.
type Navigator struct {
	*xdm.Input
	selected nodeset.Set
	texts    [32]textMemo

	batch, bounds, spare []int32 // scratch of links.go
	text                 []byte  // scratch of values.go
}

// New returns a navigator on some documents.
func New(in *xdm.Input) *Navigator { return &Navigator{Input: in} }

// Selection returns the selected documents.
func (e *Navigator) Selection() nodeset.Set {
	if e.selected == nil && len(e.Docs) == int(e.Path(structure.Root).Count) {
		e.selected = nodeset.Of(e.Whole(structure.Root)) // spares sorting them
	} else if e.selected == nil {
		e.selected = nodeset.Of(nodeset.SortedRun(structure.Root, slices.Clone(e.Docs)))
	}
	return e.selected
}

// FirstSlice is how many nodes are tried first where a few may settle the answer.
func (e *Navigator) FirstSlice() int { return e.Small * e.Small }

// A PathTest picks paths of the summary.
type PathTest func(structure.PathID) bool

// IsChild reports whether the nodes of p lie on the child axis.
func (e *Navigator) IsChild(p structure.PathID) bool { return xdm.IsChild(e.Path(p).Kind) }

// AnyPath is the PathTest that all paths pass.
func AnyPath(structure.PathID) bool { return true }

// Remembered is for a test that is dear, and asked about one path many times.
func Remembered(test PathTest) PathTest {
	known := make(map[structure.PathID]bool)
	return func(p structure.PathID) bool {
		is, ok := known[p]
		if !ok {
			is = test(p)
			known[p] = is
		}
		return is
	}
}

// ParentOfAny picks the paths that have a wanted child.
func (e *Navigator) ParentOfAny(wanted PathTest) PathTest {
	return Remembered(func(p structure.PathID) bool { return slices.ContainsFunc(e.Path(p).Children, wanted) })
}

// AtOrBelow picks the wanted paths and all below them.
func (e *Navigator) AtOrBelow(wanted PathTest) PathTest {
	var test PathTest
	test = Remembered(func(p structure.PathID) bool { return wanted(p) || p != structure.Root && test(e.Path(p).Parent) })
	return test
}

// IsID reports whether p is an attribute that id() finds.
func (e *Navigator) IsID(p structure.PathID) bool { return e.Path(p).ID }

// OneDepth reports whether all nodes of s lie at the same depth.
func (e *Navigator) OneDepth(s nodeset.Set) bool {
	return !slices.ContainsFunc(s, func(r nodeset.Run) bool { return e.Path(r.Path).Depth != e.Path(s[0].Path).Depth })
}

// DepthSpread returns how many levels lie between the highest and the lowest node of s.
func (e *Navigator) DepthSpread(s nodeset.Set) int {
	least, most := int32(math.MaxInt32), int32(0)
	for _, r := range s {
		least, most = min(least, e.Path(r.Path).Depth), max(most, e.Path(r.Path).Depth)
	}
	return int(max(most-least, 0))
}

// Pick keeps the nodes that pass a test, one by one.
func (e *Navigator) Pick(s nodeset.Set, holds func(structure.Node) bool) nodeset.Set {
	return s.Narrow(func(r nodeset.Run) nodeset.Run { return e.PickRun(r, holds) })
}

// PickRun is Pick for one run.
func (e *Navigator) PickRun(r nodeset.Run, holds func(structure.Node) bool) nodeset.Run {
	var list []int32
	for i := range r.Len() {
		e.Spend(1)
		if n := r.Node(i); holds(n) {
			list = append(list, n.Ordinal)
		}
	}
	return nodeset.RunOf(r.Path, list)
}

// A holdingSource keeps what it last read on each path, be that in its cache or not.
type holdingSource interface{ LetGo() }

// LetGo says that the paths read so far are done with.
func (e *Navigator) LetGo() {
	if source, ok := e.Src.(holdingSource); ok {
		source.LetGo()
	}
}
