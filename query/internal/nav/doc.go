// Package nav takes sets of nodes along the axes, puts them in document order and
// reads their values. It knows nothing of plans.
package nav
