// Package column encodes a container's values by what they are (few distinct
// ones, numbers, dates, hashes, copies of a neighbour's) before a codec sees
// them, and runs tests on the encoded form. docs/columns.md has the formats.
package column
