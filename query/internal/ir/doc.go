// Package ir is the plan of a query: its one node type, the one walk over it, and
// lowering from the syntax tree.
package ir
