package column

import "sync/atomic"

// spelled gives text to a form that holds none. It spells single values on
// demand, and the whole column once that would have been cheaper.
type spelled struct {
	n, width int // values, and the likely bytes of each
	spell    func(dst []byte, i int) []byte
	memory   *atomic.Int64
	asked    atomic.Int32
	whole    atomic.Pointer[text]
}

func (s *spelled) appendAt(dst []byte, i int) []byte { return s.spell(dst, i) }
func (s *spelled) number(i int) float64              { return ParseNumber(s.at(i)) }

func (s *spelled) at(i int) string {
	if s.wholePays(1) {
		return s.text().at(i)
	}
	return asString(s.spell(make([]byte, 0, s.width), i))
}

// selectText serves the tests that a form cannot answer from what it holds.
func (s *spelled) selectText(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if s.wholePays(hi - lo) {
		return s.text().selectRows(dst, t, lo, hi, base)
	}
	buffer := make([]byte, 0, s.width)
	for i := lo; i < hi; i++ {
		if buffer = s.spell(buffer[:0], i); t.Holds(asString(buffer)) {
			dst = append(dst, base+int32(i))
		}
	}
	return dst
}

func (s *spelled) wholePays(wanted int) bool {
	return s.whole.Load() != nil || int(s.asked.Add(int32(wanted))) > s.n/4
}

func (s *spelled) text() *text {
	if x := s.whole.Load(); x != nil {
		return x
	}
	if x := buildText(s.n, s.n*s.width, s.spell); s.whole.CompareAndSwap(nil, x) {
		s.memory.Add(int64(max(len(x.data), s.n*s.width) + 4*s.n))
	}
	return s.whole.Load()
}
