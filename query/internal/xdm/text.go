package xdm

import "github.com/xcask/xcask/codec/structure"

// StringValue returns what string() does.
func StringValue(src Source, n Node) string {
	s := src.Summary()
	switch step := StepOf(s, n); {
	case step.Kind == structure.Declaration:
		return step.URI
	case !step.Kind.HasStructure():
		return src.Value(n.Node)
	}
	if text, ok := s.SoleText(n.Path); ok {
		return TextOf(src, s, n.Node, text)
	}
	var buffer [128]byte
	return string(appendText(buffer[:0], src, s, n.Node))
}

// AppendStringValue appends the [StringValue] of n to dst.
func AppendStringValue(dst []byte, src Source, n Node) []byte {
	if s := src.Summary(); StepOf(s, n).Kind.HasStructure() {
		return appendText(dst, src, s, n.Node)
	}
	return append(dst, StringValue(src, n)...)
}

// NoPath is a PathID that no path has.
const NoPath structure.PathID = -1

// TextOf returns the string value of an element, given its SoleText.
func TextOf(src Source, s *structure.Summary, n structure.Node, text structure.PathID) string {
	if text == NoPath {
		return ""
	}
	child := structure.Node{Path: text, Ordinal: n.Ordinal}
	if !s.OnePerParent(text) {
		if child.Ordinal = src.FirstChild(text, n.Ordinal); child.Ordinal == src.FirstChild(text, n.Ordinal+1) {
			return ""
		}
	}
	return src.Value(child)
}

func appendText(dst []byte, src Source, s *structure.Summary, n structure.Node) []byte {
	EachPiece(src, s, n, func(piece string) bool {
		dst = append(dst, piece...)
		return true
	})
	return dst
}

// A Sink takes the pieces of a string, and returns false once it has enough.
// It must not read the source.
type Sink func(piece string) (more bool)

// A walkingSource has a quicker way through a subtree than its child lists.
type walkingSource interface {
	EachPiece(n structure.Node, take func(string) bool) (more bool)
}

// EachPiece gives take the string value of an element, and reports whether it wants more.
func EachPiece(src Source, s *structure.Summary, n structure.Node, take Sink) (more bool) {
	if text, ok := s.SoleText(n.Path); ok {
		return take(TextOf(src, s, n, text))
	}
	if walking, ok := src.(walkingSource); ok {
		return walking.EachPiece(n, take)
	}
	at, end := src.ChildSpan(n)
	if at == end {
		return take("") // so that take can count the work
	}
	for more = true; more && at < end; at++ {
		switch child := src.ChildAt(n.Path, at); s.Paths[child.Path].Kind {
		case structure.Element:
			more = EachPiece(src, s, child, take)
		case structure.Text, structure.Space:
			more = take(src.Value(child))
		}
	}
	return more
}

// IsSpace reports whether r is white space in XML.
func IsSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }
