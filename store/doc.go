// Package store keeps XML documents compressed in one file, answers XPath 1.0
// queries by decompressing only what they touch, and gives every document back
// byte for byte.
//
// [Open] a file, add documents with [Store.Put] or many at once with
// [Store.Load], and range over [Store.Query]. [Store.Get] returns the original.
//
// The values under one path form a container. Containers are compressed together
// in subsets, which are cut into blocks. The plan says which containers share a
// subset, and with which codec. To make the queries that matter quick, name them
// with [Store.SetWorkload] and call [Store.Replan]. No plan changes an answer.
//
// # Hazards
//
// A [Store] is safe for concurrent use. Each call sees one snapshot, and each
// write happens wholly or not at all.
//
// One process at a time has the file open for writing. Those that only query
// should set [Options.ReadOnly], and can then work beside it. [Store.Backup] copies
// a store that is in use, and [Repair] mends a damaged one.
//
// The function given to [Store.Load] holds the store's one write lock, so it may
// read from the store but must write only through its [Batch]. Any other write
// that it makes fails, and one that it waits for on another goroutine never ends.
package store
