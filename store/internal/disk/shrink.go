package disk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/xcask/xcask/store/internal/filelock"
	"github.com/xcask/xcask/store/internal/rights"
)

// Shrink gives free pages back, which bbolt never does, by copying what is wanted
// to a new file that takes this one's place. Readers in other processes finish
// their queries in the old one. Where it cannot, it cuts off the free pages at the end.
func (f *File) Shrink(ctx context.Context, c Contents) error {
	var err error
	if !f.isHeldOpen() {
		if err = f.shrinkByCopy(ctx, c); err == nil {
			return syncDir(f.path)
		}
		err = fmt.Errorf("cannot shrink the file: %w", err)
	}
	if ctx.Err() == nil && f.canTrim() {
		if failed := f.trim(nil); err == nil {
			err = failed
		}
	}
	return err
}

// isHeldOpen reports whether a reader would make the swap fail.
func (f *File) isHeldOpen() bool {
	n := f.inode.Load()
	return f.options.keepsOpenFiles() && (n.isPinned(0, f.state().commit()+1) || filelock.Blocked(n.file, presentByte, 1, filelock.Exclusive))
}

func (f *File) shrinkByCopy(ctx context.Context, c Contents) error {
	st := f.state()
	if !st.inode.isAt(f.path) {
		return errMoved
	}
	d, err := newDraft(f.path, &f.options)
	if err != nil {
		return err
	}
	defer func() {
		if f.inode.Load() != d.inode {
			d.Discard()
		}
	}()
	if err := rights.Copy(d.inode.file, st.inode.file); err != nil {
		return err
	}
	known, _ := st.ledger()
	if err := d.fill(ctx, func(w io.Writer) error { return writeCopy(ctx, w, st, c, known) }); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	err = d.replace(st.inode)
	if st.inode.closed.Load() {
		return errors.Join(err, f.reopen(st))
	}
	if err == nil {
		f.adopt(d.inode.state.Load())
		f.lives, f.unsettled = nil, false
	}
	return err
}

// reopen opens the path again after a swap has closed it. If that fails, the file stays closed.
func (f *File) reopen(before *State) error {
	o := f.options
	o.Wait, o.Waiting, f.lives = max(o.Wait, minLatchWait), nil, nil
	if err := o.retry(context.Background(), f.openWriter); err != nil {
		return err
	}
	if !bytes.Equal(f.Manifest(), before.manifest) {
		return errors.Join(errors.New("another process wrote to the store meanwhile, so it has to be opened again"), f.inode.Load().close())
	}
	return nil
}
