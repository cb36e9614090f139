package tune

import (
	"context"
	"maps"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/skipindex"
	"github.com/xcask/xcask/store/internal/volume"
)

// A search is the tests of a query that an index could serve.
type search struct {
	paths     []structure.PathID // merged, ascending
	tests     []column.Test
	whole     bool // all are of equality
	text      textSample
	nodes     float64
	hits      float64 // ranges of nodes that pass a test, on average
	nodeNanos float64 // to test a node, beyond decoding it
}

// An oracle has the ranges of ordinals that pass each probe in one volume.
type oracle map[volume.Probe][]int32

const (
	// A test is worth an index if it is applied to one in so many nodes of its
	// paths, and if at most one in so many passes.
	selectivity = 16
	// maxTests leaves out joins, which probe with each value of the other side.
	maxTests = 16
	// longValue is as much of a string value as is looked at. A longer one is taken to pass.
	longValue = 1 << 20
	// maxHits bounds the ranges of an oracle for one probe.
	maxHits = 1 << 10
)

// narrow finds the tests of q that an index could serve, and what each run would
// read if the index named exactly the nodes that pass.
func (q *Query) narrow(ctx context.Context, s *Store) error {
	probes := q.broadProbes(s)
	if len(probes) == 0 {
		return nil
	}
	oracles, found := make([]oracle, len(s.Volumes)), &search{whole: true}
	for v := range oracles {
		oracles[v] = oracle{}
	}
	// Paths that end alike, such as all those of //p, stand or fall together.
	for _, byPath := range probes {
		trial := &search{text: found.text.clone()}
		if selective, err := trial.scan(ctx, s, byPath, oracles); err != nil {
			return err
		} else if selective {
			found.paths, found.tests, found.text = append(found.paths, trial.paths...), append(found.tests, trial.tests...), trial.text
			found.nodes, found.hits = found.nodes+trial.nodes, found.hits+trial.hits
		}
	}
	if len(found.paths) == 0 {
		return nil
	}
	slices.Sort(found.paths)
	found.whole = !slices.ContainsFunc(found.tests, func(t column.Test) bool { return t.Op != column.Equal })
	found.nodeNanos = leafNanos
	for _, p := range found.paths {
		if !found.whole && slices.ContainsFunc(s.Paths[p].Children, func(child structure.PathID) bool { return s.Paths[child].Kind == structure.Element }) {
			found.nodeNanos += (mixedNanos + mixedByteNanos*float64(found.text.bytes)/found.nodes) * float64(s.Paths[p].Count) / found.nodes
		}
	}
	q.search = found
	for _, r := range q.runs {
		var err error
		if r.narrowed, _, err = s.trace(ctx, q.Query, r.sample, oracles); err != nil {
			return err
		}
	}
	return nil
}

// testsByPath has the tests of some merged paths.
type testsByPath map[structure.PathID][]column.Test

// broadProbes returns the tests that q applies to much of a path, for each last step.
func (q *Query) broadProbes(s *Store) (byStep []testsByPath) {
	tested := map[volume.Probe]int{}
	for _, r := range q.runs {
		tests := map[column.Test]bool{}
		for v, probes := range r.tested {
			for probe, count := range probes {
				if op := probe.Test.Op; count > 0 && op != column.NotEqual && op <= column.Contains {
					probe.Path, tests[probe.Test] = s.Lifted[v][probe.Path], true
					tested[probe] += count
				}
			}
		}
		if len(tests) > maxTests {
			return nil
		}
	}
	places := map[structure.Step]int{}
	for _, probe := range slices.SortedFunc(maps.Keys(tested), compareProbes) {
		path := &s.Paths[probe.Path]
		// The text of an element is searched in turn, but only where the element passes.
		inner := false
		for up := path.Parent; path.Kind != structure.Attribute && path.Kind != structure.Element && up >= 0; up = s.Paths[up].Parent {
			inner = inner || tested[volume.Probe{Path: up, Test: probe.Test}] > 0
		}
		if inner || tested[probe]*selectivity < int(path.Count) {
			continue
		}
		if _, ok := places[path.Step]; !ok {
			places[path.Step], byStep = len(byStep), append(byStep, testsByPath{})
		}
		byPath := byStep[places[path.Step]]
		byPath[probe.Path] = append(byPath[probe.Path], probe.Test)
	}
	return byStep
}

