package reference

import (
	"slices"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// ID finds, for each word of the lists, the first element of doc with that ID.
func (e *Evaluator) ID(doc xdm.Node, lists []string) []xdm.Node {
	if e.ids[doc] == nil {
		e.indexIDs(doc)
	}
	var nodes []xdm.Node
	for word := range strings.FieldsFuncSeq(strings.Join(lists, " "), xdm.IsSpace) {
		if n, ok := e.ids[doc][word]; ok {
			nodes = append(nodes, n)
		}
	}
	return e.Sorted(nodes)
}

func (e *Evaluator) indexIDs(doc xdm.Node) {
	index := make(map[string]xdm.Node)
	for _, element := range slices.Backward(e.Axis(syntax.Descendant, doc)) {
		for _, attribute := range e.Axis(syntax.Attribute, element) {
			if xdm.StepOf(e.Summary, attribute).ID {
				index[e.stringValue(attribute)] = element
			}
		}
	}
	e.ids[doc] = index
}
