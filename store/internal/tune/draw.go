package tune

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
	"github.com/xcask/xcask/store/internal/workload"
)

// marker, plus a variable's number, is a value that shows in a trace what the
// variable is compared with, whether as a string or as a number.
const marker = 918273640

// completeSamples returns the samples to run q with. Variables that have no value
// get one from the data that they are compared with.
func (q *Query) completeSamples(ctx context.Context, s *Store) ([]manifest.Sample, error) {
	names, samples := workload.Variables(q.XPath), slices.Clone(q.Samples)
	if len(samples) == 0 {
		samples = make([]manifest.Sample, min(len(names), 1)*(workload.MaxSamples-1)+1)
	}
	lacks := func(sample manifest.Sample, name string) bool {
		return !slices.ContainsFunc(sample, func(b manifest.Binding) bool { return b.Name == name })
	}
	bind := func(name string, value func(sample int) string) {
		for i, sample := range samples {
			if lacks(sample, name) {
				samples[i] = append(slices.Clip(sample), manifest.Binding{Name: name, Value: value(i)})
			}
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		return !slices.ContainsFunc(samples, func(sample manifest.Sample) bool { return lacks(sample, name) })
	})
	// A later test is only reached once an earlier one has a value that passes.
	for found := true; found && len(names) > 0; {
		marked := slices.DeleteFunc(slices.Clone(samples[0]), func(b manifest.Binding) bool { return slices.Contains(names, b.Name) })
		for i, name := range names {
			marked = append(marked, manifest.Binding{Name: name, Value: strconv.Itoa(marker + i)})
		}
		_, tested, err := s.trace(ctx, q.Query, marked, nil)
		if err != nil {
			return nil, err
		}
		var left []string
		for i, name := range names {
			values, err := s.draw(ctx, tested, marker+i, len(samples))
			if err != nil {
				return nil, err
			}
			if values == nil {
				left = append(left, name)
			} else {
				bind(name, func(sample int) string { return values[sample] })
			}
		}
		found, names = len(left) < len(names), left
	}
	for _, name := range names {
		bind(name, func(int) string { return "1" })
	}
	if len(slices.CompactFunc(slices.Clone(samples), slices.Equal)) == 1 {
		samples = samples[:1]
	}
	return samples, nil
}

// draw returns n values that are spread over the paths which were tested against a marker, or nil if none was.
func (s *Store) draw(ctx context.Context, tested []map[volume.Probe]int, mark, n int) (values []string, _ error) {
	type compared struct {
		volume int
		volume.Probe
	}
	var all []compared
	total := int64(0)
	count := func(c compared) int64 { return int64(s.Indexes[c.volume].Paths[c.Path].Count) }
	for v, probes := range tested {
		for probe := range probes {
			if probe.Test.Text == strconv.Itoa(mark) || probe.Test.Number == float64(mark) {
				all, total = append(all, compared{v, probe}), total+count(compared{v, probe})
			}
		}
	}
	slices.SortFunc(all, func(a, b compared) int { return cmp.Or(a.volume-b.volume, compareProbes(a.Probe, b.Probe)) })
	for i := 0; i < n && total > 0; i++ {
		at, rest := total*int64(2*i+1)/int64(2*n), all
		for ; at >= count(rest[0]); rest = rest[1:] {
			at -= count(rest[0])
		}
		source, err := s.Volumes[rest[0].volume].NewSource(ctx, nil)
		if err != nil {
			return nil, err
		}
		value, _ := stringValue(nil, source, structure.Node{Path: rest[0].Path, Ordinal: int32(at)})
		values = append(values, partToSeek(string(value), rest[0].Test.Op))
	}
	return values, nil
}

// partToSeek returns what someone would look for to find a value by that test.
func partToSeek(value string, op column.Op) string {
	runes := []rune(value)
	switch words := strings.Fields(value); {
	case op == column.Contains && len(words) > 0:
		return slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) })
	case op == column.HasPrefix:
		return string(runes[:len(runes)-len(runes)/3])
	case op == column.HasSuffix:
		return string(runes[len(runes)/3:])
	}
	return value
}

func compareProbes(a, b volume.Probe) int {
	return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Test.Op, b.Test.Op), strings.Compare(a.Test.Text, b.Test.Text))
}
