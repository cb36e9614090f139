package store

import (
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// worthIndexing is the input below which a volume has one small block for an index to rule out.
const worthIndexing = 8 << 10

// index gives volumes that this transaction has written the indexes of its plan, and no others.
func (tx *transaction) index(volumes []manifest.Volume) error {
	for i := range volumes {
		entry := &volumes[i]
		if entry.Indexes = nil; len(tx.next.Plan.Tuning.Indexes) == 0 || entry.Live() == 0 ||
			entry.Input < worthIndexing && tx.store.options.tuning.layout == nil {
			continue
		}
		if err := tx.change.Stage(); err != nil {
			return err
		}
		source, err := volume.Open(tx.store.file, tx.store.newCache(), *entry).NewSource(tx.ctx, nil)
		if err != nil {
			return err
		}
		for _, x := range tx.next.Plan.Tuning.Indexes {
			ref, written, err := source.WriteSkipIndex(tx.change, tx.next.NewBlob(), x)
			if err != nil {
				return err
			}
			if written {
				entry.Indexes = append(entry.Indexes, ref)
			}
		}
	}
	return nil
}
