package volume

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/wire"
)

// encodeSummary writes each distinct namespace and step once. A path is then
// two small numbers: how far back its parent is, and its step.
func encodeSummary(s *structure.Summary) []byte {
	var (
		uris                  = map[string]int{"": 0}
		steps                 = map[structure.Step]int{}
		uriList, stepList     wire.Writer
		parents, stepsOfPaths wire.Writer
	)
	for id := 1; id < len(s.Paths); id++ {
		path := &s.Paths[id]
		if _, known := uris[path.URI]; !known {
			uris[path.URI] = len(uris)
			uriList.String(path.URI)
		}
		// Zero stands for the next step that no path has had yet.
		step, known := steps[path.Step]
		if !known {
			steps[path.Step] = len(steps) + 1
			stepList.Int(int(path.Kind))
			stepList.Bool(path.ID)
			stepList.Int(uris[path.URI])
			stepList.String(path.Name)
		}
		parents.Int(id - int(path.Parent))
		if step *= 2; path.Repeats {
			step++
		}
		stepsOfPaths.Int(step)
	}
	var w wire.Writer
	w.Int(len(uris) - 1)
	w = append(w, uriList...)
	w.Int(len(steps))
	w = append(w, stepList...)
	w.Int(len(s.Paths) - 1)
	return append(append(w, parents...), stepsOfPaths...)
}

// decodeSummary returns the paths, without their counts.
func decodeSummary(record []byte) (*structure.Summary, error) {
	r := wire.NewReader(record)
	uris := make([]string, r.Count()+1)
	for i := 1; i < len(uris); i++ {
		uris[i] = r.Text()
	}
	steps := make([]structure.Step, r.Count())
	for i := range steps {
		steps[i] = structure.Step{Kind: structure.Kind(r.Below(int(structure.Patch) + 1)), ID: r.Bool()}
		steps[i].URI = uris[r.Below(len(uris))]
		steps[i].Name = r.Text()
		r.Require(steps[i].Kind != structure.Document)
	}
	paths := make([]structure.Path, r.Count()+1)
	for id := 1; id < len(paths); id++ {
		paths[id].Parent = structure.PathID(id - r.Below(id+1))
	}
	unseen := 1
	for id := 1; id < len(paths); id++ {
		n, path := r.Int(), &paths[id]
		step := n / 2
		if step == 0 {
			step = unseen
			unseen++
		}
		if !r.Require(step <= len(steps) && int(path.Parent) < id && paths[path.Parent].Kind.HasStructure()) {
			break
		}
		path.Step, path.Repeats = steps[step-1], n%2 == 1
	}
	if err := r.Close("a path summary"); err != nil {
		return nil, err
	}
	return structure.SummaryOf(paths), nil
}
