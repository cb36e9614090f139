package column

import (
	"slices"
	"strings"
)

// Thresholds of the choice, from measurements on the benchmark corpus. They
// change sizes, never the format.
const (
	minTyped   = 8   // values that repay the parameters of a notation
	smallCodes = 256 // entries whose codes are single bytes
	maxSplits  = 3   // notations that one column is divided among

	// An encoding that is slower to read must cost less than this share of the other.
	clearGain = 0.9
	someGain  = 0.95
)

// column writes s in the encoding that suits it.
func (e *Encoder) column(s series) {
	defer e.numbers.release(e.numbers.used)
	n, distinct := len(s.codes), len(s.entries)
	switch {
	case distinct == n:
		e.flat(s, maxSplits)
	case distinct == 1:
		e.constant(s.entries[0])
	case isBinary(s.entries), distinct <= smallCodes && n >= 4*distinct:
		e.dictionary(s)
	case n >= minTyped && guessNotation(s.entries) != nil:
		e.typed(s)
	case e.repeatsPay(s):
		e.dictionary(s)
	default:
		e.text(e.valuesOf(s))
	}
}

// typed writes values that have a notation and repeats, with a dictionary or without.
func (e *Encoder) typed(s series) {
	switch n, distinct := len(s.codes), len(s.entries); {
	case distinct*10 > n*9, e.style == Quick && distinct*8 > n:
		e.flat(s, maxSplits)
	case e.style == Quick:
		e.dictionary(s)
	default:
		e.cheaper(func() { e.flat(s, maxSplits) }, func() { e.dictionary(s) }, 1)
	}
}

// repeatsPay reports whether codes for the repeated values would cost less
// than leaving the repeats to the codec.
func (e *Encoder) repeatsPay(s series) bool {
	const percent, perRepeat, manyRows = 40, 4, 8
	total := 0
	for _, code := range s.codes {
		total += len(s.entries[code])
	}
	repeats, saved := len(s.codes)-len(s.entries), total-lengthOf(s.entries)
	// A list sees no repeat beyond its page, and takes as long over one as over a new value.
	if e.hasLongLists(s.entries) {
		return true
	}
	return saved*100 >= total*percent && saved >= repeats*perRepeat || len(s.codes) >= manyRows*len(s.entries)
}

// flat writes s without a dictionary: in a notation, as text, or split between the two.
func (e *Encoder) flat(s series, splits int) {
	var kind notation
	if len(s.codes) >= minTyped {
		kind = guessNotation(s.entries)
	}
	if kind == nil {
		e.text(e.valuesOf(s))
		return
	}
	if kind.write(e, s) {
		return
	}
	misfit, misfits := e.numbers.take(len(s.entries)), 0
	for code, entry := range s.entries {
		if misfit[code] = 0; !kind.fits(entry) {
			misfit[code] = 1
			misfits++
		}
	}
	if misfits == 0 || splits == 0 || len(s.entries)-misfits < minTyped {
		e.text(e.valuesOf(s))
		return
	}
	split := func() {
		parts := e.split(s, e.spread(s, misfit))
		if !kind.write(e, parts[0]) {
			e.text(e.valuesOf(parts[0]))
		}
		e.flat(parts[1], splits-1)
	}
	switch {
	case misfits*16 <= len(s.entries):
		split()
	case e.style == Quick, hasNumberLists(s.entries) && !e.canWrite(kind, s.entries):
		e.text(e.valuesOf(s))
	default:
		e.cheaper(func() { e.text(e.valuesOf(s)) }, split, clearGain)
	}
}

// canWrite reports whether kind can write the entries that fit it. A list is too slow to try twice in vain.
func (e *Encoder) canWrite(kind notation, entries []string) bool {
	defer e.rewind(e.mark())
	fitting := slices.DeleteFunc(slices.Clone(spaced(entries, 256)), func(entry string) bool { return !kind.fits(entry) })
	return len(fitting) > 0 && kind.write(e, e.distinctSeries(fitting))
}

// text writes values that are in no notation.
func (e *Encoder) text(values []string) {
	e.copyOr(values, func(values []string) {
		if e.list(values) {
			return
		}
		whole := func() {
			if !e.affix(values) {
				e.bare(values)
			}
		}
		if e.mayPair(values) {
			e.cheaper(whole, func() { e.pair(values) }, someGain)
		} else {
			whole()
		}
	})
}

// bare writes values with nothing more to take out of them.
func (e *Encoder) bare(values []string) {
	if !e.front(values) {
		e.plain(values)
	}
}

// A notation is a way to write numbers that many values of a column share.
type notation interface {
	fits(value string) bool
	// write writes s if it can. If not, it writes nothing.
	write(e *Encoder, s series) bool
}

// guessNotation returns the notation that fits most of a sample, if a good part does.
func guessNotation(entries []string) notation {
	const sampleSize, models = 24, 3
	sample := spaced(entries, sampleSize)
	var best notation
	most := len(sample) * 2 / 5
	consider := func(kind notation, ok bool) {
		if !ok {
			return
		}
		fitting := 0
		for _, value := range sample {
			if kind.fits(value) {
				fitting++
			}
		}
		if fitting > most {
			best, most = kind, fitting
		}
	}
	consider(guessDecimal(sample))
	for i := 0; i < models && most < len(sample); i++ {
		model := sample[(2*i+1)*len(sample)/(2*models)]
		if len(model) > maxSpelled || !strings.ContainsAny(model, "0123456789") {
			continue
		}
		consider(guessHex(model, sample))
		consider(guessTemplate(model, sample, base10))
		consider(guessTemplate(model, sample, base16))
		consider(guessTemplate(model, sample, base16Upper))
	}
	return best
}

// isBinary reports whether the entries look like structure tokens, which have
// bytes that XML text cannot, and whose reader works once for each entry.
func isBinary(entries []string) bool {
	return slices.ContainsFunc(entries[:min(len(entries), 4)], func(entry string) bool {
		for _, c := range []byte(truncate(entry, 32)) {
			if c < '\t' && c != siblingMark {
				return true
			}
		}
		return false
	})
}
