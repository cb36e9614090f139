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
	if err := cp.add(manifestID, boltfile.Value{Size: int64(len(c.Manifest)), Inline: c.Manifest}, true); err != nil {
		return err
	}
	for i, id := range slices.Concat(c.Live, c.Kept) {
		v, err := from.locate(id)
		if err == nil {
			err = cp.add(id, v, i < len(c.Live))
		}
		if err != nil {
			return pageFault(err, missing(id))
		}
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

func (cp *copier) add(id BlobID, v boltfile.Value, live bool) error {
	bucket, place := id.bucket(), len(cp.ledger.Entries)
	e := ledger.Entry{ID: int64(id), Size: v.Size}
	if int64(len(keyOf(bucket)))+v.Size <= boltfile.MaxInline {
		var err error
		if e.Inline, err = readValue(cp.from, v, 0, v.Size); err != nil {
			return err
		}
		if err := cp.check(id, ledger.Sum(0, e.Inline)); err != nil {
			return err
		}
		cp.image.AddInline(bucket, keyOf(bucket), e.Inline)
	} else {
		e.Offset = cp.image.Add(bucket, keyOf(bucket), v.Size, func(w io.Writer) error {
			d := digest{offset: e.Offset}
			if live {
				d.parity = cp.ledger.Parity
			}
			if err := errors.Join(cp.ctx.Err(), copyValue(io.MultiWriter(w, &d), cp.from, v)); err != nil || !live {
				return err
			}
			cp.ledger.Entries[place].Checksum = d.sum
			return cp.check(id, d.sum)
		})
	}
	if live {
		cp.ledger.Entries = append(cp.ledger.Entries, e)
	}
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
