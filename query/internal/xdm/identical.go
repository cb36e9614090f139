package xdm

// Identical reports whether two sequences are one and the same in memory. Those that are
// merely equal may not be.
func (s Sequence) Identical(t Sequence) bool {
	return s.head.ref == t.head.ref && s.head.bits == t.head.bits && s.head.tag == t.head.tag
}