// scan applies tests to all values of their paths. If few pass, it adds those to the oracles.
func (found *search) scan(ctx context.Context, s *Store, byPath testsByPath, oracles []oracle) (selective bool, _ error) {
	found.paths = slices.Sorted(maps.Keys(byPath))
	passed, nodes, hits := map[column.Test]int{}, 0, make([]oracle, len(oracles))
	var value []byte
	for v, stored := range s.Volumes {
		source, err := stored.NewSource(ctx, nil)
		if err != nil {
			return false, err
		}
		hits[v] = oracle{}
		for _, p := range found.paths {
			local, ok := s.local(v, p)
			if !ok {
				continue
			}
			tests, bounds := byPath[p], make([][]int32, len(byPath[p]))
			for n := (structure.Node{Path: local}); n.Ordinal < source.Index.Paths[local].Count; n.Ordinal++ {
				var whole bool
				value, whole = stringValue(value[:0], source, n)
				text := string(value)
				found.text.add(text)
				for i, test := range tests {
					if !whole || test.Holds(text) {
						passed[test]++
						if bounds[i] = volume.AppendRange(bounds[i], n.Ordinal, n.Ordinal+1, 0); len(bounds[i]) > 4*maxHits {
							bounds[i] = volume.Coarsen(bounds[i], maxHits)
						}
					}
				}
				nodes++
			}
			for i, test := range tests {
				hits[v][volume.Probe{Path: local, Test: test}] = bounds[i]
				found.hits += float64(len(bounds[i]) / 2)
				if !slices.Contains(found.tests, test) {
					found.tests = append(found.tests, test)
				}
			}
		}
	}
	if !slices.ContainsFunc(found.tests, func(t column.Test) bool { return passed[t]*selectivity <= nodes }) {
		return false, nil
	}
	found.nodes, found.hits = float64(nodes), found.hits/float64(len(found.tests))
	for v := range oracles {
		maps.Copy(oracles[v], hits[v])
	}
	return true, nil
}

// local returns the name that a volume has for a merged path.
func (s *Store) local(v int, p structure.PathID) (structure.PathID, bool) {
	i, ok := slices.BinarySearchFunc(s.Parts[p], v, func(part volume.Part, v int) int { return part.Volume - v })
	if !ok {
		return 0, false
	}
	return s.Parts[p][i].Path, true
}

// stringValue appends that of n, or the start of a long one.
func stringValue(dst []byte, source *volume.Source, n structure.Node) (_ []byte, whole bool) {
	source.EachPiece(n, func(piece string) bool {
		dst = append(dst, piece[:min(len(piece), longValue-len(dst))]...)
		return len(dst) < longValue
	})
	return dst, len(dst) < longValue
}

// A textSample is some stretches of consecutive values, evenly spread over all that were added.
type textSample struct {
	bytes     int // of all, with one more for each value
	doublings int // of the distance between stretches
	stretches [][]string
}

// The sample has between half a mebibyte and one, in stretches as long as a large granule's text.
const stretchBytes, maxStretches = 128 << 10, 8

func (t *textSample) add(value string) {
	place := t.bytes / stretchBytes
	for place>>t.doublings >= maxStretches {
		for i := 0; i < len(t.stretches); i += 2 {
			t.stretches[i/2] = t.stretches[i]
		}
		t.stretches, t.doublings = t.stretches[:(len(t.stretches)+1)/2], t.doublings+1
	}
	if t.bytes += len(value) + 1; place%(1<<t.doublings) == 0 {
		for len(t.stretches) <= place>>t.doublings {
			t.stretches = append(t.stretches, nil)
		}
		last := &t.stretches[len(t.stretches)-1]
		*last = append(*last, value)
	}
}

func (t textSample) clone() textSample {
	t.stretches = slices.Clone(t.stretches)
	return t
}

// granuleStats say how an index with n-grams of some length would fare on granules of some size.
type granuleStats struct {
	keysPerByte float64
	// lacking has the share of granules that lack so many of a test's keys, though no value of theirs passes.
	lacking []float64
}

func (t *textSample) stats(gram, granuleBytes int, tests []column.Test) (stats granuleStats) {
	keys, passes := make([][]uint64, len(tests)), make([]bool, len(tests))
	for i, test := range tests {
		keys[i] = skipindex.Keys(gram, test)
	}
	set, bytes, total, granules := skipindex.NewKeySet(gram), 0, 0, 0
	endGranule := func() {
		for i := range tests {
			lacking := len(slices.DeleteFunc(slices.Clone(keys[i]), set.Has))
			for len(stats.lacking) <= lacking {
				stats.lacking = append(stats.lacking, 0)
			}
			if !passes[i] {
				stats.lacking[lacking]++
			}
		}
		stats.keysPerByte += float64(set.Len())
		bytes, total, granules = 0, total+bytes, granules+1
		set.Reset()
		clear(passes)
	}
	for _, value := range slices.Concat(t.stretches...) {
		set.Write(value)
		set.EndValue()
		for i, test := range tests {
			passes[i] = passes[i] || test.Holds(value)
		}
		if bytes += len(value) + 1; bytes >= granuleBytes {
			endGranule()
		}
	}
	if granules == 0 {
		endGranule()
	}
	stats.keysPerByte /= float64(max(total, 1))
	for i := range stats.lacking {
		stats.lacking[i] /= float64(granules * len(tests))
	}
	return stats
}
