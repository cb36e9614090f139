package pathmatch

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A binding says what documents bind an automatic prefix to.
type binding struct {
	Declarations []structure.PathID
	counts       map[string]int32       // of documents, by URI
	docs         map[string]nodeset.Run // by URI, found on demand
}

// Binding returns what the documents bind an automatic prefix to.
func (e *Matcher) Binding(prefix string) *binding {
	if b := e.bindings[prefix]; b != nil {
		return b
	}
	b := &binding{rootDeclarations(e.Summary, prefix), make(map[string]int32), make(map[string]nodeset.Run)}
	silent := e.Path(structure.Root).Count
	for _, p := range b.Declarations {
		b.counts[e.Path(p).URI] += e.Path(p).Count
		silent -= e.Path(p).Count
	}
	if prefix == ir.DefaultPrefix {
		b.counts[""] = silent
	}
	if e.bindings == nil {
		e.bindings = make(map[string]*binding)
	}
	e.bindings[prefix] = b
	return b
}

// Bound keeps the nodes whose document binds the prefix to their namespace.
func (e *Matcher) Bound(s nodeset.Set, prefix string) nodeset.Set {
	b := e.Binding(prefix)
	return s.Narrow(func(r nodeset.Run) nodeset.Run {
		uri := e.Path(r.Path).URI
		if b.counts[uri] == e.Path(structure.Root).Count {
			return r
		}
		if _, ok := b.docs[uri]; !ok {
			b.docs[uri] = e.declaring(b, uri)
		}
		return e.InDocuments(r, b.docs[uri])
	})
}

// declaring returns the documents that declare uri, or if that is empty, nothing.
func (e *Matcher) declaring(b *binding, uri string) nodeset.Run {
	var runs []nodeset.Run
	for _, p := range b.Declarations {
		if uri == "" || e.Path(p).URI == uri {
			runs = append(runs, e.UpTo(e.Whole(p), structure.Root))
		}
	}
	all, docs := e.Whole(structure.Root), nodeset.Of(runs...).On(structure.Root)
	if uri == "" {
		return all.Without(docs)
	}
	return docs
}

// IsDeclared reports whether the root element of a selected document binds the prefix.
func (e *Matcher) IsDeclared(prefix string) bool {
	for _, p := range rootDeclarations(e.Summary, prefix) {
		if len(e.Selection().Intersect(nodeset.Set{e.UpTo(e.Whole(p), structure.Root)})) > 0 {
			return true
		}
	}
	return false
}

// rootDeclarations returns the paths that declare an automatic prefix on a root element.
func rootDeclarations(s *structure.Summary, prefix string) []structure.PathID {
	if prefix == ir.DefaultPrefix {
		prefix = ""
	}
	var found []structure.PathID
	for _, root := range s.Paths[structure.Root].Children {
		for id := range xdm.DeclarationsOf(s, root) {
			if s.Paths[id].Name == prefix && s.Paths[id].URI != "" {
				found = append(found, id)
			}
		}
	}
	return found
}
