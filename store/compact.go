package store

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

const (
	// Volumes of about one size are merged when there are fanIn of them, so a
	// document is copied once for each factor of fanIn that the store grows by.
	fanIn     = 8
	tierBits  = 3
	smallTier = 4 << 10  // input up to which all volumes are of one size
	largeTier = 16 << 20 // input from which only Compact merges

	// sortLimit is the input up to which a merge can read documents in any order
	// and still find their blocks in the cache.
	sortLimit = 64 << 20
)

// Compact merges small loads, drops removed documents, and shrinks the file.
// Writes do some of this as they go, so nothing depends on calling it.
func (s *Store) Compact(ctx context.Context) error {
	return s.exclusively(ctx, func() error {
		var chosen []int
		needed := false
		for i, v := range s.current.manifest.Volumes {
			// A bad filter or index costs no document, so there is none whose removal would mend it.
			due := len(v.Removed) > 0 || s.current.volumes[i].HasBadFilter()
			if due || !v.Full {
				chosen, needed = append(chosen, i), needed || due
			}
		}
		var err error
		if len(chosen) > 1 || needed {
			err = s.transact(ctx, func(tx *transaction) error { return tx.merge(chosen, true) })
		} else if s.current.manifest.Version < manifest.Version {
			err = s.transact(ctx, func(*transaction) error { return nil }) // for the ledger and the parity
		}
		if err != nil {
			return err
		}
		return s.shrink(ctx)
	})
}

// tidy does the part of Compact that has become due. It passes over damaged
// volumes, and reports the first once the rest is done.
func (s *Store) tidy(ctx context.Context) error {
	var damage error
	damaged := map[manifest.Ref]bool{} // by summary, since merges renumber the volumes
	for chosen := untidy(s.current.manifest, damaged); chosen != nil; chosen = untidy(s.current.manifest, damaged) {
		err := s.transact(ctx, func(tx *transaction) error { return tx.merge(chosen, false) })
		if err != nil && (!errors.Is(err, ErrDamaged) || !s.markDamaged(ctx, chosen, damaged)) {
			return err
		}
		damage = cmp.Or(damage, err)
	}
	return cmp.Or(s.shrinkIfWasteful(ctx), damage)
}

// markDamaged finds the volumes that made a merge fail, and reports whether there are any.
func (s *Store) markDamaged(ctx context.Context, chosen []int, damaged map[manifest.Ref]bool) (marked bool) {
	for _, i := range chosen {
		v := s.current.manifest.Volumes[i : i+1]
		var found DamageError
		if len(chosen) == 1 || s.check(ctx, v, new(stage), &found) == nil && len(found.Problems) > 0 {
			damaged[v[0].Summary], marked = true, true
		}
	}
	return marked
}

// untidy returns volumes that are due for a merge, or nil.
func untidy(m *manifest.Manifest, damaged map[manifest.Ref]bool) []int {
	tiers := map[int][]int{}
	for i := range m.Volumes {
		v := &m.Volumes[i]
		if damaged[v.Summary] {
			continue
		}
		if len(v.Removed) > 0 && 5*v.RemovedInput >= 2*v.Input {
			return []int{i}
		}
		if v.Full || v.LiveInput() >= largeTier {
			continue
		}
		tier := (bits.Len64(uint64(v.LiveInput()/smallTier)) + tierBits - 1) / tierBits
		if tiers[tier] = append(tiers[tier], i); len(tiers[tier]) == fanIn {
			return tiers[tier]
		}
	}
	return nil
}

// merge replaces the chosen volumes by new ones that have only their live documents.
func (tx *transaction) merge(chosen []int, asked bool) error {
	documents, input, err := tx.base.documentsOf(chosen)
	if err != nil {
		return err
	}
	if input <= sortLimit {
		documents = tx.arrangeStored(documents)
	}
	plan := &tx.base.manifest.Plan
	o, err := Planning{}.request(plan.Profile)
	if err != nil {
		return err
	}
	placer, writer := tx.newWriter(o.Options, func() bool {
		return !plan.Deliberate && (input >= outgrown*plan.Input || asked && input > plan.Input+plan.Input/4)
	})
	defer writer.Wait()
	newStage := func(name string) *stage {
		if asked {
			return tx.store.newStage(name, input)
		}
		return new(stage)
	}
	if err := tx.copyDocuments(writer, documents, newStage("merging")); err != nil {
		return err
	}
	volumes, err := writer.Finish()
	if err != nil {
		return err
	}
	if err := tx.checkWritten(volumes, newStage("checking")); err != nil {
		return err
	}
	for _, i := range slices.Backward(chosen) {
		tx.next.Volumes = slices.Delete(tx.next.Volumes, i, i+1)
	}
	if placer.Planned {
		notePlanned(tx.next, input, false)
	}
	return tx.finish(volumes, placer, o)
}

// documentsOf lists the live documents of some volumes in the order they are stored in.
func (snap *snapshot) documentsOf(volumes []int) (documents []location, input int64, err error) {
	for _, v := range volumes {
		catalog, err := snap.volumes[v].Catalog()
		if err != nil {
			return nil, 0, err
		}
		for i := range int32(catalog.Len()) {
			if d := catalog.At(i); !snap.manifest.Volumes[v].IsRemoved(i) {
				documents, input = append(documents, location{v, i, d}), input+d.Size
			}
		}
	}
	return documents, input, nil
}

func (tx *transaction) copyDocuments(writer *volume.Writer, documents []location, progress *stage) (err error) {
	sources, left := map[int]*volume.Source{}, map[int]int{}
	for _, at := range documents {
		left[at.volume]++
	}
	for _, at := range documents {
		if sources[at.volume] == nil {
			if sources[at.volume], err = tx.base.volumes[at.volume].NewSource(tx.ctx, nil); err != nil {
				return err
			}
		}
		err := writer.Add(func(b *structure.Builder) (volume.Document, error) {
			return *at.document, sources[at.volume].CopyDocument(b, at.ordinal)
		})
		if err != nil {
			return documentError(at.document.Name, err)
		}
		if left[at.volume]--; left[at.volume] == 0 {
			delete(sources, at.volume) // it holds on to blocks
		}
		progress.advance(at.document.Size)
	}
	return nil
}
