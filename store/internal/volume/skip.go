package volume

import (
	"cmp"
	"hash/crc32"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/skipindex"
)

// openSkipIndexes returns those of a volume's skip indexes that can be read, and the first damage.
func (v *Volume) openSkipIndexes(refs []manifest.IndexRef) (indexes []*skipindex.Index, damage error) {
	for _, ref := range refs {
		var x *skipindex.Index
		head, err := v.record(ref.Head, "the head of an index")
		if err == nil {
			x, err = skipindex.Open(head, ref.Head.Offset, func(offset, size int) ([]byte, error) {
				return v.file.Read(ref.Head.Blob, offset, size)
			})
		}
		if damage = cmp.Or(damage, err); err == nil {
			indexes = append(indexes, x)
		}
	}
	return indexes, damage
}

// CheckSkipIndexes reads all of the volume's skip indexes, and returns the first damage.
func (v *Volume) CheckSkipIndexes() error {
	indexes, err := v.skipIndexes()
	for _, x := range indexes {
		err = cmp.Or(err, x.Check())
	}
	return err
}

// Candidates returns the ordinals of p from lo up to hi whose string values may
// pass the test, as the start and the end of each range. The query is about to
// test count of them. It reports false if no index can tell. A damaged index is
// passed over, since the values themselves give the same answer.
func (s *Source) Candidates(p structure.PathID, lo, hi int32, count int, test column.Test) (bounds []int32, ok bool) {
	run := skipindex.Run{Path: p, Lo: lo, Hi: hi}
	if s.trace != nil {
		return s.trace.probe(Probe{p, test}, run, count)
	}
	indexes, _ := s.volume.skipIndexes()
	for i := 0; i < len(indexes) && !ok; i++ {
		bounds, ok, _ = indexes[i].Candidates(run, test)
	}
	s.meter.addTested(run, count, bounds, ok)
	return bounds, ok
}

// Candidates is that of each volume.
func (u *Union) Candidates(p structure.PathID, lo, hi int32, count int, test column.Test) (bounds []int32, ok bool) {
	for lo < hi {
		part, source, local := u.lower(structure.Node{Path: p, Ordinal: lo})
		base := int32(part.First)
		end := min(hi-base, source.Index.Paths[part.Path].Count)
		found, narrowed := source.Candidates(part.Path, local.Ordinal, end, count, test)
		if !narrowed {
			found = []int32{local.Ordinal, end}
		}
		for _, bound := range found {
			bounds = append(bounds, base+bound)
		}
		lo, ok = base+end, ok || narrowed
	}
	return bounds, ok
}

// targetsOf returns, by path, the two checksums under which an index may name
// it: that of its last step, and that of all its steps.
func targetsOf(s *structure.Summary) (steps, whole []uint32) {
	steps, whole = make([]uint32, len(s.Paths)), make([]uint32, len(s.Paths))
	var spelled []byte
	for p := range s.Paths {
		path := &s.Paths[p]
		spelled = append(append(append(append(spelled[:0], byte(path.Kind)), path.Name...), 0), path.URI...)
		steps[p] = crc32.ChecksumIEEE(spelled)
		if path.Parent >= 0 {
			whole[p] = crc32.Update(whole[path.Parent], crc32.IEEETable, append(spelled, 0))
		}
	}
	return steps, whole
}

// Targets names some paths for [manifest.Index]. Where they are all that end in
// one step, the step stands for them, and for those that later loads bring.
func Targets(s *structure.Summary, paths []structure.PathID) []uint32 {
	steps, whole := targetsOf(s)
	others := map[uint32]int{}
	for _, step := range steps {
		others[step]++
	}
	for _, p := range paths {
		others[steps[p]]--
	}
	var targets []uint32
	for _, p := range paths {
		if others[steps[p]] == 0 {
			targets = append(targets, steps[p])
		} else {
			targets = append(targets, whole[p])
		}
	}
	slices.Sort(targets)
	return slices.Compact(targets)
}

// Targeted is the inverse of [Targets].
func Targeted(s *structure.Summary, targets []uint32) (paths []structure.PathID) {
	steps, whole := targetsOf(s)
	for p := range s.Paths {
		_, byStep := slices.BinarySearch(targets, steps[p])
		_, byPath := slices.BinarySearch(targets, whole[p])
		if kind := s.Paths[p].Kind; (byStep || byPath) && !kind.IsSide() && kind != structure.Declaration {
			paths = append(paths, structure.PathID(p))
		}
	}
	return paths
}

// WriteSkipIndex builds an index of the volume, and adds it to the change as a
// blob. It reports false if the volume has nothing to index.
func (s *Source) WriteSkipIndex(change *disk.Change, id disk.BlobID, x manifest.Index) (ref manifest.IndexRef, ok bool, err error) {
	defer fault.Catch(&err)
	granules := s.granules(Targeted(s.Index.Summary, x.Targets))
	if len(granules) == 0 {
		return ref, false, nil
	}
	w := skipindex.NewWriter(x.Settings)
	write := func(piece string) bool {
		w.Write(piece)
		return true
	}
	for _, runs := range granules {
		for _, r := range runs {
			for n := (structure.Node{Path: r.Path, Ordinal: r.Lo}); n.Ordinal < r.Hi; n.Ordinal++ {
				s.EachPiece(n, write)
				w.EndValue()
			}
		}
		w.EndGranule(runs)
	}
	pages, head := w.Finish()
	blob := blobWriter{id, pages}
	if ref.Head, err = blob.addRecord(head...); err != nil {
		return ref, false, err
	}
	ref.ID = x.ID
	return ref, true, change.Add(id, blob.data)
}
