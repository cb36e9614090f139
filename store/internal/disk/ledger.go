package disk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/ledger"
)

// parityFrom is the size above which a file has parity, which is 0.4% of it.
const parityFrom = 1_000_000

// ledger returns the stored ledger, or nil, and where it lies.
func (st *State) ledger() (*ledger.Ledger, boltfile.Value) {
	stored, place := st.storedLedger()
	return ledger.Decode(stored), place
}

func (st *State) storedLedger() ([]byte, boltfile.Value) {
	place, err := st.value(ledgerBucket)
	if err != nil {
		return nil, boltfile.Value{}
	}
	stored, _ := readStart(st, place, place.Size) // then it does not decode
	return stored, place
}

// matches reports whether a ledger describes this state. One that a killed write left does not.
func (st *State) matches(l *ledger.Ledger) bool {
	e, found := l.Find(int64(manifestID))
	v, err := st.locate(manifestID)
	return found && err == nil && e.Offset == v.Offset && e.Checksum == ledger.Sum(0, st.manifest)
}

// checkNotStale guards against a damaged pointer that leads to an old manifest in
// a free page. Where the ledger cannot rule that out, the freelist has to.
func (st *State) checkNotStale() error {
	manifest, _ := st.locate(manifestID) // it has been read
	place, _ := st.value(ledgerBucket)   // or else there is no head
	head, _ := readStart(st, place, min(place.Size, ledger.HeadSize))
	if isFormat1(st.manifest) || ledger.Begins(head, manifest.Offset, manifest.Inline) {
		return nil
	}
	return st.survey()
}

func entryOf(id BlobID, v boltfile.Value) ledger.Entry {
	return ledger.Entry{ID: int64(id), Offset: v.Offset, Size: v.Size, Inline: v.Inline, Checksum: ledger.Sum(0, v.Inline)}
}

func valueOf(e ledger.Entry) boltfile.Value {
	return boltfile.Value{Offset: e.Offset, Size: e.Size, Inline: e.Inline}
}

// A digest takes the checksum of what is written to it, and toggles it in a parity.
type digest struct {
	sum    uint32
	offset int64
	parity *ledger.Parity // may be nil
}

func (d *digest) Write(b []byte) (int, error) {
	if d.parity != nil {
		d.parity.Toggle(d.offset, b)
	}
	d.sum, d.offset = ledger.Sum(d.sum, b), d.offset+int64(len(b))
	return len(b), nil
}

// copyValue writes a value in pieces. Of one that is cut off, it writes what there is.
func copyValue(to io.Writer, from io.ReaderAt, v boltfile.Value) error {
	if v.Offset == 0 {
		_, err := to.Write(v.Inline)
		return err
	}
	_, err := io.CopyBuffer(to, io.NewSectionReader(from, v.Offset, v.Size), make([]byte, min(v.Size+1, 128<<10)))
	return err
}

// toggle reads a blob into a parity, and returns the checksum that it has now.
func toggle(p *ledger.Parity, from io.ReaderAt, e ledger.Entry) (uint32, error) {
	if e.Offset == 0 {
		return ledger.Sum(0, e.Inline), nil
	}
	d := digest{offset: e.Offset, parity: p}
	err := copyValue(&d, from, valueOf(e))
	return d.sum, err
}

// toggleAll returns the entries that fail their checksums.
func toggleAll(ctx context.Context, p *ledger.Parity, from io.ReaderAt, entries []ledger.Entry) (bad []ledger.Entry, err error) {
	for _, e := range entries {
		sum, err := toggle(p, from, e)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if sum != e.Checksum {
			bad = append(bad, e)
		}
	}
	return bad, nil
}

// nextLedger describes the live blobs, reading only those that have come or gone
// since the old ledger. The others keep their checksums, so that damage stays known.
func (st *State) nextLedger(old *ledger.Ledger, live []BlobID, size int64) (*ledger.Ledger, error) {
	l := &ledger.Ledger{Commit: st.commit() + 1}
	if size > parityFrom {
		l.Parity = new(ledger.Parity)
	}
	var staying []ledger.Entry
	for _, id := range slices.Concat([]BlobID{manifestID}, live) {
		v, unlocated := st.locate(id)
		e, known := old.Find(int64(id))
		if known && id != manifestID && (unlocated != nil || v.Offset == e.Offset) {
			l.Entries, staying = append(l.Entries, e), append(staying, e)
		} else if unlocated == nil {
			var err error
			e = entryOf(id, v)
			if e.Checksum, err = toggle(l.Parity, st, e); err != nil {
				return nil, err
			}
			l.Entries = append(l.Entries, e)
		}
	}
	if l.Parity == nil {
		return l, nil
	}
	rest, err := st.parityOf(staying, old)
	if err == nil {
		l.Parity.Toggle(0, rest[:])
	}
	return l, err
}

