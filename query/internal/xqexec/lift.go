package xqexec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// A lifter takes a path out of the loop that asks for it node by node: it has the engine
// prepare it for a batch of that node's neighbours, and answers from there. A sort or a
// join may bring the nodes in any order, so a batch stays small only while they ascend.
type lifter struct {
	*Compiler
	scan    *ir.Scan
	local   bool // context nodes share little of the work
	batches map[structure.PathID]*batch
	last    *batch
	misses  int
}

type batch struct {
	nodeset.Run
	size     int
	relation nodeset.Relation
}

func (c *Compiler) newLifter(scan *ir.Scan) *lifter {
	return &lifter{Compiler: c, scan: scan, local: scan.Plan.Local(true), batches: map[structure.PathID]*batch{}}
}

// list returns what the path selects from n. That lasts until the next call.
func (l *lifter) list(n structure.Node) nodeset.List {
	if l.last == nil || l.last.Path != n.Path {
		l.last = l.batches[n.Path]
	}
	if b := l.last; b == nil || n.Ordinal < b.Lo || n.Ordinal >= b.Hi {
		if l.misses++; l.local || !l.isMany(l.misses) {
			l.prepareNear(n, b)
		} else {
			l.prepareAll(n)
		}
		l.last = l.batches[n.Path]
	}
	return l.last.relation(n)
}

func (l *lifter) prepareNear(n structure.Node, previous *batch) {
	e, size := l.engine, 1
	// A loop over a few selected nodes is to decode nothing for their neighbours.
	if previous != nil && l.misses > e.Small/2 {
		if size = 4 * previous.size; l.local && n.Ordinal >= previous.Hi {
			size = max(previous.size, min(size, 16*e.FirstSlice()))
		}
	}
	whole := e.Whole(n.Path)
	size = min(size, whole.Len())
	lo := int(n.Ordinal) / size * size
	b := &batch{Run: whole.Slice(lo, min(lo+size, whole.Len())), size: size}
	contexts := nodeset.Set{b.Run}
	if size > 1 {
		contexts = e.Within(contexts, e.Selection())
	}
	b.relation, _ = e.Relate(l.scan.Plan, contexts)
	l.batches[n.Path] = b
}

// prepareAll is for an axis such as following, whose cost hardly depends on the batch.
func (l *lifter) prepareAll(n structure.Node) {
	e := l.engine
	paths := Analyze(l.Module, e.Summary).vars[l.scan.Item].Paths
	if !slices.Contains(paths, n.Path) { // a field starts from other nodes than documents
		paths = e.Paths.PathsBelow([]structure.PathID{structure.Root}, func(p structure.PathID) bool { return e.Path(p).Kind == e.Path(n.Path).Kind })
		paths = append(paths, n.Path)
	}
	runs := make([]nodeset.Run, len(paths))
	for i, p := range paths {
		runs[i] = e.Whole(p)
	}
	relation, _ := e.Relate(l.scan.Plan, e.Within(nodeset.Of(runs...), e.Selection()))
	for _, p := range paths {
		l.batches[p] = &batch{Run: e.Whole(p), relation: relation}
	}
}
