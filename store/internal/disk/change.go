package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/filelock"
)

const (
	// stageSize is how much a change holds in memory before it commits blobs ahead
	// of its manifest.
	stageSize = 8 << 20

	commitPoll = 500 * time.Microsecond
	// maxPause bounds what a stopped reader can cost a commit.
	maxPause = 250 * time.Millisecond
	// minLatchWait outlasts the release of format 1 looking at the version,
	// also for a writer that asked not to wait for others.
	minLatchWait = 2 * time.Second
)

// A Change adds blobs, and then publishes a manifest that refers to them. Until
// then they are leftovers to anyone who opens the file.
type Change struct {
	file    *File
	pending []blob
	size    int
}

type blob struct {
	id   BlobID
	data []byte
}

// NewChange begins a change.
func (f *File) NewChange() *Change { return &Change{file: f} }

// Add adds a blob, which the caller must leave alone from now on.
func (c *Change) Add(id BlobID, data []byte) error {
	c.pending = append(c.pending, blob{id, data})
	if c.size += len(data); c.size < stageSize {
		return nil
	}
	return c.Stage()
}

// Stage commits the blobs added so far, so that they can be read.
func (c *Change) Stage() error {
	if len(c.pending) == 0 {
		return nil
	}
	return c.file.update(c.putBlobs)
}

func (c *Change) putBlobs(tx *bolt.Tx) error {
	pending := c.pending
	c.pending, c.size = nil, 0
	for _, b := range pending {
		if err := put(tx, b.id.bucket(), b.data); err != nil {
			return err
		}
	}
	return nil
}

func put(tx *bolt.Tx, bucket string, value []byte) error {
	b, err := tx.CreateBucketIfNotExists([]byte(bucket))
	if err != nil {
		return err
	}
	return b.Put([]byte(keyOf(bucket)), value)
}

// Publish adds the last blobs and replaces the manifest, in one commit. Settle
// has to follow.
func (c *Change) Publish(manifest []byte) error {
	c.file.unsettled, c.file.published = true, c.file.state().commit()+1
	// The ledger of an empty store guards nothing, and the next can have its page.
	old, place := c.file.state().ledger()
	drop := old != nil && len(old.Entries) == 1 && len(c.pending) > 0
	err := c.file.update(func(tx *bolt.Tx) error {
		if drop {
			if err := tx.DeleteBucket([]byte(ledgerBucket)); err != nil {
				return err
			}
		}
		return errors.Join(c.putBlobs(tx), put(tx, manifestBucket, manifest))
	})
	if err == nil && drop {
		c.file.erase(place)
	}
	return err
}

func writeFault(err error) error { return fmt.Errorf("cannot write to the store: %w", err) }

// commit has write change the file, under the whole-file lock. Whether that
// succeeds or not, it loads the state that is left, and cuts off what lies beyond it:
// the pages of a failed commit, and on Windows the rest of bbolt's mapping.
func (f *File) commit(write func(*State) error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	n := f.inode.Load()
	if n.closed.Load() {
		return fault.ErrClosed
	}
	for start := time.Now(); n.byteLocks && filelock.Blocked(n.file, pauseByte, 1, filelock.Exclusive) && time.Since(start) < maxPause; {
		time.Sleep(commitPoll)
	}
	if err := f.latch(n); err != nil {
		return writeFault(err)
	}
	defer n.unlatch()
	// The file may have rotted since it was opened, and bbolt would spread that.
	st, err := n.reread()
	if err == nil && st.commit() != f.state().commit() && st.metas.Other.Valid {
		err = errors.New("another program has changed the file")
	}
	if err == nil {
		err = st.survey()
	}
	if err != nil {
		return writeFault(err)
	}
	err = write(st)
	st, unread := n.reread()
	if unread == nil {
		f.adopt(st)
		if size, _ := n.size(); n.latched && size > max(st.metas.Used.Size(), boltfile.MinSize) {
			_ = n.file.Truncate(max(st.metas.Used.Size(), boltfile.MinSize)) // the next commit tries again
		}
	}
	if err := errors.Join(err, unread); err != nil {
		return writeFault(err)
	}
	return nil
}

func (f *File) latch(n *inode) error {
	wait := max(f.options.Wait, minLatchWait)
	err := n.latch(wait)
	if errors.Is(err, errRetry) {
		return gaveUp(wait)
	}
	return err
}

// update commits a transaction of bbolt's. It turns a fault in the memory map,
// or a panic in bbolt, into an error.
func (f *File) update(write func(*bolt.Tx) error) error {
	return f.commit(func(st *State) (err error) {
		n := st.inode
		lent, err := filelock.Lend(n.file, f.path)
		defer func() {
			n.latched = false // it may have lapsed, and taking it again does no harm
			_ = f.latch(n)    // or else the next commit reports it
		}()
		if err != nil {
			return err
		}
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer func() {
			if p := recover(); p != nil {
				_ = lent.Close() // the panic says more
				err = fault.Damaged(fmt.Sprint("a page cannot be read: ", p))
			}
		}()
		db, err := bolt.Open(f.path, 0, &bolt.Options{
			PageSize: boltfile.PageSize, NoStatistics: true, Timeout: max(f.options.Wait, minLatchWait),
			OpenFile: func(string, int, fs.FileMode) (*os.File, error) { return lent, nil },
		})
		if err != nil {
			return err
		}
		defer func() {
			filelock.TakeBack(lent)
			_ = db.Close() // it may miss the file, and the commit is synced
		}()
		db.AllocSize = 0 // grow by what is needed, not by doubling
		return db.Update(func(tx *bolt.Tx) error {
			if err := write(tx); err != nil {
				return err
			}
			return f.options.beforeCommit()
		})
	})
}
