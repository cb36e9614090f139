package column

import (
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column/internal/numlist"
)

// The list encoding holds values that are mostly numbers, in pages that package
// numlist codes and that are decoded only when a value of theirs is wanted:
//
//	shapes  uvarint: how many, then a literal for each
//	pages   until they have all the values, three uvarints: a page's values,
//	        their total length, and the bytes that it takes of the noise stream

// hasLongValues tells figures, which are near copies of earlier ones, from rows of a few numbers.
func hasLongValues(values []string) bool {
	const long = 100
	return lengthOf(values) >= long*len(values)
}

// listPage returns the text of a page. Pages of 64 KiB store the paths of an icon theme 15% larger
// than pages of 256 KiB do. Rows take only 3% more in pages of 16 KiB, and one is read 3 times as fast.
func listPage(values []string) int {
	if hasLongValues(values) {
		return 128 << 10
	}
	return 16 << 10
}

// list writes values if they are lists of numbers, and a sample says that it pays.
func (e *Encoder) list(values []string) bool {
	const minSize = 2 << 10
	size := lengthOf(values)
	if e.style == Quick || size < minSize || size > MaxBytes || !hasNumberLists(values) {
		return false
	}
	if size > textSample && !e.samplesPay(values, size) {
		return false
	}
	shapes, coded := numlist.Encode(values, listPage(values))
	if coded == nil || size <= textSample && e.listGain(values, shapes, coded) <= 0 {
		return false
	}
	e.tag(encList)
	e.uvarint(len(shapes))
	for _, shape := range shapes {
		e.literal(shape)
	}
	for _, p := range coded {
		e.uvarint(p.Values)
		e.uvarint(p.Size)
		e.uvarint(len(p.Data))
		e.Streams[Noise] = append(grow(e.Streams[Noise], len(p.Data)), p.Data...)
		e.cost += float64(len(p.Data))
	}
	return true
}

// hasNumberLists is a quick look for values of several numbers or long ones, and few words.
func hasNumberLists(values []string) bool {
	const sampleSize, sampleLength, minDigits = 16, 128, 10
	digits, letters, sample := 0, 0, spaced(values, sampleSize)
	for _, value := range sample {
		for _, c := range []byte(truncate(value, sampleLength)) {
			if isDigit(c) {
				digits++
			} else if c >= 'A' {
				letters++
			}
		}
	}
	return digits >= minDigits*len(sample) && digits >= 2*letters && !isBinary(values)
}

// samplesPay tries the middle of the values, and if that falls short and they are many, other places.
func (e *Encoder) samplesPay(values []string, size int) bool {
	const sizePerSample = 16 * textSample
	gain := 0.0
	for i, eighths := range [...]int{4, 1, 7, 3, 5} {
		if i > size/sizePerSample {
			break
		}
		sample := listSample(values, (size-textSample)/8*eighths)
		shapes, coded := numlist.Encode(sample, textSample)
		if gain += e.listGain(sample, shapes, coded); gain > 0 {
			return true
		}
	}
	return false
}

// listSample returns neighbouring values from some byte on, the last perhaps cut short.
func listSample(values []string, skip int) (sample []string) {
	room := textSample
	for _, value := range values {
		if skip -= len(value); skip < 0 && room > 0 {
			sample, room = append(sample, truncate(value, room)), room-len(value)-1
		}
	}
	return sample
}

// listGain returns the bytes that a list saves beyond what it must. It is far
// slower to read than zstd, and the other codecs do better than estimate.
func (e *Encoder) listGain(sample, shapes []string, coded []numlist.Page) float64 {
	const leastSaving = 0.03 // of the text
	margin := 0.75
	switch {
	case !hasLongValues(sample):
	case e.style == Matching:
		// Figures are most of their documents, so reading all as lists is slower than parsing the XML. At margins
		// of 0.9, 0.6 and 0.5, an icon theme took 12.1, 15.9 and 18.5 MB, and a scan of its paths 3.2, 1.3 and 0.4 s.
		margin = 0.55
	default:
		margin = 0.9 // they have copies that a sample is too short to show
	}
	cost, text := lengthOf(shapes), []byte(strings.Join(sample, "\x00"))
	for _, p := range coded {
		cost += len(p.Data)
	}
	asText := estimate(text)
	return min(margin*asText, asText-leastSaving*float64(len(text))) - float64(cost)
}

