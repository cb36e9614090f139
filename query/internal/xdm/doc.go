// Package xdm is the data model: nodes and the source that they are read from, values,
// and their conversion and comparison.
package xdm
