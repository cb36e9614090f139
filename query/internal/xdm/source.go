package xdm

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// A Source is a forest of documents in stored form. It serves one goroutine,
// and is quickest when each path is read in ascending order.
//
// A method that cannot read its block panics with an error. This package
// lets panics pass, and the caller recovers them.
type Source interface {
	Summary() *structure.Summary

	// The next four read the structure stream of the child's parent path,
	// unless Summary().Linked(child).

	// FirstChild counts the instances of child that belong to instances of
	// its parent path before the given one, which may be one past the last.
	// So the children of i run from FirstChild(child, i) to FirstChild(child, i+1).
	FirstChild(child structure.PathID, parent int32) int32
	// FirstChildren appends FirstChild of each of parents to dst.
	FirstChildren(dst []int32, child structure.PathID, parents []int32) []int32
	// Parent returns the ordinal of n's parent.
	Parent(n structure.Node) int32
	// Parents appends Parent of each of ordinals to dst, which may be ordinals[:0].
	Parents(dst []int32, child structure.PathID, ordinals []int32) []int32

	// The declarations, attributes and children of all instances of a path
	// form one list in document order. The next three read that list from the
	// path's structure stream.

	// ChildSpan returns the half-open range of the list that belongs to n, a
	// document or element. Declarations and attributes come first.
	ChildSpan(n structure.Node) (lo, hi int64)
	// ChildAt returns an entry of the list of path parent.
	ChildAt(parent structure.PathID, position int64) structure.Node
	// Position returns n's place in the list of its parent path.
	Position(n structure.Node) int64

	// The rest read the container of an attribute, text, comment or
	// instruction path, or for a Space path the parent's structure stream.

	// Value returns the value of n.
	Value(n structure.Node) string
	// Chunk returns the run of values that has n's, and the ordinal of its first.
	Chunk(n structure.Node) (values *column.Values, first int32)
	// Select appends to dst, in order, the ordinals from lo up to hi whose
	// values pass the test. It skips the blocks that bounds or filters rule
	// out, and decodes the others on all cores.
	Select(dst []int32, path structure.PathID, lo, hi int32, test column.Test) []int32
}
