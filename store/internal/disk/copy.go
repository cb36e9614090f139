package disk

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/ledger"
)

// A copier lays the contents of a store out as a new file.
type copier struct {
	ctx    context.Context
	from   source
	known  *ledger.Ledger // whose checksums the blobs must have; may be nil
	image  boltfile.Image
	ledger ledger.Ledger
}

// writeCopy writes a store without a free page, in the format of its manifest.
func writeCopy(ctx context.Context, to io.Writer, from source, c Contents, known *ledger.Ledger) error {
	cp := &copier{ctx: ctx, from: from, known: known, ledger: ledger.Ledger{Commit: boltfile.ImageCommit}}
	cp.ledger.Entries = make([]ledger.Entry, 1+len(c.Live))
	for i, id := range slices.Concat(c.Live, c.Kept) {
		v, err := from.locate(id)
		if err == nil && i < len(c.Live) {
			err = cp.add(id, v, &cp.ledger.Entries[1+i], true)
		} else if err == nil {
			err = cp.add(id, v, new(ledger.Entry), false)
		}
		if err != nil {
			return pageFault(err, missing(id))
		}
	}
	// Beside the ledger, so that a file without parity keeps both when it loses its first sector.
	if err := cp.add(manifestID, boltfile.Value{Size: int64(len(c.Manifest)), Inline: c.Manifest}, &cp.ledger.Entries[0], true); err != nil {
		return err
	}
	if !isFormat1(c.Manifest) {
		// The ledger's pages and its entry in the tree count too.
		if cp.image.Size()+int64(len(cp.ledger.Encode()))+2*boltfile.PageSize > parityFrom {
			cp.ledger.Parity = new(ledger.Parity)
		}
		cp.image.Add(ledgerBucket, valueKey, int64(len(cp.ledger.Encode())), func(w io.Writer) error {
			_, err := w.Write(cp.ledger.Encode())
			return err
		})
	}
	return cp.image.Write(to)
}

// add places a blob, and fills in its entry. The checksum follows as it is written.
func (cp *copier) add(id BlobID, v boltfile.Value, e *ledger.Entry, inParity bool) (err error) {
	bucket := id.bucket()
	if e.ID, e.Size = int64(id), v.Size; int64(len(keyOf(bucket)))+v.Size <= boltfile.MaxInline {
		if e.Inline, err = readStart(cp.from, v, v.Size); err != nil {
			return err
		}
		cp.image.AddInline(bucket, keyOf(bucket), e.Inline)
		return cp.check(id, ledger.Sum(0, e.Inline))
	}
	e.Offset = cp.image.Add(bucket, keyOf(bucket), v.Size, func(w io.Writer) error {
		d := digest{offset: e.Offset}
		if inParity {
			d.parity = cp.ledger.Parity
		}
		if err := errors.Join(cp.ctx.Err(), copyValue(io.MultiWriter(w, &d), cp.from, v)); err != nil {
			return err
		}
		e.Checksum = d.sum
		return cp.check(id, d.sum)
	})
	return nil
}

// check keeps damage from passing into a file whose ledger could no longer mend it.
func (cp *copier) check(id BlobID, sum uint32) error {
	if e, known := cp.known.Find(int64(id)); known && id != manifestID && e.Checksum != sum {
		return failsChecksum(id)
	}
	return nil
}

// Copy writes a store with the manifest and the live blobs, which must be pinned
// or kept, while writes go on.
func (f *File) Copy(ctx context.Context, to io.Writer, c Contents) error {
	var known *ledger.Ledger
	st, err := f.inspect(ctx, func(st *State) { known, _ = st.ledger() })
	if err == nil {
		defer st.Unpin()
		err = writeCopy(ctx, to, st, c, known)
	}
	if err != nil && f.closing.Load() {
		return fault.ErrClosed
	}
	return err
}
