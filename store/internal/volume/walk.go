package volume

import "github.com/xcask/xcask/codec/structure"

// A Walker goes through subtrees of a source, and is traced as the source is.
type Walker struct {
	*structure.Walker
	Source *Source
}

// NewWalker returns a walker whose places no other reading of s disturbs.
func (s *Source) NewWalker() *Walker { return &Walker{structure.NewWalker(s.Tree), s} }

// NewLister returns Children of a new walker, for the evaluator.
func (s *Source) NewLister() func(structure.Node) *structure.Children { return s.NewWalker().Children }

// Children starts on the child list of n, all of which is going to be read.
func (w *Walker) Children(n structure.Node) *structure.Children {
	if s := w.Source; s.trace != nil {
		for at, end := s.ChildSpan(n); at < end; at++ {
			s.ChildAt(n.Path, at)
		}
	}
	return w.Walker.Children(n)
}

// EachPiece gives take the string value of n, a text node at a time, and reports
// whether it wants more. Take must not call EachPiece.
func (s *Source) EachPiece(n structure.Node, take func(string) bool) (more bool) {
	switch {
	case !s.Index.Paths[n.Path].Kind.HasStructure():
		return take(s.Value(n))
	case s.trace == nil:
		if s.pieces == nil {
			s.pieces = structure.NewWalker(s.Tree)
		}
		return s.pieces.EachPiece(n, take)
	}
	switch text, sole := s.Index.SoleText(n.Path); {
	case sole && text < 0:
		return take("")
	case sole && s.Index.OnePerParent(text):
		return take(s.Value(structure.Node{Path: text, Ordinal: n.Ordinal}))
	}
	for at, end := s.ChildSpan(n); at < end; at++ {
		if child := s.ChildAt(n.Path, at); inStringValue(s.Index.Paths[child.Path].Kind) && !s.EachPiece(child, take) {
			return false
		}
	}
	return take("")
}

// EachPiece is that of the volume that has n.
func (u *Union) EachPiece(n structure.Node, take func(string) bool) (more bool) {
	source, local := u.Lower(n)
	return source.EachPiece(local, take)
}

func inStringValue(k structure.Kind) bool {
	return k == structure.Element || k == structure.Text || k == structure.Space
}
