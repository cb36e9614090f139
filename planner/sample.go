package planner

import (
	"cmp"
	"math"

	"github.com/xcask/xcask/codec/column"
)

// A flavor is a kind of content. Containers of one flavor compress alike, and
// are about as likely to be tested by a query.
type flavor uint8

const (
	tokens  flavor = iota // structure
	choices               // few distinct values
	numbers
	words
	prose
	spellings // side containers
	flavors
)

// A container is a [Container] with what the planner has found out about it.
type container struct {
	Container
	flavor flavor
	size   float64 // rough bytes of Sample once encoded: each entry, and a byte a value
	growth float64 // values in the store for each in Sample

	trial *column.List // the part of Sample that trials see
	scale float64      // bytes in the store for each in trial

	unit    *unit
	decoded float64 // predicted, for the whole store
	uses    []use
}

// survey looks over a container's sample.
func survey(c Container) container {
	c.Sample = cmp.Or(c.Sample, new(column.List))
	values, entryBytes := c.Sample.Len(), 0
	for code := range c.Sample.Entries() {
		entryBytes += len(c.Sample.Entry(code))
	}
	c.Count, c.Segments = max(c.Count, int64(values)), max(c.Segments, 1)
	return container{
		Container: c,
		flavor:    flavorOf(c, entryBytes),
		size:      float64(entryBytes + values),
		growth:    float64(max(c.Count, 1)) / float64(max(values, 1)),
	}
}

// distinct estimates the different values in the store.
func (c *container) distinct() float64 {
	return min(float64(c.Sample.Entries())*c.growth, float64(c.Count))
}

func flavorOf(c Container, entryBytes int) flavor {
	const proseLength = 48
	entries := c.Sample.Entries()
	switch {
	case c.Class == Structure:
		return tokens
	case c.Class == Side:
		return spellings
	case entryBytes <= c.Sample.Len():
		return choices
	case mostlyDigits(c.Sample):
		return numbers
	case entryBytes > proseLength*entries:
		return prose
	default:
		return words
	}
}

func mostlyDigits(l *column.List) bool {
	digits, all := 0, 0
	for code := 0; code < l.Entries(); code += 1 + l.Entries()/16 {
		entry := l.Entry(code)
		for i := range min(len(entry), 64) {
			if all++; '0' <= entry[i] && entry[i] <= '9' {
				digits++
			}
		}
	}
	return 2*digits > all
}

// fewRows is the length up to which containers are as long as others by chance.
const fewRows = 256

// takeSamples chooses what trials see. Large containers all give the same
// share, from the same places, so that values which go together stay together.
func (p *planning) takeSamples() error {
	largest := map[int]float64{} // by length: those of one length give the same rows
	for i := range p.containers {
		c := &p.containers[i]
		largest[c.Sample.Len()] = max(largest[c.Sample.Len()], c.size)
	}
	allowed := float64(p.terms.sampleBytes) + p.size/float64(p.terms.sampleShare)
	share := allowed / max(p.size, 1)
	whole := min(allowed/float64(len(p.containers)), 32<<10) // so small a container is seen whole
	return p.each(len(p.units), func(i int) error {
		members := p.units[i].containers
		for n, number := range members {
			c := &p.containers[number]
			size := c.size
			if c.Sample.Len() > fewRows {
				size = largest[c.Sample.Len()]
			}
			if size < tinyContainer && passedOver(n, len(members), share) {
				c.trial, c.scale = new(column.List), math.Inf(1)
				continue
			}
			c.trial = stripes(c.Sample, max(share, whole/max(size, 1)))
			c.scale = c.growth * volume(c.Sample) / volume(c.trial)
		}
		return nil
	})
}

// tinyContainer is the size below which stripes would be most of a container.
const tinyContainer = 256

// passedOver reports whether trials do without a tiny container, which is
// number n of so many in its unit. They see runs of such containers.
func passedOver(n, members int, share float64) bool {
	const enough, run = 512, 64
	return n/run%max(1, min(members/enough, int(1/share))) != 0
}

func volume(l *column.List) float64 { return float64(max(l.Bytes()+l.Len(), 1)) }

// stripes returns about the given share of l, as a few runs spread over it.
// The runs are long because values resemble their neighbours.
func stripes(l *column.List, share float64) *column.List {
	const runs = 4
	if share > 0.8 || l.Len() == 0 {
		return l // hardly worth the copy
	}
	n := min(runs, l.Len())
	length := max(1, int(share*float64(l.Len()/n)))
	longest := max(1<<10, int(share*float64(l.Bytes()))/n) // one value can be most of a container
	sample := new(column.List)
	for run := range n {
		start := (2*run+1)*l.Len()/(2*n) - length/2
		for i := start; i < start+length; i++ {
			value := l.At(i)
			sample.AddString(value[:min(len(value), longest)])
		}
	}
	return sample
}