// parityOf returns the parity of some entries of a ledger.
func (st *State) parityOf(staying []ledger.Entry, old *ledger.Ledger) (*ledger.Parity, error) {
	updated := old != nil && old.Parity != nil
	if updated {
		stays := ledger.Ledger{Entries: staying}
		going := slices.DeleteFunc(slices.Clone(old.Entries), func(e ledger.Entry) bool {
			_, found := stays.Find(e.ID)
			return found
		})
		if bad, err := toggleAll(context.Background(), old.Parity, st, going); err != nil || len(bad) == 0 {
			return old.Parity, err
		}
	}
	afresh := new(ledger.Parity)
	bad, err := toggleAll(context.Background(), afresh, st, staying)
	if len(bad) > 0 && updated {
		return old.Parity, err // it may still mend these
	}
	return afresh, err
}

// Damage checks the newest state: bbolt's pages, the ledger, and the blobs and
// the parity against it. Its own error means that it could not finish.
func (f *File) Damage(ctx context.Context) (problems []error, err error) {
	var stored []byte
	var matches bool
	st, err := f.inspect(ctx, func(st *State) {
		stored, _ = st.storedLedger()
		matches = st.matches(ledger.Decode(stored))
		problems = st.pageDamage(stored, &f.options)
	})
	if err == nil {
		defer st.Unpin()
		if matches {
			var more []error
			more, err = st.blobDamage(ctx, ledger.Decode(stored))
			problems = append(problems, more...)
		}
	}
	switch {
	case f.closing.Load():
		return nil, fault.ErrClosed
	case errors.Is(err, fault.ErrDamaged), errors.Is(err, fault.ErrNotStore):
		return []error{err}, nil
	}
	return problems, err
}

func (st *State) pageDamage(storedLedger []byte, o *Options) []error {
	problems := []error{o.accept(st.manifest), st.survey()}
	if !st.metas.Other.Valid { // each change is committed twice, so the other page has the same state
		problems = append(problems, fault.Damaged("one of its two header pages is unreadable; the next write mends it"))
	}
	if l := ledger.Decode(storedLedger); storedLedger != nil && (l == nil || !bytes.Equal(l.Encode(), storedLedger)) {
		problems = append(problems, fault.Damaged("its ledger fails its checksum"))
	}
	for _, b := range st.tree.Buckets {
		if _, isBlob := parseBucket(b.Name); !isBlob && b.Name != manifestBucket && b.Name != ledgerBucket && !isFormat1(st.manifest) {
			problems = append(problems, fault.Damaged(fmt.Sprintf("bucket %q does not belong in it", b.Name)))
		}
	}
	return slices.DeleteFunc(problems, func(err error) bool { return err == nil })
}

func failsChecksum(id BlobID) error {
	return fault.Damaged(fmt.Sprintf("blob %d fails its checksum", id))
}

// blobDamage uses the ledger's parity up.
func (st *State) blobDamage(ctx context.Context, l *ledger.Ledger) (problems []error, err error) {
	manifest, blobs := l.Entries[0], l.Entries[1:]
	if l.Parity != nil && manifest.Offset != 0 {
		l.Parity.Toggle(manifest.Offset, st.manifest) // no pin keeps its pages
	}
	bad, err := toggleAll(ctx, l.Parity, st, blobs)
	for _, e := range bad {
		problems = append(problems, failsChecksum(BlobID(e.ID)))
	}
	for _, e := range blobs {
		if v, err := st.locate(BlobID(e.ID)); err != nil || v.Offset != e.Offset || v.Size != e.Size {
			problems = append(problems, fault.Damaged(missing(BlobID(e.ID))))
		} else if !bytes.Equal(v.Inline, e.Inline) {
			problems = append(problems, failsChecksum(BlobID(e.ID)))
		}
	}
	if len(bad) == 0 && l.Parity != nil && *l.Parity != (ledger.Parity{}) {
		problems = append(problems, fault.Damaged("its parity does not match its blobs"))
	}
	return problems, err
}
