// Package planner decides which containers are compressed together, with
// which codec and in blocks of what size.
//
// It follows Leighton and Barbosa, "Optimizing XML Compression", and mends
// what does not carry over to real data; docs/planner.md says where and why.
// A plan depends on the arguments of [Make] alone, never on the clock or the
// number of processors.
//
// A workload's reads are priced by estimate. Package store gives none, and
// measures its workload on the finished plan.
//
// "go run ./bench/fit" shows what any constant here does to the sizes and decode
// times of real stores, and is the way to fit one.
package planner
