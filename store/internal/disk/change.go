package disk

import (
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"
)

// stageSize is how much a change holds in memory before it commits blobs ahead
// of its manifest.
const stageSize = 8 << 20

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
	return c.file.commit(c.putBlobs)
}

func (c *Change) putBlobs(tx *bolt.Tx) error {
	pending := c.pending
	c.pending, c.size = nil, 0
	for _, b := range pending {
		if err := put(tx, b.id.bucket(), blobKey, b.data); err != nil {
			return err
		}
	}
	return nil
}

func put(tx *bolt.Tx, bucket, key, value []byte) error {
	b, err := tx.CreateBucketIfNotExists(bucket)
	if err != nil {
		return err
	}
	return b.Put(key, value)
}

// Publish adds the last blobs and replaces the manifest, in one commit. Settle
// has to follow.
func (c *Change) Publish(manifest []byte) error {
	return c.file.commit(func(tx *bolt.Tx) error {
		return errors.Join(c.putBlobs(tx), put(tx, manifestBucket, manifestKey, manifest))
	})
}

// Settle deletes blobs that nothing refers to. It commits even if there are
// none: bbolt falls back on its older meta page when the newer is damaged, and
// a second commit makes both describe the same manifest.
func (f *File) Settle(garbage []BlobID) error {
	return f.commit(func(tx *bolt.Tx) error {
		if err := f.pad(); err != nil {
			return err
		}
		for _, id := range garbage {
			if err := tx.DeleteBucket(id.bucket()); err != nil {
				return err
			}
		}
		return nil
	})
}

// pad makes a small file long enough for bbolt to find its page size.
func (f *File) pad() error {
	if info, err := f.held.Stat(); err != nil || info.Size() >= minFileSize {
		return err
	}
	return f.held.Truncate(minFileSize)
}

func (f *File) commit(write func(*bolt.Tx) error) error {
	err := f.guard(func(db *bolt.DB) error {
		return db.Update(func(tx *bolt.Tx) error {
			if err := write(tx); err != nil || f.options.BeforeCommit == nil {
				return err
			}
			return f.options.BeforeCommit()
		})
	})
	if err != nil {
		return fmt.Errorf("cannot write to the store: %w", err)
	}
	f.survey.badHeader.Store(false)
	return nil
}
