package manifest

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/wire"
)

// Version is the format that this code writes, and the newest that it reads.
const Version = 2

// Encode returns the stored form, which docs/format.md specifies. Every version
// begins with its number and ends with the checksum of all before.
func (m *Manifest) Encode() []byte {
	var w wire.Writer
	w.Int(Version)
	w.Int64(int64(m.NextBlob))
	m.Plan.encode(&w)
	writeList(&w, m.Workload, (*Query).encode)
	writeList(&w, m.Volumes, (*Volume).encode)
	w.Fixed(wire.Checksum(w))
	return w
}

// Decode is the inverse of Encode.
func Decode(stored []byte) (*Manifest, error) {
	end := len(stored) - 4
	if end < 1 || wire.Checksum(stored[:end]) != binary.LittleEndian.Uint32(stored[end:]) {
		return nil, fault.Damaged("the manifest fails its checksum")
	}
	r := wire.NewReader(stored[:end])
	version := r.Int()
	if version > Version {
		return nil, fmt.Errorf("%w: it has format version %d, and this one reads up to version %d", fault.ErrVersion, version, Version)
	}
	r.Require(version > 0)
	m := &Manifest{Version: version, NextBlob: disk.BlobID(r.Int64())}
	m.Plan.decode(r, version)
	m.Workload = readList(r, func(q *Query, r *wire.Reader) { q.decode(r, version) })
	m.Volumes = readList(r, func(v *Volume, r *wire.Reader) { v.decode(r, version) })
	return m, r.Close("the manifest")
}

func writeList[T any](w *wire.Writer, list []T, write func(*T, *wire.Writer)) {
	w.Int(len(list))
	for i := range list {
		write(&list[i], w)
	}
}

func readList[T any](r *wire.Reader, read func(*T, *wire.Reader)) []T {
	n := r.Count()
	list := slices.Grow([]T(nil), n)[:n]
	for i := range list {
		read(&list[i], r)
	}
	return list
}

// writeAscending writes each number as its distance from the one before, less one.
func writeAscending[T ~int32](w *wire.Writer, list []T) {
	w.Int(len(list))
	next := T(0)
	for _, n := range list {
		w.Int(int(n - next))
		next = n + 1
	}
}

func readAscending[T ~int32](r *wire.Reader, limit int) (list []T) {
	next := 0
	for range r.Count() {
		next += r.Below(limit-next) + 1
		list = append(list, T(next-1))
	}
	return list
}

func (p *Plan) encode(w *wire.Writer) {
	w.Int(int(p.Profile))
	w.Int(int(p.NextSubset))
	w.Int(int(p.Spare))
	w.Int64(p.Input)
	w.Bool(p.Deliberate)
	writeList(w, p.Shares, func(s *Share, w *wire.Writer) {
		w.Fixed(s.Query)
		w.Float(s.Part)
		s.Cost.encode(w)
	})
	writeList(w, p.Subsets, func(s *Subset, w *wire.Writer) {
		w.Int(int(s.ID))
		w.Int(int(s.Codec))
		w.Int(s.BlockSize)
		w.Bool(s.Filters)
		w.Int(s.Dictionary)
		w.Bool(s.Table)
		w.Bool(s.Records)
		w.Bool(s.TryRecords)
	})
	p.Tuning.encode(w)
}

func (p *Plan) decode(r *wire.Reader, version int) {
	p.Profile = planner.Profile(r.Below(int(planner.Archive) + 1))
	p.NextSubset, p.Spare = SubsetID(r.Int()), SubsetID(r.Int())
	p.Input, p.Deliberate = r.Int64(), r.Bool()
	p.Shares = readList(r, func(s *Share, r *wire.Reader) {
		if s.Query, s.Part = r.Fixed(), r.Float(); version >= 2 {
			s.Cost.decode(r)
		}
	})
	previous := SubsetID(0)
	p.Subsets = readList(r, func(s *Subset, r *wire.Reader) {
		*s = Subset{ID: SubsetID(r.Below(int(p.NextSubset))), Codec: codec.ID(r.Below(256)), BlockSize: r.Int(), Filters: r.Bool()}
		if version >= 2 {
			s.Dictionary, s.Table, s.Records, s.TryRecords = r.Int(), r.Bool(), r.Bool(), r.Bool()
		}
		r.Require(s.ID > previous && s.Codec.Valid())
		previous = s.ID
	})
	if version >= 2 {
		p.Tuning.decode(r)
	}
}

func (v *Volume) encode(w *wire.Writer) {
	w.Int(v.Format)
	v.Summary.encode(w)
	v.Catalog.encode(w)
	w.Int(v.Documents)
	w.String(v.First)
	w.String(v.Last)
	w.Int64(v.Input)
	w.Int64(v.RemovedInput)
	w.Bool(v.Full)
	writeAscending(w, v.Removed)
	writeList(w, v.Segments, func(s *Segment, w *wire.Writer) {
		w.Int(s.Format)
		s.Directory.encode(w)
		w.Int(s.Blocks)
		w.Int64(s.Decoded)
		writeAscending(w, s.Subsets)
		writeList(w, s.Shared, func(b *SharedBlob, w *wire.Writer) {
			w.Int64(int64(b.ID))
			w.Int(b.Size)
		})
	})
	writeList(w, v.Indexes, (*IndexRef).encode)
}

func (v *Volume) decode(r *wire.Reader, version int) {
	v.Format = readFormat(r, version)
	v.Summary.decode(r)
	v.Catalog.decode(r)
	v.Documents, v.First, v.Last = r.Int(), r.Text(), r.Text()
	v.Input, v.RemovedInput, v.Full = r.Int64(), r.Int64(), r.Bool()
	v.Removed = readAscending[int32](r, v.Documents)
	v.Segments = readList(r, func(s *Segment, r *wire.Reader) {
		s.Format = readFormat(r, version)
		s.Directory.decode(r)
		s.Blocks, s.Decoded = r.Int(), r.Int64()
		if s.Subsets = readAscending[SubsetID](r, math.MaxInt32); version >= 2 {
			s.Shared = readList(r, func(b *SharedBlob, r *wire.Reader) { *b = SharedBlob{disk.BlobID(r.Int64()), r.Int()} })
		}
	})
	if version >= 2 {
		v.Indexes = readList(r, (*IndexRef).decode)
	}
}

// readFormat reads the version that wrote a blob.
func readFormat(r *wire.Reader, version int) int {
	if version == 1 {
		return 1
	}
	format := r.Below(version + 1)
	r.Require(format > 0)
	return format
}

func (f *Ref) encode(w *wire.Writer) {
	w.Int64(int64(f.Blob))
	w.Int(f.Offset)
	w.Int(f.Size)
	w.Fixed(f.Checksum)
}

func (f *Ref) decode(r *wire.Reader) {
	*f = Ref{disk.BlobID(r.Int64()), r.Int(), r.Int(), r.Fixed()}
}
