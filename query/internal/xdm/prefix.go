package xdm

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/undeclared"
)

// DefaultPrefix stands for the default namespace of a document's root element.
const DefaultPrefix = "_"

// Declares reports whether a path is a declaration that gives an automatic prefix a meaning.
func Declares(step *structure.Step, prefix string) bool {
	if prefix == DefaultPrefix {
		prefix = ""
	}
	return step.Kind == structure.Declaration && step.Name == prefix && step.URI != "" && !undeclared.Is(step.URI, prefix)
}

// BindsTo reports whether an automatic prefix stands for the namespace of n, an element
// or attribute. The root element above n binds it, or else a declaration below that.
// A name that is written with it undeclared always matches.
func BindsTo(src Source, n structure.Node, prefix, uri string) bool {
	s := src.Summary()
	written := s.Paths[n.Path].Prefix() == prefix
	if undeclared.Is(uri, prefix) {
		return true
	}
	for s.Paths[n.Path].Depth > 1 {
		n = structure.Node{Path: s.Paths[n.Path].Parent, Ordinal: src.Parent(n)}
	}
	for p := range DeclarationsOf(s, n.Path) {
		if Declares(&s.Paths[p].Step, prefix) && src.FirstChild(p, n.Ordinal) < src.FirstChild(p, n.Ordinal+1) {
			return s.Paths[p].URI == uri
		}
	}
	if prefix == DefaultPrefix {
		return uri == ""
	}
	return uri != "" && (written || declaredBelow(src, n.Path, n.Ordinal, n.Ordinal+1, prefix, uri))
}

// declaredBelow reports whether the instances of p from lo up to hi hold such a declaration.
func declaredBelow(src Source, p structure.PathID, lo, hi int32, prefix, uri string) bool {
	paths := src.Summary().Paths
	return slices.ContainsFunc(paths[p].Children, func(child structure.PathID) bool {
		step := &paths[child].Step
		found := Declares(step, prefix) && step.URI == uri
		if !found && step.Kind != structure.Element {
			return false
		}
		from, to := src.FirstChild(child, lo), src.FirstChild(child, hi)
		return from < to && (found || declaredBelow(src, child, from, to, prefix, uri))
	})
}
