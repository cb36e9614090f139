package markup

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
)

// A scope is what the summary says of the namespaces that the instances of an element path inherit.
type scope struct {
	// possible has those that are declared above the path, and used on or below it.
	possible []query.Namespace
	// fixed says that all instances inherit the same, and text is that once it is known.
	fixed, known bool
	text         string
}

// inherited spells the declarations of the namespaces that names in an element's
// subtree use, and that an ancestor declares.
func (m *Writer) inherited(element query.Node) string {
	s := m.scopeOf(element.Path)
	if s.known {
		return s.text
	}
	used := m.appendUsed(nil, s.possible, element.Path, element.Ordinal, element.Ordinal+1)
	var text []byte
	if len(used) > 0 {
		for _, ns := range query.Namespaces(m.source, element) {
			if slices.Contains(used, ns) && !m.declares(element.Node, ns.Prefix) {
				text = appendDeclaration(append(text, ' '), ns.Prefix, ns.URI)
			}
		}
	}
	s.known, s.text = s.fixed, string(text)
	return s.text
}

func (m *Writer) scopeOf(element structure.PathID) *scope {
	s := m.scopes[element]
	if s != nil {
		return s
	}
	var uncertain []string // prefixes that only some instances of a path declare
	s = new(scope)
	for p := element; p != structure.Root; p = m.paths[p].Parent {
		for _, id := range m.paths[p].Children {
			if d := &m.paths[id]; d.Kind == structure.Declaration {
				ns := query.Namespace{Prefix: d.Name, URI: d.URI}
				if p != element && ns.URI != "" && !slices.Contains(s.possible, ns) && m.mayUse(element, ns) {
					s.possible = append(s.possible, ns)
				}
				if !m.source.Summary().OnePerParent(id) {
					uncertain = append(uncertain, d.Name)
				}
			}
		}
	}
	s.known = len(s.possible) == 0
	s.fixed = len(s.possible) == 1 && s.possible[0] == namespaceOf(&m.paths[element]) && !slices.Contains(uncertain, s.possible[0].Prefix)
	if m.scopes == nil {
		m.scopes = map[structure.PathID]*scope{}
	}
	m.scopes[element] = s
	return s
}

func namespaceOf(path *structure.Path) query.Namespace {
	return query.Namespace{Prefix: path.Prefix(), URI: path.URI}
}

func isNamed(path *structure.Path) bool {
	return path.Kind == structure.Element || path.Kind == structure.Attribute && path.URI != ""
}

// mayUse reports whether a name on or below a path is in a namespace by its prefix.
func (m *Writer) mayUse(p structure.PathID, ns query.Namespace) bool {
	path := &m.paths[p]
	return isNamed(path) && (path.URI == ns.URI && path.Prefix() == ns.Prefix ||
		slices.ContainsFunc(path.Children, func(child structure.PathID) bool { return m.mayUse(child, ns) }))
}

func appendDeclaration(dst []byte, prefix, uri string) []byte {
	if dst = append(dst, "xmlns"...); prefix != "" {
		dst = append(append(dst, ':'), prefix...)
	}
	return AppendValue(dst, uri)
}

// appendUsed goes down the summary, and not through the nodes, so that it takes
// no longer for a large subtree than for a small one. It stops once it has all that are possible.
func (m *Writer) appendUsed(used, possible []query.Namespace, p structure.PathID, lo, hi int32) []query.Namespace {
	path := &m.paths[p]
	if ns := namespaceOf(path); slices.Contains(possible, ns) && !slices.Contains(used, ns) {
		used = append(used, ns)
	}
	for _, child := range path.Children {
		if len(used) < len(possible) && isNamed(&m.paths[child]) {
			if from, to := m.source.FirstChild(child, lo), m.source.FirstChild(child, hi); from < to {
				used = m.appendUsed(used, possible, child, from, to)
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
