package nodeset

import "github.com/xcask/xcask/codec/structure"

// A Sequence is nodes that lists are windows of: those spelled out, or if
// that is nil, those of a run.
type Sequence struct {
	Nodes []structure.Node
	Run   Run
	// Scratch marks a sequence that its relation overwrites on the next call.
	Scratch bool
}

// Len returns the number of nodes.
func (s *Sequence) Len() int {
	if s.Nodes != nil {
		return len(s.Nodes)
	}
	return s.Run.Len()
}

// At returns a node by its index.
func (s *Sequence) At(i int) structure.Node {
	if s.Nodes != nil {
		return s.Nodes[i]
	}
	return s.Run.Node(i)
}

// NewScratch returns a sequence for a relation to overwrite on each call.
func NewScratch() *Sequence { return &Sequence{Scratch: true} }

// Hold makes nodes the content of a scratch sequence.
func (s *Sequence) Hold(nodes []structure.Node) List {
	s.Nodes = nodes
	return List{s, 0, len(nodes)}
}

// A List is the nodes that one context node selects, in document order. The
// lists of different context nodes often overlap in one sequence, which is
// what keeps the sibling, following and preceding axes from being quadratic.
type List struct {
	Seq    *Sequence
	Lo, Hi int
}

// Len returns the number of nodes.
func (l List) Len() int { return l.Hi - l.Lo }

// At returns a node by its index.
func (l List) At(i int) structure.Node { return l.Seq.At(l.Lo + i) }

// Touches reports whether two windows of one sequence overlap or meet.
func (l List) Touches(other List) bool {
	return l.Seq == other.Seq && l.Lo <= other.Hi && other.Lo <= l.Hi
}

// AppendTo appends the nodes to dst.
func (l List) AppendTo(dst []structure.Node) []structure.Node {
	for i := range l.Len() {
		dst = append(dst, l.At(i))
	}
	return dst
}

// Equals reports whether l has just these nodes, in this order.
func (l List) Equals(nodes []structure.Node) bool {
	if l.Len() != len(nodes) {
		return false
	}
	for i, n := range nodes {
		if l.At(i) != n {
			return false
		}
	}
	return true
}

// A Digests keeps something worked out for whole sequences, once going
// through their lists one by one has cost more than that would.
type Digests[T any] map[*Sequence]*digest[T]

type digest[T any] struct {
	spent int
	value *T
}

// Of returns the digest of l's sequence, or nil if l is better gone through.
func (d Digests[T]) Of(l List, build func(*Sequence) *T) *T {
	if l.Len() < 2 || l.Seq.Scratch {
		return nil
	}
	entry := d[l.Seq]
	if entry == nil {
		entry = new(digest[T])
		d[l.Seq] = entry
	}
	if entry.spent += l.Len(); entry.value == nil && entry.spent > 2*l.Seq.Len() {
		entry.value = build(l.Seq)
	}
	return entry.value
}

// A Relation gives the list of each node of the set it was prepared for.
type Relation func(structure.Node) List

// Nothing is the relation whose lists are all empty.
func Nothing(structure.Node) List { return List{} }

// SelfRelation gives each member of s itself, and other nodes nothing.
func SelfRelation(s Set) Relation {
	out, members := NewScratch(), Finder{Set: s}
	return func(n structure.Node) List {
		if !members.Has(n) {
			return List{}
		}
		return out.Hold(append(out.Nodes[:0], n))
	}
}

// AppendNodes appends the members of r to dst.
func AppendNodes(dst []structure.Node, r Run) []structure.Node {
	for i := range r.Len() {
		dst = append(dst, r.Node(i))
	}
	return dst
}
