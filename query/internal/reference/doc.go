// Package reference is the simple evaluator that defines what a plan means. It follows
// the standard a node at a time.
package reference
