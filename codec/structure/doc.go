// Package structure splits documents into a path summary and one container for
// each path, and finds its way through the result.
//
// The container of an element path is its structure stream: it lists the
// attributes and children of each instance. A node is then a path and an
// ordinal, and a step between two paths reads one stream at most.
package structure
