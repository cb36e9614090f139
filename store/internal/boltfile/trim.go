package boltfile

import (
	"os"
	"slices"
)

// A Trim is a commit that drops buckets and cuts the free pages off the end of
// the file. It needs no room on the disk, where bbolt would first list every
// freed page in new ones, and then keep them all.
type Trim struct {
	meta           Meta
	tree, freelist []byte
	treeAt         uint64
}

// PlanTrim returns the trim that drops the buckets which unwanted names, or nil
// if it would change nothing. Their values may be overwritten before it commits.
// The file must have pages of PageSize.
func (t *Tree) PlanTrim(unwanted func(name string) bool) (*Trim, error) {
	_, oldFreelist, err := t.freePages()
	if err != nil {
		return nil, err
	}
	var buckets []Bucket
	var kept []Span
	busy := append(slices.Clone(t.pages), oldFreelist) // what must last until the commit
	for _, b := range t.Buckets {
		v, err := t.Value(b)
		if err != nil {
			return nil, err
		}
		if !unwanted(b.Name) {
			buckets, kept = append(buckets, b), append(kept, v.Pages)
		} else if v.Offset != 0 {
			busy = append(busy, Span{v.Pages.First, 1})
		}
	}
	treeAt := firstFit(sorted(kept, busy), func(uint64) uint64 { return treePages(buckets) })
	kept = sorted(kept, []Span{treeAt})
	holes, end := gaps(kept)
	freelistAt := firstFit(sorted(kept, busy), func(at uint64) uint64 { return freelistPages(countPages(holes) + max(at, end) - end) })
	holes, end = gaps(sorted(kept, []Span{freelistAt}))
	if len(buckets) == len(t.Buckets) && end >= t.Meta.pages {
		return nil, nil
	}
	tree, root := encodeTree(buckets, treeAt.First)
	meta := Meta{PageSize: PageSize, Commit: t.Meta.Commit, root: root, freelist: freelistAt.First, pages: end}
	return &Trim{meta, tree, encodeFreelist(freelistAt, holes), treeAt.First}, nil
}

// firstFit returns the lowest run between the used ones that has the pages needed there.
func firstFit(used []Span, need func(at uint64) uint64) Span {
	holes, end := gaps(used)
	for _, hole := range holes {
		if n := need(hole.First); n <= hole.Count {
			return Span{hole.First, n}
		}
	}
	return Span{end, need(end)}
}

// Commit writes the pages and then both metas, each synced before the next. The
// caller cuts the file afterwards.
func (t *Trim) Commit(file *os.File) error {
	if _, err := file.WriteAt(t.tree, int64(t.treeAt)*PageSize); err != nil {
		return err
	}
	if _, err := file.WriteAt(t.freelist, int64(t.meta.freelist)*PageSize); err != nil {
		return err
	}
	for range metaPages {
		if err := file.Sync(); err != nil {
			return err
		}
		t.meta.Commit++
		if _, err := file.WriteAt(t.meta.page()); err != nil {
			return err
		}
	}
	return file.Sync()
}
