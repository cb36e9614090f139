package planning

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/volume"
)

const (
	sampleMemory  = 48 << 20
	valueOverhead = 4 // memory of a value in a list, beyond its decoded bytes
	// A larger store is sampled in runs that lie at the same fractions of every
	// container, so that values which repeat between siblings are seen to.
	sampleRuns = 4
	minRun     = 64
)

// sample reads all containers, or as much of each as memory allows.
func (u *Usage) sample(sources []*volume.Source) (pr *problem, err error) {
	defer fault.Catch(&err)
	total := int64(0)
	for p := range u.Paths {
		sizes, values := u.Total(structure.PathID(p))
		total += sizes.Decoded + valueOverhead*values
	}
	fraction := float64(sampleMemory) / float64(max(total, 1))
	if fraction >= 1 {
		for _, s := range sources {
			s.ReadAhead()
		}
	} else {
		fraction /= 2 // lists of numbers are several times their decoded size
	}
	pr = newProblem(u.Summary, len(u.Paths))
	for i := range u.Paths {
		p := structure.PathID(i)
		_, values := u.Total(p)
		if values == 0 {
			continue
		}
		list := new(column.List)
		run := max(int64(fraction*float64(values)/sampleRuns)+1, minRun)
		for k := range int64(sampleRuns) {
			lo, next := values*k/sampleRuns, values*(k+1)/sampleRuns
			u.appendValues(list, sources, p, lo, min(lo+run, next))
		}
		pr.add(p, list, values, u.spans[p].segments())
	}
	return pr, nil
}

func (u *Usage) appendValues(list *column.List, sources []*volume.Source, p structure.PathID, lo, hi int64) {
	for _, part := range u.Parts[p] {
		s := sources[part.Volume]
		length := int64(s.Index.Length(part.Path))
		if from, to := max(lo, 0), min(hi, length); from < to {
			s.AppendValues(list, part.Path, int32(from), int32(to))
		}
		lo, hi = lo-length, hi-length
	}
}
