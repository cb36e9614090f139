// Package planner decides which containers are compressed together, with
// which codec and in blocks of what size, for the queries of a workload.
//
// It follows Leighton and Barbosa, "Optimizing XML Compression", and mends
// what does not carry over to real data; docs/planner.md says where and why.
// A plan depends on the arguments of [Make] alone, never on the clock or the
// number of processors.
package planner
