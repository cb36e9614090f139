//go:build !linux

package hugepages

func enable() {}

func growForReading() {}

func growForWriting() {}
