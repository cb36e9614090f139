package column

import (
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

// listPage is the text of a page. Pages of 64 KiB store the paths of an icon
// theme 15% larger than pages of 256 KiB do, and pages of 2 MiB 5% smaller.
const listPage = 128 << 10

// list writes values if they are lists of numbers, and a sample says that it pays.
func (e *Encoder) list(values []string) bool {
	const minSize = 2 << 10
	size := lengthOf(values)
	if e.style == Quick || size < minSize || size > MaxBytes || !hasNumberLists(values) {
		return false
	}
	sample := listSample(values, size)
	shapes, coded := numlist.Encode(sample, listPage)
	if !e.listPays(sample, shapes, coded) {
		return false
	}
	if lengthOf(sample) < size || len(sample) < len(values) {
		if shapes, coded = numlist.Encode(values, listPage); coded == nil {
			return false
		}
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
	const sampleSize, sampleLength, minDigits = 16, 128, 5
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

// listSample returns neighbouring values from the middle, the last perhaps cut short.
func listSample(values []string, size int) (sample []string) {
	if size <= textSample {
		return values
	}
	skip, room := (size-textSample)/2, textSample
	for _, value := range values {
		if skip -= len(value); skip < 0 && room > 0 {
			sample, room = append(sample, truncate(value, room)), room-len(value)
		}
	}
	return sample
}

func (e *Encoder) listPays(sample, shapes []string, coded []numlist.Page) bool {
	// The share of estimate that a list must stay under, as the codec would do
	// better than estimate or, for Matching, be many times quicker to read.
	margin := [...]float64{Matching: 0.8, Sorting: 0.8, Mixing: 0.8}[e.style]
	const leastSaving = 0.03 // of the text: the price of the time to decode it
	cost, text := lengthOf(shapes), []byte(strings.Join(sample, "\x00"))
	for _, p := range coded {
		cost += len(p.Data)
	}
	asText := estimate(text)
	return coded != nil && float64(cost) < min(margin*asText, asText-leastSaving*float64(len(text)))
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
		p := &page{first: first}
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
}

type page struct {
	numlist.Page
	first int // row
	once  sync.Once
	text  text
}

// find returns the page of a row, decoded.
func (f *pages) find(row int) *page {
	p := f.pages[sort.Search(len(f.pages), func(i int) bool { return f.pages[i].first > row })-1]
	p.once.Do(func() {
		data, ends := f.shapes.Decode(p.Page)
		p.text = text{data: asString(data), ends: ends}
		f.memory.Add(int64(cap(data) + 4*len(ends)))
	})
	return p
}

func (f *pages) at(i int) string {
	p := f.find(i)
	return p.text.at(i - p.first)
}

func (f *pages) appendAt(dst []byte, i int) []byte { return append(dst, f.at(i)...) }
func (f *pages) number(i int) float64              { return ParseNumber(f.at(i)) }

func (f *pages) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	for lo < hi {
		p := f.find(lo)
		end := min(hi, p.first+p.Values)
		dst, lo = p.text.selectRows(dst, t, lo-p.first, end-p.first, base+int32(p.first)), end
	}
	return dst
}
