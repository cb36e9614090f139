// Package hugepages backs the start of the heap with huge pages, on Linux, when it
// is imported. The first touch of each page is a fault, and on a virtual machine
// those can be half the time of a load or query.
package hugepages

// Expand does so for about as much heap as work that compresses needs.
func Expand() { expand() }
