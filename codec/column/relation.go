package column

import (
	"slices"
	"strings"
)

// A Relation is a way in which a list's values depend on a sibling's, row by row.
type Relation uint8

// The relations.
const (
	Unrelated Relation = iota
	Mirrors            // they are equal
	Includes           // they have the sibling's in them
	Follows            // they repeat when the sibling's do
	KeyedBy            // the sibling's say what they look like
)

// related writes s by way of its sibling, if that is smaller.
func (e *Encoder) related(s, other series, sibling Sibling) {
	alone := func() { e.column(s) }
	by := func(write func(s, other series, back int)) func() {
		return func() { write(s, other, sibling.Back) }
	}
	switch {
	case isBinary(s.entries):
		alone()
	case sibling.Relation == Mirrors:
		e.mirror(s, other, sibling.Back)
	case sibling.Relation == Includes && !slices.ContainsFunc(s.entries, hasSiblingMark):
		e.cheaper(alone, by(e.derived), someGain)
	case sibling.Relation == Follows:
		e.cheaper(alone, by(e.follow), someGain)
	case sibling.Relation == KeyedBy:
		e.cheaper(alone, by(e.keyed), someGain)
	default:
		alone()
	}
}

func hasSiblingMark(value string) bool { return strings.IndexByte(value, siblingMark) >= 0 }

// A Sketch is a few stretches of a list. Lists of one length give the same rows.
type Sketch struct {
	values   []string
	codes    []uint8 // in order of first use
	shapes   []uint8
	distinct int
}

// Sketch samples the list. It returns nil for one that can neither gain from a
// sibling nor help one.
func (l *List) Sketch() *Sketch {
	const rows, stretches = 256, 4
	n := min(l.Len(), rows)
	if l.Entries() < 2 {
		return nil
	}
	s := &Sketch{values: make([]string, n), codes: make([]uint8, n), shapes: make([]uint8, n)}
	var index table
	var firsts [rows]uint8
	index.reset(n)
	for i := range n {
		stretch := i * stretches / n
		s.values[i] = l.At(i + (l.Len()-n)*(2*stretch+1)/(2*stretches))
		code := index.intern(s.values[i], func(code int) string { return s.values[firsts[code]] })
		if code == s.distinct {
			firsts[code] = uint8(i)
			s.distinct++
		}
		s.codes[i], s.shapes[i] = uint8(code), shapeOf(s.values[i])
	}
	if isBinary(s.values) {
		return nil
	}
	return s
}

// shapeOf hashes the kinds of character in a value, and the length of a short one.
func shapeOf(value string) uint8 {
	var kinds uint8
	for _, c := range []byte(truncate(value, 16)) {
		switch {
		case isDigit(c):
			kinds |= 1
		case c-'a' < 26:
			kinds |= 2
		case c-'A' < 26:
			kinds |= 4
		case c < 0x80:
			kinds |= 8
		case c >= 0xC0:
			return c
		}
	}
	if kinds&2 != 0 {
		return kinds &^ 8
	}
	return kinds | uint8(min(len(value), 7))<<4
}

// Relate guesses how s's list depends on sibling's, which is as long, and how
// many bytes a row that would save.
func (s *Sketch) Relate(sibling *Sketch, style Style) (best Relation, gain float64) {
	n := len(s.values)
	equal, included, saved := 0, 0, 0.0
	next := uint8(0)
	for i, value := range s.values {
		part, worth := sibling.values[i], 0.3
		if s.codes[i] == next {
			next, worth = next+1, 0.4*float64(len(part))
		}
		if value == part {
			equal, saved = equal+1, saved+worth
		} else if style != Quick && len(part) >= 3 && len(part) <= maxSpelled && strings.Contains(value, part) {
			included, saved = included+1, saved+worth*0.9
		}
	}
	switch {
	case s.distinct < 2:
		return Unrelated, 0
	case equal*2 > n && included*8 < n && s.distinct*8 > n, equal == n:
		return Mirrors, saved / float64(n)
	case style == Quick:
		return Unrelated, 0
	case (equal+included)*4 > n:
		best, gain = Includes, saved/float64(n)
	}
	if hits := predictedBy(s.codes, sibling.codes); hits*10 > n && float64(hits)/float64(n) > gain {
		best, gain = Follows, float64(hits)/float64(n)
	}
	if sibling.distinct*4 <= n {
		if hits := predictedBy(s.shapes, sibling.codes); float64(hits)/float64(n) > gain {
			best, gain = KeyedBy, float64(hits)/float64(n)
		}
	}
	return best, gain
}

// predictedBy returns how many more of xs equal the last with the same key
// than either equal the one before or are the commonest. Rows with a new key
// count for neither side.
func predictedBy(xs, keys []uint8) int {
	var last [256]uint8
	var counts [256]int16
	next, byKey, byNeighbour := 0, 0, 0
	for i, key := range keys {
		if int(key) == next {
			next++
		} else {
			counts[xs[i]]++
			if last[key] == xs[i] {
				byKey++
			}
			if xs[i-1] == xs[i] {
				byNeighbour++
			}
		}
		last[key] = xs[i]
	}
	return byKey - max(byNeighbour, int(slices.Max(counts[:])))
}