// hasLongLists reports whether the entries are likely to become a list, and a large one.
func (e *Encoder) hasLongLists(entries []string) bool {
	const minLength = 64
	return e.style != Quick && lengthOf(entries) >= max(minLength*len(entries), textSample) && hasNumberLists(entries)
}

func (d *Decoder) list(n int) form {
	stored := make([]string, d.count(1, min(numlist.MaxShapes, len(d.Streams[Text]))))
	for i := range stored {
		stored[i] = d.literal(2 * MaxBytes)
	}
	shapes, ok := numlist.ParseShapes(stored)
	if !d.check(ok, "shape") {
		return nil
	}
	f := &pages{shapes: shapes, memory: d.Memory}
	for first := 0; first < n && d.err == nil; {
		p := &page{first: first, number: len(f.pages)}
		p.Values, p.Size = d.count(1, n-first), d.count(0, min(MaxBytes, maxBuilt-d.built))
		p.Data = d.take(Noise, d.count(1, len(d.Streams[Noise])))
		f.pages, f.size, first, d.built = append(f.pages, p), f.size+int64(p.Size), first+p.Values, d.built+p.Size
	}
	const shapeOverhead = 24
	d.Memory.Add(int64(shapeOverhead*len(stored) + valuesOverhead*len(f.pages)))
	return f
}

// pages is the form of values that are decoded a page at a time.
type pages struct {
	shapes numlist.Shapes
	pages  []*page
	size   int64 // of all the values
	memory *atomic.Int64
	helped atomic.Bool // see help
}

type page struct {
	numlist.Page
	first   int // row
	number  int
	mu      sync.Mutex
	decoded atomic.Pointer[text] // its first values, or all
}

func (f *pages) find(row int) *page {
	return f.pages[sort.Search(len(f.pages), func(i int) bool { return f.pages[i].first > row })-1]
}

// upTo returns at least the first n values of a page. The first reader gets few
// more than it asks for, as it may want one record. The next decodes them all.
func (f *pages) upTo(p *page, n int) *text {
	const readAhead = 16
	if t := p.decoded.Load(); t != nil && len(t.ends) >= n {
		return t
	}
	f.help(p.number)
	p.mu.Lock()
	defer p.mu.Unlock()
	part := p.Page
	if t := p.decoded.Load(); t == nil {
		part.Values = min(part.Values, n+readAhead)
	} else if len(t.ends) >= n {
		return t
	}
	data, ends := f.shapes.Decode(part)
	if p.decoded.Swap(&text{data: asString(data), ends: ends}) == nil {
		f.memory.Add(int64(cap(data) + 4*p.Values))
	}
	return p.decoded.Load()
}

func (p *page) isDecoded() bool {
	t := p.decoded.Load()
	return t != nil && len(t.ends) == p.Values
}

// help has another core decode the pages after one, from the back, once the two before it show a scan.
func (f *pages) help(number int) {
	later := f.pages[number+1:]
	if number < 2 || len(later) == 0 || !f.pages[number-1].isDecoded() || !f.pages[number-2].isDecoded() || f.helped.Swap(true) {
		return
	}
	go func() {
		for _, p := range slices.Backward(later) {
			f.upTo(p, p.Values)
		}
	}()
}

func (f *pages) at(i int) string {
	p := f.find(i)
	return f.upTo(p, i-p.first+1).at(i - p.first)
}

func (f *pages) appendAt(dst []byte, i int) []byte { return append(dst, f.at(i)...) }
func (f *pages) number(i int) float64              { return ParseNumber(f.at(i)) }

func (f *pages) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if t.Op != NotEqual && !t.numeric() && !f.shapes.MaySpell(t.Text) {
		return dst
	}
	for lo < hi {
		p := f.find(lo)
		end := min(hi, p.first+p.Values)
		dst, lo = f.upTo(p, end-p.first).selectRows(dst, t, lo-p.first, end-p.first, base+int32(p.first)), end
	}
	return dst
}
