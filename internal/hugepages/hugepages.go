// Package hugepages backs the heap with huge pages, on Linux, once there is work
// enough. The first touch of each page is a fault, and on a virtual machine those
// can be half the time of a load or query.
package hugepages

import "sync/atomic"

// worthwhile is the data from which huge pages pay. Clearing the first costs as
// much as a hundred small faults, which a query that reads less does not make.
const worthwhile = 32 << 10

var (
	waiting atomic.Bool // for enough data
	data    atomic.Int64
	notify  func()
)

// Enable is for a command to call as it starts. Without it, this package does
// nothing. busy is called once, when reading has turned out to be worth huge pages.
func Enable(busy func()) {
	enable()
	notify = busy
	waiting.Store(true)
}

// Expect says that some bytes are about to be read or decoded.
func Expect(bytes int) {
	if waiting.Load() && data.Add(int64(bytes)) >= worthwhile && waiting.Swap(false) {
		notify()
		growForReading()
	}
}

// Expand asks for about as much heap as work that compresses needs.
func Expand() {
	waiting.Store(false)
	growForWriting()
}
