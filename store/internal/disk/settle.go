package disk

import (
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/xcask/xcask/store/internal/boltfile"
)

// Contents say which blobs of the file are wanted.
type Contents struct {
	Manifest []byte
	Live     []BlobID // that the manifest refers to, ascending
	Kept     []BlobID // that only older snapshots of this process need, ascending
	Next     BlobID   // from which no ID has been published
}

func has(ids []BlobID, id BlobID) bool {
	_, found := slices.BinarySearch(ids, id)
	return found
}

// A life is the commits whose readers may need a blob: from born up to died.
type life struct{ born, died uint64 }

// Settle finishes a write, or what a killed one left: it deletes the blobs that
// nobody needs, and brings the ledger up to date. It returns the size of the
// blobs that had to stay for other readers than those of Kept.
//
// After Publish it always commits: bbolt falls back on its older meta page when
// the newer is damaged, and a second commit makes both describe the same manifest.
func (f *File) Settle(c Contents) (pinned int64, err error) {
	garbage, pinned := f.garbage(c)
	// Trimming needs no room, which a write that filled the disk has not left.
	if staged := slices.IndexFunc(garbage, func(id BlobID) bool { return id >= c.Next }); staged >= 0 && f.canTrim() {
		if err := f.trim(garbage[staged:]); err != nil {
			return pinned, err
		}
		garbage = garbage[:staged]
	}
	// A commit may fail for want of room, or take the file past the size that needs parity.
	for range 3 {
		st := f.state()
		old, place := st.ledger()
		size, err := st.inode.size()
		if err != nil {
			return pinned, err
		}
		due := !isFormat1(st.manifest) && (!st.matches(old) || old.Parity == nil && size > parityFrom)
		if !due && len(garbage) == 0 && !f.unsettled && st.metas.Other.Valid {
			break
		}
		var stored []byte
		if due {
			l, err := st.nextLedger(old, c.Live, size)
			if err != nil {
				return pinned, writeFault(err)
			}
			stored = l.Encode()
		}
		err = f.update(func(tx *bolt.Tx) error { return settle(tx, garbage, stored) })
		if err != nil && len(garbage) > 0 && f.canTrim() && f.trim(garbage) == nil {
			garbage = nil // which has made room for another try
			continue
		}
		if err != nil {
			return pinned, err
		}
		if garbage, f.unsettled = nil, false; due {
			f.erase(place)
		}
	}
	return pinned, nil
}

func settle(tx *bolt.Tx, garbage []BlobID, ledger []byte) error {
	for _, id := range garbage {
		if err := tx.DeleteBucket([]byte(id.bucket())); err != nil {
			return err
		}
	}
	if ledger == nil {
		return nil
	}
	return put(tx, ledgerBucket, ledger)
}

// erase blanks a ledger whose pages have just been freed, so that no repair goes back to it.
func (f *File) erase(place boltfile.Value) {
	if place.Offset != 0 {
		_, _ = f.inode.Load().file.WriteAt(make([]byte, place.Size), place.Offset) // a newer one wins anyway
	}
}

// garbage lists the blobs that can go, ascending, and adds up those that readers have pinned.
func (f *File) garbage(c Contents) (garbage []BlobID, pinned int64) {
	st, lives, found := f.state(), map[BlobID]life{}, 0
	for _, b := range st.tree.Buckets {
		id, ok := parseBucket(b.Name)
		if !ok {
			continue
		}
		if id >= c.Next {
			garbage = append(garbage, id)
			continue
		}
		l, known := f.lives[id]
		if !known && f.lives != nil && f.unsettled {
			l.born = f.published
		}
		if has(c.Live, id) {
			found++
		} else if l.died == 0 {
			l.died = st.commit()
		}
		lives[id] = l
		switch {
		case l.died == 0 || has(c.Kept, id):
		case st.inode.isPinned(l.born, l.died):
			v, _ := st.locate(id) // it is only counted
			pinned += v.Size + boltfile.PageSize
		default:
			garbage = append(garbage, id)
		}
	}
	if f.lives = lives; found < len(c.Live) {
		return nil, pinned // what looks like garbage may be the missing blob, under a damaged name
	}
	return garbage, pinned
}

func (f *File) canTrim() bool { return f.state().metas.Used.PageSize == boltfile.PageSize }

var errNoChange = errors.New("nothing to trim")

// trim drops blobs that nobody needs, and cuts the free pages off the
// end of the file. A second round can use the pages that the first has freed.
func (f *File) trim(garbage []BlobID) error {
	for range 2 {
		err := f.commit(func(st *State) error {
			trim, err := st.tree.PlanTrim(func(name string) bool {
				id, ok := parseBucket(name)
				return ok && has(garbage, id)
			})
			switch {
			case err != nil:
				return err
			case trim == nil:
				return errNoChange
			}
			if err := f.options.beforeCommit(); err != nil {
				return err
			}
			return trim.Commit(st.inode.file)
		})
		if errors.Is(err, errNoChange) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}
