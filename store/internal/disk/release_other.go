//go:build !linux

package disk

// release leaves it to the system to drop mapped pages.
func release([]byte) {}
