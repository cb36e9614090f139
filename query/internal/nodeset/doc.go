// Package nodeset holds sets and lists of stored nodes, as ordinals for each path.
package nodeset
