package store

import (
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
)

// worthTuning is the decoded size below which a cold query takes about as long under any layout.
const worthTuning = 16 << 10

// finish appends volumes that were just written. If the plan was made for them, it
// holds them to the budgets and lays them out for the workload; otherwise they get
// the plan's indexes. It checks what it has to rewrite.
func (tx *transaction) finish(volumes []manifest.Volume, placer *planning.Placer, r request) (err error) {
	first := len(tx.next.Volumes)
	tx.next.Volumes = append(tx.next.Volumes, volumes...)
	if placer.Planned && placer.Partial && (r.MaxCompress > 0 || r.MaxDecompress > 0) {
		err = tx.meetBudgets(first, r)
	}
	_, _, decoded := (&manifest.Manifest{Volumes: volumes}).Totals()
	switch {
	case err != nil || len(volumes) == 0:
	case placer.Planned && len(tx.next.Workload) > 0 && (decoded >= worthTuning || r.MaxDecompress > 0):
		err = tx.tuneNew(first, r)
	default:
		err = tx.index(tx.next.Volumes[first:])
	}
	if err != nil || tx.rewritten == nil {
		return err
	}
	return tx.checkWritten(changedVolumes(volumes, tx.next.Volumes[first:]), new(stage))
}

// meetBudgets plans the volumes from first on again, as a whole, if they are over a budget.
func (tx *transaction) meetBudgets(first int, r request) error {
	snap, err := tx.staged(first, nil)
	if err != nil {
		return err
	}
	indexes, err := snap.indexes()
	if err != nil {
		return err
	}
	decoding, err := snap.decodeTime()
	o := r.plainOptions(tx.next)
	if err != nil || (o.MaxCompress == 0 || planning.CompressTime(indexes) <= o.MaxCompress) && (o.MaxDecompress == 0 || decoding <= o.MaxDecompress) {
		return err
	}
	return tx.planAfresh(snap, tx.next.Volumes[first:], o)
}

func (tx *transaction) tuneNew(first int, r request) (err error) {
	tx.next.Plan.Tuning.Indexes, tx.next.Plan.Tuning.PlainBytes = nil, 0
	j := &tuneJob{transaction: tx, request: r, first: first}
	if j.plain, err = tx.staged(first, nil); err != nil {
		return err
	}
	if j.workload, err = tx.store.observe(tx.ctx, j.plain); err != nil {
		return err
	}
	j.plainBytes = plainBytes(j.plain.manifest)
	best, err := j.run()
	if err != nil || first > 0 {
		return err
	}
	if noteCosts(tx.next, j.workload, best.costs); r.usual {
		tx.next.Plan.Tuning.PlainBytes = j.plainBytes
	}
	return nil
}
