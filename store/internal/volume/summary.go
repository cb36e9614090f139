package volume

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/wire"
)

// maxGap is how many parents without new children a run passes over, before a
// run of its own is shorter.
const maxGap = 16

// numberSteps numbers the distinct steps by first use. The root's is 0.
func numberSteps(s *structure.Summary) (steps []structure.Step, ofPath []int32) {
	numbers := make(map[structure.Step]int32, len(s.Paths)/2)
	steps = make([]structure.Step, 0, len(s.Paths)/2)
	ofPath = make([]int32, len(s.Paths))
	for p := range s.Paths {
		n, known := numbers[s.Paths[p].Step]
		if !known {
			n = int32(len(steps))
			numbers[s.Paths[p].Step], steps = n, append(steps, s.Paths[p].Step)
		}
		ofPath[p] = n
	}
	return steps, ofPath
}

// encodeSummary writes each distinct namespace and step once, and then each
// parent's children. Parents with one step have like children, so their lists
// stand together.
func encodeSummary(s *structure.Summary) (sections []wire.Writer) {
	steps, stepOf := numberSteps(s)
	lists, unseen := make([]wire.Writer, len(steps)), int32(1)
	var runs []int // the first parent of each, and how many it covers
	for next := 1; next < len(s.Paths); {
		first := s.Paths[next].Parent
		p := first
		for ; next < len(s.Paths) && uint32(s.Paths[next].Parent-p) <= maxGap; p++ {
			list := &lists[stepOf[p]]
			for ; next < len(s.Paths) && s.Paths[next].Parent == p; next++ {
				entry := 2 * int(stepOf[next])
				if stepOf[next] == unseen {
					entry, unseen = 0, unseen+1
				}
				if s.Paths[next].Repeats {
					entry++
				}
				list.Int(entry + 1)
			}
			if s.Paths[p].Kind.HasStructure() {
				list.Int(0)
			}
		}
		runs = append(runs, int(first), int(p-first))
	}
	var sizes wire.Writer
	sizes.Int(len(s.Paths) - 1)
	sizes.Int(len(runs) / 2)
	for _, n := range runs {
		sizes.Int(n)
	}
	for _, list := range lists {
		sizes.Int(len(list))
	}
	return []wire.Writer{encodeSteps(steps[1:]), sizes, slices.Concat(lists...)}
}

func encodeSteps(steps []structure.Step) wire.Writer {
	var w, uriList, stepList wire.Writer
	uris := map[string]int{"": 0}
	for _, step := range steps {
		if _, known := uris[step.URI]; !known {
			uris[step.URI] = len(uris)
			uriList.String(step.URI)
		}
		stepList.Int(int(step.Kind))
		stepList.Bool(step.ID)
		stepList.Int(uris[step.URI])
		stepList.String(step.Name)
	}
	w.Int(len(uris) - 1)
	w = append(w, uriList...)
	w.Int(len(steps))
	return append(w, stepList...)
}

func decodeSteps(r *wire.Reader) []structure.Step {
	uris := make([]string, r.Count()+1)
	for i := 1; i < len(uris); i++ {
		uris[i] = r.Text()
	}
	steps := make([]structure.Step, r.Count()+1)
	for i := 1; i < len(steps); i++ {
		steps[i] = structure.Step{Kind: structure.Kind(r.Below(int(structure.Patch) + 1)), ID: r.Bool()}
		steps[i].URI = uris[r.Below(len(uris))]
		steps[i].Name = r.Text()
		r.Require(steps[i].Kind != structure.Document)
	}
	return steps
}

// decodeSummary returns the paths without their counts, and the number of each one's step.
func decodeSummary(record []byte) (_ *structure.Summary, stepOf []int32, _ error) {
	r := wire.NewReader(record)
	steps := decodeSteps(r)
	total := r.Count() + 1
	runs := make([]int, 2*r.Count())
	for i := range runs {
		runs[i] = r.Int()
	}
	lists := r.Sections(len(steps))
	paths, stepOf, unseen := make([]structure.Path, 1, total), make([]int32, 1, total), 1
	for run := range slices.Chunk(runs, 2) {
		for p := run[0]; p < run[0]+run[1] && r.Require(p < len(paths)); p++ {
			for list := &lists[stepOf[p]]; paths[p].Kind.HasStructure(); {
				entry := list.Int() - 1
				if entry < 0 {
					break
				}
				step := entry / 2
				if step == 0 {
					step, unseen = unseen, unseen+1
				}
				if !r.Require(step < len(steps) && len(paths) < total) {
					break
				}
				paths = append(paths, structure.Path{Step: steps[step], Parent: structure.PathID(p), Repeats: entry%2 == 1})
				stepOf = append(stepOf, int32(step))
			}
		}
	}
	r.Require(len(paths) == total)
	if err := r.Close("a path summary", lists...); err != nil {
		return nil, nil, err
	}
	return structure.SummaryOf(paths), stepOf, nil
}

// successors gives for each path the next that has the same step, below the same
// step, or 0. Containers are mostly packed in that order.
func successors(s *structure.Summary, stepOf []int32) []structure.PathID {
	// First the paths of each step are chained, last first.
	steps := slices.Max(stepOf) + 1
	next, lastOfStep := make([]structure.PathID, len(s.Paths)), make([]structure.PathID, steps)
	for p := 1; p < len(next); p++ {
		next[p], lastOfStep[stepOf[p]] = lastOfStep[stepOf[p]], structure.PathID(p)
	}
	below := make([]structure.PathID, steps) // the path last met below each step
	for step, p := range lastOfStep {
		for p > 0 {
			earlier, met := next[p], &below[stepOf[s.Paths[p].Parent]]
			if next[p] = 0; int(stepOf[*met]) == step {
				next[p] = *met
			}
			*met, p = p, earlier
		}
	}
	return next
}
