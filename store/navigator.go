package store

import (
	"context"
	"slices"

	"github.com/antchfx/xpath"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
)

// movesPerCheck is how far navigators go between looks at their context.
const movesPerCheck = 1024

// A navigator is an xpath.NodeNavigator on stored data. It raises faults.
type navigator struct {
	*trip
	node structure.Node
}

// A trip is what a navigator shares with its copies.
type trip struct {
	ctx    context.Context
	source query.Source
	paths  []structure.Path
	moves  int
}

func newNavigator(ctx context.Context, f *querySource, n structure.Node) *navigator {
	return &navigator{&trip{ctx: ctx, source: f.source, paths: f.summary.Paths}, n}
}

func (n *navigator) path() *structure.Path { return &n.paths[n.node.Path] }

func (n *navigator) NodeType() xpath.NodeType {
	switch n.path().Kind {
	case structure.Document:
		return xpath.RootNode
	case structure.Element:
		return xpath.ElementNode
	case structure.Attribute:
		return xpath.AttributeNode
	case structure.Comment:
		return xpath.CommentNode
	default:
		return xpath.TextNode
	}
}

func (n *navigator) LocalName() string { return n.path().Local() }
func (n *navigator) Prefix() string    { return n.path().Prefix() }

// NamespaceURL is not in the interface, but antchfx/xpath looks for it.
func (n *navigator) NamespaceURL() string { return n.path().URI }

func (n *navigator) Value() string {
	fault.Raise(n.ctx.Err())
	return query.StringValue(n.source, query.Node{Node: n.node})
}

func (n *navigator) Copy() xpath.NodeNavigator { return &navigator{n.trip, n.node} }

func (n *navigator) MoveTo(other xpath.NodeNavigator) bool {
	o, ok := other.(*navigator)
	if ok = ok && o.trip == n.trip; ok {
		n.node = o.node
	}
	return ok
}

func (n *navigator) MoveToRoot() {
	for n.node.Path != structure.Root {
		n.node = n.parent()
	}
}

func (n *navigator) parent() structure.Node {
	return structure.Node{Path: n.path().Parent, Ordinal: n.source.Parent(n.node)}
}

func (n *navigator) MoveToParent() bool {
	if n.node.Path == structure.Root {
		return false
	}
	n.node = n.parent()
	return true
}

// isChild leaves out instructions, which antchfx/xpath has no node type for.
func isChild(kind structure.Kind) bool {
	return kind != structure.Attribute && kind != structure.Declaration && kind != structure.Instruction
}

// seek moves to the first child of parent from a position on, in a direction.
func (n *navigator) seek(parent structure.Node, from func(lo int64) int64, step int64) bool {
	if n.moves++; n.moves%movesPerCheck == 0 {
		fault.Raise(n.ctx.Err())
	}
	lo, hi := n.source.ChildSpan(parent)
	for at := from(lo); lo <= at && at < hi; at += step {
		if child := n.source.ChildAt(parent.Path, at); isChild(n.paths[child.Path].Kind) {
			n.node = child
			return true
		}
	}
	return false
}

func atStart(lo int64) int64 { return lo }

func (n *navigator) MoveToChild() bool {
	return n.path().Kind.HasStructure() && n.seek(n.node, atStart, 1)
}

func (n *navigator) hasSiblings() bool {
	return n.node.Path != structure.Root && isChild(n.path().Kind)
}

func (n *navigator) MoveToFirst() bool {
	start := n.node
	return n.hasSiblings() && n.seek(n.parent(), atStart, 1) && n.node != start
}

func (n *navigator) MoveToNext() bool     { return n.moveBy(1) }
func (n *navigator) MoveToPrevious() bool { return n.moveBy(-1) }

func (n *navigator) moveBy(step int64) bool {
	return n.hasSiblings() && n.seek(n.parent(), func(int64) int64 { return n.source.Position(n.node) + step }, step)
}

func (n *navigator) MoveToNextAttribute() bool {
	var at, end int64
	owner := n.node
	switch n.path().Kind {
	case structure.Element:
		at, end = n.source.ChildSpan(owner)
	case structure.Attribute:
		owner = n.parent()
		_, end = n.source.ChildSpan(owner)
		at = n.source.Position(n.node) + 1
	default:
	}
	for ; at < end; at++ {
		next := n.source.ChildAt(owner.Path, at)
		if kind := n.paths[next.Path].Kind; kind == structure.Attribute {
			n.node = next
			return true
		} else if kind != structure.Declaration {
			break
		}
	}
	return false
}

// route returns the positions that lead from the document to a node. Routes
// compare as their nodes do in document order.
func (t *trip) route(node structure.Node) (route []int64) {
	for n := (navigator{t, node}); n.node.Path != structure.Root; n.node = n.parent() {
		route = append(route, t.source.Position(n.node))
	}
	slices.Reverse(route)
	return route
}
