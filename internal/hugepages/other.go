//go:build !linux

package hugepages

func enable() bool { return false }

func growForReading() {}

func growForWriting() {}
