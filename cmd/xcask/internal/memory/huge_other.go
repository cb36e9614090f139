//go:build !linux

package memory

func useHugePages()     {}
func useMoreHugePages() {}
