package column

// Codes is a view of a chunk as entries and each value's place among them, for a
// reader that may need the places of only a few values.
type Codes struct {
	Entries *Values

	narrow []uint8
	medium []uint16
	wide   []uint32
	// With none of those, all values are the first entry, or each is its own.
	own bool
}

// Codes returns what [Values.Dictionary] does, without widening the codes. In a
// chunk that has no dictionary, each value is an entry.
func (v *Values) Codes() Codes {
	switch f := v.form.(type) {
	case *dictionary[uint8]:
		return Codes{Entries: f.entries, narrow: f.codes}
	case *dictionary[uint16]:
		return Codes{Entries: f.entries, medium: f.codes}
	case *constant:
		return Codes{Entries: f.entry}
	}
	if v.n > 1 {
		if entries, codes, ok := v.Dictionary(); ok {
			return Codes{Entries: entries, wide: codes}
		}
	}
	return Codes{Entries: v, own: true}
}

// Read fills dst with the codes of the values from lo on.
func (c *Codes) Read(dst []uint32, lo int) {
	switch {
	case c.narrow != nil:
		widenCodes(dst, c.narrow[lo:])
	case c.medium != nil:
		widenCodes(dst, c.medium[lo:])
	case c.wide != nil:
		copy(dst, c.wide[lo:])
	case c.own:
		for i := range dst {
			dst[i] = uint32(lo + i)
		}
	default:
		clear(dst)
	}
}

// Count adds to uses, for each entry, how many of the values from lo up to hi have it.
func (c *Codes) Count(uses []int32, lo, hi int) {
	switch {
	case c.narrow != nil:
		countCodes(uses, c.narrow[lo:hi])
	case c.medium != nil:
		countCodes(uses, c.medium[lo:hi])
	case c.wide != nil:
		countCodes(uses, c.wide[lo:hi])
	case c.own:
		for i := lo; i < hi; i++ {
			uses[i]++
		}
	default:
		uses[0] += int32(hi - lo)
	}
}

func widenCodes[T unsigned](dst []uint32, codes []T) {
	for i, code := range codes[:len(dst)] {
		dst[i] = uint32(code)
	}
}

func countCodes[T unsigned](uses []int32, codes []T) {
	for _, code := range codes {
		uses[code]++
	}
}
