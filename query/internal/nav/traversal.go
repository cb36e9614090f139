package nav

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A role says what a path has for a walk to some targets.
type role uint8

const (
	hasTargets role = 1 << iota
	leadsToTargets
)

// rolesFor returns the role of each path, and how many entries a walk over everything would pass.
func (e *Navigator) rolesFor(targets nodeset.Set) (roles []role, entries int) {
	roles = make([]role, len(e.Summary.Paths))
	for _, r := range targets {
		roles[r.Path] |= hasTargets
		for p := e.Path(r.Path).Parent; p != xdm.NoPath && roles[p]&leadsToTargets == 0; p = e.Path(p).Parent {
			roles[p] |= leadsToTargets
			for _, child := range e.Path(p).Children {
				entries += int(e.Path(child).Count)
			}
		}
	}
	return roles, entries
}

// ManyPaths is the number of paths from which a set may be put in order by a traversal,
// which reads the structure of all their ancestors.
const ManyPaths = 8

// A traversal goes through whole documents, and picks out the members of a set.
// Where those are dense and on many paths, that is quicker than a Walker's merging.
type traversal struct {
	*Navigator
	set     nodeset.Set
	roles   []role
	runs    []int32 // by path, the index in set
	ranks   []int   // by run, of the last node looked for
	pending []int32 // documents
	doc     int32
	open    []childList
	walk    func(structure.Node) *structure.Children // nil unless the source is a listingSource
}

// A listingSource reads child lists without the tables that ChildAt needs.
type listingSource interface {
	// NewLister returns a function that starts on the list of a node, and ends any other of its path.
	NewLister() func(structure.Node) *structure.Children
}

// A childList is the part of a node's child list that is still to come.
type childList struct {
	path    structure.PathID
	at, end int64
	rest    *structure.Children // in place of those
}

func (t *traversal) listOf(n structure.Node) childList {
	if t.walk != nil {
		return childList{rest: t.walk(n)}
	}
	at, end := t.Src.ChildSpan(n)
	return childList{path: n.Path, at: at, end: end}
}

func (t *traversal) take(l *childList) (n structure.Node, ok bool) {
	if l.rest != nil {
		n, kind := l.rest.Next()
		return n, kind != structure.Document
	}
	if l.at == l.end {
		return n, false
	}
	l.at++
	return t.Src.ChildAt(l.path, l.at-1), true
}

// newTraversal returns nil if s is better merged.
func (e *Navigator) newTraversal(s nodeset.Set) *traversal {
	if len(s) < ManyPaths || s.Len() <= e.FirstSlice() {
		return nil
	}
	roles, entries := e.rolesFor(s)
	if entries > entriesPerInterval*s.Len() {
		return nil
	}
	t := &traversal{Navigator: e, set: s, roles: roles, runs: make([]int32, len(roles)), ranks: make([]int, len(s)), pending: e.Docs}
	for i := range s {
		t.runs[s[i].Path] = int32(i)
	}
	if source, ok := e.Src.(listingSource); ok {
		t.walk = source.NewLister()
	}
	return t
}

func (t *traversal) next() (nodes nodeset.Run, doc int32, ok bool) {
	for {
		var n structure.Node
		switch top := len(t.open) - 1; {
		case top >= 0:
			if n, ok = t.take(&t.open[top]); !ok {
				t.open = t.open[:top]
				continue
			}
		case len(t.pending) == 0:
			return nodeset.Run{}, 0, false
		default:
			t.doc, t.pending = t.pending[0], t.pending[1:]
			n = xdm.DocumentAt(t.doc).Node
		}
		role := t.roles[n.Path]
		if t.Spend(0); role&leadsToTargets != 0 {
			t.open = append(t.open, t.listOf(n))
		}
		if role&hasTargets != 0 && t.has(n) {
			return nodeset.Single(n), t.doc, true
		}
	}
}

func (t *traversal) has(n structure.Node) bool {
	i := t.runs[n.Path]
	r := &t.set[i]
	t.ranks[i] = r.Rank(n.Ordinal, t.ranks[i])
	return t.ranks[i] < r.Len() && r.At(t.ranks[i]) == n.Ordinal
}
