package query

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// raise records an access unless a costlier one is known, and reports whether it did.
func raise(known map[structure.PathID]Access, p structure.PathID, access Access) bool {
	if old, ok := known[p]; ok && old <= access {
		return false
	}
	known[p] = access
	return true
}

// link accounts for going between p and its parent.
func (a *analysis) link(p structure.PathID, access Access) {
	if p != structure.Root && !a.summary.Linked(p) {
		raise(a.touched, a.path(p).Parent, access)
	}
}

func (a *analysis) links(r reach) {
	for _, p := range r.paths {
		a.link(p, r.access())
	}
}

// between accounts for going between paths of lower and their ancestors in upper.
func (a *analysis) between(upper, lower reach) {
	covered, done := a.atOrBelow(upper.has), make(map[structure.PathID]bool)
	for _, p := range lower.paths {
		for ; p != structure.Root && !done[p] && covered(a.path(p).Parent); p = a.path(p).Parent {
			done[p] = true
			a.link(p, lower.access())
		}
	}
}

// siblings accounts for ordering the paths of r that share a parent, and are
// both attributes or both children.
func (a *analysis) siblings(r reach) {
	type group struct {
		parent   structure.PathID
		children bool
	}
	seen := make(map[group]bool)
	for _, p := range r.paths {
		g := group{a.path(p).Parent, a.isChild(p)}
		if seen[g] {
			raise(a.touched, g.parent, r.access())
		}
		seen[g] = true
	}
}

// order accounts for a walker, which reads nothing above the point where all
// the paths meet unless it has to tell documents apart.
func (a *analysis) order(r reach) {
	if len(r.paths) == 0 {
		return
	}
	top, passed := r.paths[0], make(map[structure.PathID]bool)
	ways := reach{sparse: r.sparse}
	for _, p := range r.paths {
		for ; p != noPath && !passed[p]; p = a.path(p).Parent {
			passed[p], ways.paths = true, append(ways.paths, p)
		}
		if p != noPath {
			top = min(top, p)
		}
	}
	if a.documents().partial {
		top = structure.Root
	}
	a.siblings(ways)
	a.between(reach{paths: []structure.PathID{top}}, r)
}

// values accounts for reading string values.
func (a *analysis) values(r reach, access Access) {
	for _, p := range r.paths {
		a.value(p, access, r.access())
	}
}

func (a *analysis) value(p structure.PathID, access, around Access) {
	if !raise(a.read, p, access) {
		return
	}
	switch text, sole := a.textPath(p); {
	case a.path(p).Kind == structure.Space:
		raise(a.touched, a.path(p).Parent, around)
	case text == p:
		raise(a.touched, p, access)
	case sole && text != noPath:
		a.link(text, around)
		raise(a.touched, text, access)
	case !sole:
		raise(a.touched, p, around)
		for _, child := range a.path(p).Children {
			if kind := a.path(child).Kind; kind == structure.Element || kind == structure.Text {
				a.value(child, around, around)
			}
		}
	}
}

// subtrees accounts for writing nodes out with all that is in them.
func (a *analysis) subtrees(r reach) {
	for _, p := range slices.Concat(r.paths, a.pathsBelow(r.paths, anyPath)) {
		switch path := a.path(p); {
		case path.Kind == structure.Space:
			raise(a.touched, path.Parent, r.access())
		case path.Kind < structure.Space:
			raise(a.touched, p, r.access())
		}
	}
}

// declarations accounts for finding the namespaces in scope at elements.
func (a *analysis) declarations(r reach) {
	elements := slices.DeleteFunc(slices.Clone(r.paths), func(p structure.PathID) bool { return a.path(p).Kind != structure.Element })
	doubtful := a.pathsAbove(elements, func(p structure.PathID) bool {
		some := false
		for declaration := range declarationsOf(a.summary, p) {
			some = some || !a.summary.OnePerParent(declaration)
		}
		return some
	})
	for _, p := range doubtful {
		raise(a.touched, p, r.access())
	}
	a.between(reach{paths: doubtful}, reach{elements, true, r.sparse})
}

// prefixes accounts for finding which documents declare the automatic prefixes.
func (a *analysis) prefixes() {
	for _, step := range a.program.nameSteps() {
		if prefix := a.program.newNodeTest(step.Axis, step.Test).automatic; prefix != "" {
			a.between(a.documents(), reach{paths: a.binding(prefix).declarations})
		}
	}
}
