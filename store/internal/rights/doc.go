// Package rights makes the copy of a file no more open than the original.
package rights
