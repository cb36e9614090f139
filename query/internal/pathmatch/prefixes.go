package pathmatch

import (
	"maps"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/undeclared"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Binding says what root elements bind an automatic prefix to; see [xdm.BindsTo].
type Binding struct {
	// Declarations are those that count: of root elements, and below the ones without any.
	Declarations []structure.PathID

	prefix  string
	uris    map[string]bool
	byRoot  map[structure.PathID][]structure.PathID // Declarations, by the path of their root element
	binders map[meaning]nodeset.Run                 // found on demand
}

// A meaning is a namespace below the root elements of one path.
type meaning struct {
	root structure.PathID
	uri  string
}

func (b *Binding) mayMean(uri string) bool { return b.uris[uri] || undeclared.Is(uri, b.prefix) }

// Binding returns what the documents bind an automatic prefix to.
func (e *Matcher) Binding(prefix string) *Binding {
	if b := e.bindings[prefix]; b != nil {
		return b
	}
	b := &Binding{prefix: prefix, uris: map[string]bool{}, byRoot: map[structure.PathID][]structure.PathID{}}
	for _, root := range e.Path(structure.Root).Children {
		if e.Path(root).Kind != structure.Element {
			continue
		}
		silent := e.Path(root).Count
		for p := range xdm.DeclarationsOf(e.Summary, root) {
			if xdm.Declares(&e.Path(p).Step, prefix) {
				b.add(root, p, e.Path(p).URI)
				silent -= e.Path(p).Count
			}
		}
		if silent > 0 && prefix == xdm.DefaultPrefix {
			b.uris[""] = true
		} else if silent > 0 {
			e.addBelow(b, root, root)
		}
	}
	if e.bindings == nil {
		e.bindings = make(map[string]*Binding)
	}
	e.bindings[prefix] = b
	return b
}

func (b *Binding) add(root, p structure.PathID, uri string) {
	b.Declarations, b.byRoot[root], b.uris[uri] = append(b.Declarations, p), append(b.byRoot[root], p), true
}

func (e *Matcher) addBelow(b *Binding, root, parent structure.PathID) {
	for _, p := range e.Path(parent).Children {
		if path := e.Path(p); path.Kind == structure.Element {
			e.addBelow(b, root, p)
		} else if parent != root && xdm.Declares(&path.Step, b.prefix) {
			b.add(root, p, path.URI)
		}
	}
}

// Bound keeps the nodes whose root element binds the prefix to their namespace.
func (e *Matcher) Bound(s nodeset.Set, prefix string) nodeset.Set {
	b := e.Binding(prefix)
	return s.Narrow(func(r nodeset.Run) nodeset.Run {
		m := meaning{r.Path, e.Path(r.Path).URI}
		for e.Path(m.root).Depth > 1 {
			m.root = e.Path(m.root).Parent
		}
		if e.alwaysMeans(b, m, e.Path(r.Path).Prefix() == prefix && prefix != xdm.DefaultPrefix) {
			return r
		}
		return e.InDocuments(r, e.binders(b, m))
	})
}

// alwaysMeans reports whether the summary shows that every such node is bound. One that
// is written with the prefix has a declaration in scope, which only a root can overrule.
func (e *Matcher) alwaysMeans(b *Binding, m meaning, written bool) bool {
	agreeing, overruled := int32(0), false
	for _, p := range b.byRoot[m.root] {
		if path := e.Path(p); path.Parent == m.root && path.URI == m.uri {
			agreeing += path.Count
		} else if path.Parent == m.root {
			overruled = true
		}
	}
	return agreeing == e.Path(m.root).Count || written && !overruled || undeclared.Is(m.uri, b.prefix)
}

// binders returns the root elements that give the prefix a meaning.
func (e *Matcher) binders(b *Binding, m meaning) nodeset.Run {
	if found, ok := b.binders[m]; ok {
		return found
	}
	var declaring, agreeing, below []nodeset.Run
	for _, p := range b.byRoot[m.root] {
		switch path := e.Path(p); {
		case path.Parent == m.root:
			if declaring = append(declaring, e.Up(e.Whole(p))); path.URI == m.uri {
				agreeing = append(agreeing, declaring[len(declaring)-1])
			}
		case path.URI == m.uri:
			below = append(below, e.UpTo(e.Whole(p), m.root))
		}
	}
	if m.uri == "" && b.prefix == xdm.DefaultPrefix {
		below = []nodeset.Run{e.Whole(m.root)}
	}
	candidates, spoken := nodeset.Of(below...), nodeset.Of(declaring...)
	found := nodeset.Union(candidates.Without(candidates.Intersect(spoken)), nodeset.Of(agreeing...)).On(m.root)
	if b.binders == nil {
		b.binders = map[meaning]nodeset.Run{}
	}
	b.binders[m] = found
	return found
}

// IsDeclared reports whether a selected document declares the prefix, or uses it undeclared.
func (e *Matcher) IsDeclared(prefix string) bool {
	isSelected := func(p structure.PathID) bool {
		return len(e.Docs) == int(e.Path(structure.Root).Count) ||
			len(e.Selection().Intersect(nodeset.Set{e.UpTo(e.Whole(p), structure.Root)})) > 0
	}
	if slices.ContainsFunc(e.Binding(prefix).Declarations, isSelected) {
		return true
	}
	for p := range e.Summary.Paths {
		if path := &e.Summary.Paths[p]; path.Kind == structure.Declaration && undeclared.Is(path.URI, prefix) && isSelected(structure.PathID(p)) {
			return true
		}
	}
	return false
}

// Meanings returns, in order, the namespaces that a prefix has below one root element of
// the selection, if there is one that gives it several.
func (e *Matcher) Meanings(prefix string) []string {
	b := e.Binding(prefix)
	if len(b.uris) < 2 || !slices.ContainsFunc(b.Declarations, func(p structure.PathID) bool { return e.Path(p).Depth > 2 }) {
		return nil
	}
	uris := slices.Sorted(maps.Keys(b.uris))
	for _, root := range slices.Sorted(maps.Keys(b.byRoot)) {
		var seen nodeset.Set
		for _, uri := range uris {
			here := e.Within(nodeset.Of(e.binders(b, meaning{root, uri})), e.Selection())
			if both := seen.Intersect(here); len(both) > 0 {
				return slices.DeleteFunc(uris, func(uri string) bool {
					roots := e.binders(b, meaning{root, uri})
					return !roots.Has(both[0].At(0))
				})
			}
			seen = nodeset.Union(seen, here)
		}
	}
	return nil
}
