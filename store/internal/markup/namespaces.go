package markup

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
)

// inherited returns the namespaces that names in an element's subtree use, and
// that an ancestor declares.
func (m *Writer) inherited(element query.Node) []query.Namespace {
	used := m.appendUsed(nil, element.Path, element.Ordinal, element.Ordinal+1)
	if len(used) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(query.Namespaces(m.source, element)), func(ns query.Namespace) bool {
		return !slices.Contains(used, ns) || m.declares(element.Node, ns.Prefix)
	})
}

// appendUsed goes down the summary, and not through the nodes, so that it takes
// no longer for a large subtree than for a small one.
func (m *Writer) appendUsed(used []query.Namespace, p structure.PathID, lo, hi int32) []query.Namespace {
	path := &m.paths[p]
	if ns := (query.Namespace{Prefix: path.Prefix(), URI: path.URI}); ns.URI != "" && !slices.Contains(used, ns) {
		used = append(used, ns)
	}
	for _, child := range path.Children {
		if c := &m.paths[child]; c.Kind == structure.Element || c.Kind == structure.Attribute && c.URI != "" {
			if from, to := m.source.FirstChild(child, lo), m.source.FirstChild(child, hi); from < to {
				used = m.appendUsed(used, child, from, to)
			}
		}
	}
	return used
}

func (m *Writer) declares(element structure.Node, prefix string) bool {
	return slices.ContainsFunc(m.paths[element.Path].Children, func(p structure.PathID) bool {
		return m.paths[p].Kind == structure.Declaration && m.paths[p].Name == prefix &&
			m.source.FirstChild(p, element.Ordinal) < m.source.FirstChild(p, element.Ordinal+1)
	})
}
