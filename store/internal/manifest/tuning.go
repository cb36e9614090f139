package manifest

import (
	"time"

	"github.com/xcask/xcask/store/internal/skipindex"
	"github.com/xcask/xcask/store/internal/wire"
)

// A Tuning is what a plan has for the sake of its workload. It is replaced as a
// whole, never changed, and is zero for a plan that has nothing.
type Tuning struct {
	// PlainBytes is what the volumes took without it, when they had Plan.Input.
	PlainBytes int64
	Indexes    []Index
	Subsets    []TunedSubset
}

// A Trade is the bytes that a part of a tuning adds, and what it saves of the
// workload's cost, as predicted when it was chosen.
type Trade struct {
	Bytes int64
	Saves time.Duration
}

// A TunedSubset is a subset that was laid out for the workload.
type TunedSubset struct {
	ID SubsetID
	Trade
}

// An Index says how to build a skip index of each volume.
type Index struct {
	ID SubsetID // indexes are numbered among the subsets
	skipindex.Settings
	// Targets are checksums of the paths to index, or of their last steps, ascending.
	Targets []uint32
	Trade
}

// An IndexRef locates the head of an index, which follows its pages in a blob.
type IndexRef struct {
	ID   SubsetID
	Head Ref
}

// Stored returns the size of the blob.
func (x IndexRef) Stored() int64 { return int64(x.Head.Offset + x.Head.Size) }

func (x *IndexRef) encode(w *wire.Writer) {
	w.Int(int(x.ID))
	x.Head.encode(w)
}

func (x *IndexRef) decode(r *wire.Reader) {
	x.ID = SubsetID(r.Int())
	x.Head.decode(r)
}

// A Cost is what one run of a query takes from a cold start.
type Cost struct {
	Time    time.Duration
	Decoded int64
}

func (t *Tuning) encode(w *wire.Writer) {
	w.Int64(t.PlainBytes)
	writeList(w, t.Indexes, func(x *Index, w *wire.Writer) {
		w.Int(int(x.ID))
		w.Int(x.Gram)
		w.Float(x.Sparsity)
		writeList(w, x.Targets, func(target *uint32, w *wire.Writer) { w.Fixed(*target) })
		x.encode(w)
	})
	writeList(w, t.Subsets, func(s *TunedSubset, w *wire.Writer) {
		w.Int(int(s.ID))
		s.encode(w)
	})
}

func (t *Tuning) decode(r *wire.Reader) {
	t.PlainBytes = r.Int64()
	t.Indexes = readList(r, func(x *Index, r *wire.Reader) {
		x.ID, x.Gram, x.Sparsity = SubsetID(r.Int()), r.Below(skipindex.MaxGram+1), r.Float()
		r.Require(x.Sparsity > 0)
		x.Targets = readList(r, func(target *uint32, r *wire.Reader) { *target = r.Fixed() })
		x.decode(r)
	})
	t.Subsets = readList(r, func(s *TunedSubset, r *wire.Reader) {
		s.ID = SubsetID(r.Int())
		s.decode(r)
	})
}

func (t *Trade) encode(w *wire.Writer) {
	w.Bool(t.Bytes < 0)
	w.Int64(max(t.Bytes, -t.Bytes))
	w.Int64(int64(max(t.Saves, 0)))
}

func (t *Trade) decode(r *wire.Reader) {
	negative := r.Bool()
	if t.Bytes, t.Saves = r.Int64(), time.Duration(r.Int64()); negative {
		t.Bytes = -t.Bytes
	}
}

func (c *Cost) encode(w *wire.Writer) {
	w.Int64(int64(c.Time))
	w.Int64(c.Decoded)
}

func (c *Cost) decode(r *wire.Reader) { *c = Cost{time.Duration(r.Int64()), r.Int64()} }
