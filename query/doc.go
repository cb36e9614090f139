// Package query evaluates XPath 1.0 on documents in stored form, and works out
// which containers a query may read. It is not covered by the compatibility
// promise; only package store is.
//
// There are two evaluators. The simple one (simple*.go) walks the syntax tree
// a node at a time, and defines what a query means. The fast one works on
// terms (term.go) and on sets of nodes held as ordinals per path (set.go). It
// asks three things of a term, each for a whole set of context nodes:
//
//   - which nodes it reaches from any of them (fast.go, axes.go);
//   - for which of them it is true (filter.go, match.go);
//   - for what neither answers, a function from one context node to its nodes
//     (relation.go) or its value (scalar.go), prepared for the whole set.
//
// What the fast evaluator reads, touches.go has to foresee.
package query
