//go:build !linux

package hugepages

func expand() {}
