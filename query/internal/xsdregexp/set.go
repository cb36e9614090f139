package xsdregexp

import (
	"cmp"
	"slices"
	"sync"
	"unicode"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A span is the characters from lo to hi, both included.
type span struct{ lo, hi rune }

// A set is characters. Once tidy, its spans ascend and do not touch.
type set []span

func (s set) tidy() set {
	slices.SortFunc(s, func(a, b span) int { return cmp.Compare(a.lo, b.lo) })
	out := s[:0]
	for _, r := range s {
		if n := len(out); n > 0 && r.lo <= out[n-1].hi+1 {
			out[n-1].hi = max(out[n-1].hi, r.hi)
		} else {
			out = append(out, r)
		}
	}
	return out
}

// complement returns the characters that a tidy set lacks.
func (s set) complement() (out set) {
	next := rune(0)
	for _, r := range s {
		if r.lo > next {
			out = append(out, span{next, r.lo - 1})
		}
		next = r.hi + 1
	}
	if next <= unicode.MaxRune {
		out = append(out, span{next, unicode.MaxRune})
	}
	return out
}

func (s set) without(t set) set { return append(s.complement(), t...).tidy().complement() }

func (s set) has(r rune) bool {
	lo, hi := 0, len(s)
	for lo < hi {
		switch mid := (lo + hi) / 2; {
		case r < s[mid].lo:
			hi = mid
		case r > s[mid].hi:
			lo = mid + 1
		default:
			return true
		}
	}
	return false
}

// withCases appends a span and the other cases of its characters.
func (s set) withCases(r span, m xdm.Meter) set {
	s = append(s, r)
	lastCased := rune(unicode.CaseRanges[len(unicode.CaseRanges)-1].Hi)
	for c := r.lo; c <= min(r.hi, lastCased); c++ {
		m.Spend(0)
		for other := unicode.SimpleFold(c); other != c; other = unicode.SimpleFold(other) {
			if other < r.lo || other > r.hi {
				s = append(s, span{other, other})
			}
		}
	}
	return s
}

func fromTables(tables ...*unicode.RangeTable) (s set) {
	add := func(lo, hi, stride rune) {
		if stride == 1 {
			s = append(s, span{lo, hi})
			return
		}
		for c := lo; c <= hi; c += stride {
			s = append(s, span{c, c})
		}
	}
	for _, t := range tables {
		for _, r := range t.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range t.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return s.tidy()
}

var words struct {
	sync.Once
	set
}

// multiCharacter returns the set that a backslash and a small letter stand for, or nil.
func multiCharacter(letter rune) set {
	switch letter {
	case 's':
		return set{{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}}
	case 'd':
		return fromTables(unicode.Nd)
	case 'i':
		return append(fromTables(xdm.NameStarts), span{':', ':'}).tidy()
	case 'c':
		return append(fromTables(xdm.NameStarts, xdm.NameTails), span{':', ':'}).tidy()
	case 'w':
		words.Do(func() { words.set = fromTables(unicode.L, unicode.M, unicode.N, unicode.S) })
		return words.set
	}
	return nil
}

// category returns the characters of a general category, or nil if XML Schema has none of that name.
func category(name string) set {
	if table := unicode.Categories[name]; table != nil && name != "LC" && name != "Cs" {
		return fromTables(table)
	}
	return nil
}
