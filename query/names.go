package query

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// defaultPrefix stands for the default namespace of a document's root element.
const defaultPrefix = "_"

// A nodeTest is a node test on some axis, with its prefix resolved as far as
// that can be done without a document.
type nodeTest struct {
	kinds    uint16 // a bit for each structure.Kind that may pass
	local    string
	uri      string
	anyLocal bool
	anyURI   bool
	// automatic is a prefix that each document binds for itself. Then anyURI is set.
	automatic string
}

const anyKind = 1<<(structure.Declaration+1) - 1

// anyNode is node().
var anyNode = nodeTest{kinds: anyKind, anyLocal: true, anyURI: true}

func (p *Program) newNodeTest(axis syntax.Axis, test syntax.Test) nodeTest {
	t := nodeTest{local: test.Local, anyLocal: true, anyURI: true}
	switch test.Kind {
	case syntax.NodeTest:
		t.kinds = anyKind
	case syntax.TextTest:
		t.kinds = 1<<structure.Text | 1<<structure.Space
	case syntax.CommentTest:
		t.kinds = 1 << structure.Comment
	case syntax.InstructionTest, syntax.TargetTest:
		t.kinds, t.anyLocal = 1<<structure.Instruction, test.Kind == syntax.InstructionTest
	case syntax.NameTest:
		t.kinds, t.anyLocal = 1<<principalKind(axis), test.Local == syntax.Wildcard
		if uri, ok := p.namespace(test.Prefix); ok {
			t.uri, t.anyURI = uri, false
		} else if test.Prefix != syntax.Wildcard {
			t.automatic = test.Prefix
		}
	}
	return t
}

func principalKind(axis syntax.Axis) structure.Kind {
	switch axis {
	case syntax.Attribute:
		return structure.Attribute
	case syntax.Namespace:
		return structure.Declaration
	}
	return structure.Element
}

// namespace resolves a prefix that means the same in every document.
func (p *Program) namespace(prefix string) (uri string, ok bool) {
	switch prefix {
	case "", syntax.Wildcard:
		return "", prefix == ""
	case "xml":
		return xmlURI, true
	}
	uri, ok = p.options.Namespaces[prefix]
	return uri, ok
}

// matches applies the test, except for an automatic prefix.
func (t *nodeTest) matches(step *structure.Step) bool {
	return t.kinds&(1<<step.Kind) != 0 &&
		(t.anyLocal || hasLocalName(step, t.local)) &&
		(t.anyURI || namespaceURI(step) == t.uri)
}

// hasLocalName is step.Local() == local, without a search for the colon.
func hasLocalName(step *structure.Step, local string) bool {
	cut := len(step.Name) - len(local)
	if cut > 0 {
		return step.Name[cut-1] == ':' && step.Local() == local
	}
	return step.Name == local
}

func namespaceURI(step *structure.Step) string {
	if step.Kind == structure.Declaration {
		return ""
	}
	return step.URI
}

func isNameFunction(f syntax.Function) bool {
	return f == syntax.FnName || f == syntax.FnLocalName || f == syntax.FnNamespaceURI
}

// nameOf applies name(), local-name() or namespace-uri().
func nameOf(f syntax.Function, step *structure.Step) string {
	switch name := qualifiedName(step); {
	case f == syntax.FnName || name == "":
		return name
	case f == syntax.FnLocalName:
		return step.Local()
	}
	return namespaceURI(step)
}

// rootDeclarations returns the paths that declare an automatic prefix on a root element.
func rootDeclarations(s *structure.Summary, prefix string) []structure.PathID {
	if prefix == defaultPrefix {
		prefix = ""
	}
	var found []structure.PathID
	for _, root := range s.Paths[structure.Root].Children {
		for id := range declarationsOf(s, root) {
			if s.Paths[id].Name == prefix && s.Paths[id].URI != "" {
				found = append(found, id)
			}
		}
	}
	return found
}

// nameSteps returns the query's steps that have a name test.
func (p *Program) nameSteps() []*syntax.Step {
	var steps []*syntax.Step
	syntax.Walk(p.tree, func(x syntax.Expr) {
		if path, ok := x.(*syntax.Path); ok {
			for _, step := range path.Steps {
				if step.Test.Kind == syntax.NameTest {
					steps = append(steps, step)
				}
			}
		}
	})
	return steps
}
