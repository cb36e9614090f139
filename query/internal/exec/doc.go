// Package exec has the operators that evaluate a plan a set at a time. The [Engine]
// asks three things of an expression, each for a whole set of context nodes:
//
//   - which nodes it reaches from any of them ([Engine.Nodes]);
//   - for which of them it is true ([Engine.Filter]);
//   - for what neither answers, a function from one context node to its nodes
//     ([Engine.Relate]) or its value ([Engine.Scalar]), prepared for the whole set.
//
// Each operator declares what it reads, and an [Analysis] gathers that.
package exec
