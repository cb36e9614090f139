package structure

import "unsafe"

// bytesOf views s as bytes, which nobody may change.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// stringOf views b as a string, which is good only while b stays as it is.
func stringOf(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
