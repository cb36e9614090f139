// Package query compiles queries, runs them on documents in stored form, and
// works out which containers they may read. The stages are packages under
// internal; docs/architecture.md shows how they fit together.
package query
