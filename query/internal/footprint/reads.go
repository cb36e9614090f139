package footprint

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// link accounts for going between p and its parent.
func (a *Footprint) link(p structure.PathID, access Access) {
	if p != structure.Root && !a.Summary.Linked(p) {
		raise(a.touched, a.Path(p).Parent, access)
	}
}

// Links accounts for going between the paths of r and their parents.
func (a *Footprint) Links(r Reach) {
	for _, p := range r.Paths {
		a.link(p, r.Access())
	}
}

// between accounts for going between paths of lower and their ancestors in upper.
func (a *Footprint) between(upper, lower Reach) {
	covered, done := a.AtOrBelow(upper.has), make(map[structure.PathID]bool)
	for _, p := range lower.Paths {
		for ; p != structure.Root && !done[p] && covered(a.Path(p).Parent); p = a.Path(p).Parent {
			done[p] = true
			a.link(p, lower.Access())
		}
	}
}

// siblings accounts for ordering the paths of r that share a parent, and are
// both attributes or both children.
func (a *Footprint) siblings(r Reach) {
	type group struct {
		parent   structure.PathID
		children bool
	}
	seen := make(map[group]bool)
	for _, p := range r.Paths {
		g := group{a.Path(p).Parent, a.IsChild(p)}
		if seen[g] {
			raise(a.touched, g.parent, r.Access())
		}
		seen[g] = true
	}
}

// Order accounts for a walker, which reads nothing above the point where all
// the paths meet unless it has to tell documents apart.
func (a *Footprint) Order(r Reach) {
	if len(r.Paths) == 0 {
		return
	}
	if len(r.Paths) >= nav.ManyPaths {
		a.Ancestors(r)
		return
	}
	top, passed := r.Paths[0], make(map[structure.PathID]bool)
	ways := Reach{Sparse: r.Sparse}
	for _, p := range r.Paths {
		for ; p != xdm.NoPath && !passed[p]; p = a.Path(p).Parent {
			passed[p], ways.Paths = true, append(ways.Paths, p)
		}
		if p != xdm.NoPath {
			top = min(top, p)
		}
	}
	if a.Documents().Partial {
		top = structure.Root
	}
	a.siblings(ways)
	a.between(Reach{Paths: []structure.PathID{top}}, r)
}

// Values accounts for reading string values.
func (a *Footprint) Values(r Reach, access Access) {
	for _, p := range r.Paths {
		a.value(p, access, r.Access())
	}
}

func (a *Footprint) value(p structure.PathID, access, around Access) {
	if !raise(a.read, p, access) {
		return
	}
	switch text, sole := a.TextPath(p); {
	case a.Path(p).Kind == structure.Space:
		raise(a.touched, a.Path(p).Parent, around)
	case text == p:
		raise(a.touched, p, access)
	case sole && text != xdm.NoPath:
		a.link(text, around)
		raise(a.touched, text, access)
	case !sole:
		raise(a.touched, p, around)
		for _, child := range a.Path(p).Children {
			if kind := a.Path(child).Kind; kind == structure.Element || kind == structure.Text {
				a.value(child, around, around)
			}
		}
	}
}

// Subtrees accounts for writing nodes out with all that is in them.
func (a *Footprint) Subtrees(r Reach) {
	for _, p := range slices.Concat(r.Paths, a.PathsBelow(r.Paths, nav.AnyPath)) {
		switch path := a.Path(p); {
		case path.Kind == structure.Space:
			raise(a.touched, path.Parent, r.Access())
		case path.Kind < structure.Space:
			raise(a.touched, p, r.Access())
		}
	}
}

// Declarations accounts for finding the namespaces in scope at elements.
func (a *Footprint) Declarations(r Reach) {
	elements := slices.DeleteFunc(slices.Clone(r.Paths), func(p structure.PathID) bool { return a.Path(p).Kind != structure.Element })
	doubtful := a.PathsAbove(elements, func(p structure.PathID) bool {
		some := false
		for declaration := range xdm.DeclarationsOf(a.Summary, p) {
			some = some || !a.Summary.OnePerParent(declaration)
		}
		return some
	})
	for _, p := range doubtful {
		raise(a.touched, p, r.Access())
	}
	a.between(Reach{Paths: doubtful}, Reach{elements, true, r.Sparse})
}

// Move accounts for the structure that a step from ctx to found reads.
func (a *Footprint) Move(axis syntax.Axis, ctx, found Reach, n Want) Reach {
	switch axis {
	case syntax.Self:
	case syntax.Child, syntax.Attribute:
		if ctx.Partial || n > WantSet {
			a.Links(found)
		}
		if n == WantLists {
			a.siblings(found)
		}
	case syntax.Parent:
		a.Links(Reach{slices.DeleteFunc(slices.Clone(ctx.Paths), func(p structure.PathID) bool {
			return !found.has(a.Path(p).Parent)
		}), true, ctx.Sparse})
	case syntax.Descendant, syntax.DescendantOrSelf:
		if ctx.Partial || n > WantSet {
			a.between(ctx, found)
		}
	case syntax.Ancestor, syntax.AncestorOrSelf:
		a.between(found, ctx)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		both := Reach{a.PathsOn(axis, found.Paths, ctx.has), true, ctx.Sparse}.With(found)
		a.Links(both)
		a.siblings(both)
	default:
		found.Sparse = false
	}
	crossesLevels := !ir.KeepsLevel(axis) && (n == WantLists || axis == syntax.Following || axis == syntax.Preceding)
	if crossesLevels {
		a.Order(ctx.With(found))
	}
	found.Partial = found.Partial || !axis.Downward()
	return found
}

// Prefix accounts for finding which documents declare an automatic prefix.
func (a *Footprint) Prefix(prefix string) {
	a.between(a.Documents(), Reach{Paths: a.Binding(prefix).Declarations})
}

// Walked accounts for going over nodes one at a time, which may read the structure
// of each and of all its ancestors.
func (a *Footprint) Walked(r Reach) {
	a.Ancestors(r)
	for _, p := range r.Paths {
		if a.Path(p).Kind.HasStructure() {
			raise(a.touched, p, r.Access())
		}
	}
}

// Lookup accounts for searching string values for some that are known beforehand.
func (a *Footprint) Lookup(r Reach) { a.Values(r, max(Lookup, r.Access())) }

// Ancestors accounts for going through the children of all ancestors.
func (a *Footprint) Ancestors(r Reach) {
	for _, p := range a.PathsAbove(r.Paths, nav.AnyPath) {
		raise(a.touched, p, r.Access())
	}
}
