package xqexec

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// inSlices streams a path like //row[test]/a from the root of a large document, and tests
// one slice of the rows at a time. Otherwise the rows that pass would be listed first, in
// memory that grows with the input. It reports whether the path is of that kind.
func (s *scan) inSlices(input xdm.Sequence, sink Sink) (more, done bool) {
	e, steps := s.engine, s.plan.Steps
	size := 8 * e.Small * e.FirstSlice()
	at := slices.IndexFunc(steps, func(step ir.Step) bool { return step.Filter != nil || step.Stages != nil })
	if at < 0 || input.Len() != 1 || s.plan.Args[0].Op != ir.OpContext || steps[at].Stages != nil ||
		slices.ContainsFunc(steps, func(step ir.Step) bool { return !step.Local() }) {
		return false, false
	}
	n, stored := s.storedNode(input.First())
	if !stored || e.Path(n.Path).Count > 1 {
		return false, false
	}
	paths, _ := s.pathsOf(n.Path, at+1)
	if len(paths) != 1 || int(e.Path(paths[0]).Count) <= 2*size {
		return false, false
	}
	rows, rest := e.Whole(paths[0]), ir.Path(ir.Context(), steps[at+1:]...)
	for lo := 0; lo < rows.Len(); lo += size {
		passed := e.Filter(steps[at].Filter, nodeset.Set{rows.Slice(lo, min(lo+size, rows.Len()))})
		if !s.each(s.fromSet(e.Nodes(rest, passed)), sink) {
			return false, true
		}
	}
	return true, true
}
