package store

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
)

// A Document is an entry of [Store.List].
type Document struct {
	Name string
	Size int64 // of the original, in bytes
}

// List returns the documents in the order of their names: all of them, or those
// that match a pattern as in [Documents].
//
// If the store is so damaged that some names are lost, List returns the others
// along with the error.
func (s *Store) List(ctx context.Context, patterns ...string) ([]Document, error) {
	list, err := s.list(ctx, patterns, false)
	slices.SortFunc(list, func(a, b Document) int { return strings.Compare(a.Name, b.Name) })
	return list, err
}

// ListAsStored is [Store.List] in the order in which the documents are stored. To
// get many in that order decodes each block only once.
func (s *Store) ListAsStored(ctx context.Context, patterns ...string) ([]Document, error) {
	return s.list(ctx, patterns, true)
}

func (s *Store) list(ctx context.Context, patterns []string, asStored bool) ([]Document, error) {
	return read(ctx, s, func(snap *snapshot) ([]Document, error) {
		choices, err := snap.choose(patterns)
		if err != nil && !errors.Is(err, ErrDamaged) {
			return nil, err
		}
		var list []Document
		for _, c := range choices {
			if asStored {
				c.docs = slices.Sorted(slices.Values(c.docs))
			}
			for _, ordinal := range c.docs {
				d := c.catalog.At(ordinal)
				list = append(list, Document{d.Name, d.Size})
			}
		}
		return list, err
	})
}

// Get writes the original bytes of a document to w. If it fails, w may have
// been given the beginning.
func (s *Store) Get(ctx context.Context, name string, w io.Writer) error {
	snap, err := s.acquire(ctx)
	if err != nil {
		return err
	}
	defer s.release(snap)
	at, err := snap.mustFind(name)
	if err != nil {
		return err
	}
	ctx, stopReadingAhead := context.WithCancel(ctx)
	defer stopReadingAhead()
	source, err := snap.volumes[at.volume].NewSource(ctx, nil)
	if err != nil {
		return documentError(name, err)
	}
	// A document that is a good part of its volume has a share in nearly every block.
	if at.document.Size >= snap.manifest.Volumes[at.volume].Input/4 {
		source.ReadAhead()
	}
	err = source.WriteDocument(w, at.ordinal, at.document)
	if errors.Is(err, ErrDamaged) {
		return documentError(name, err)
	}
	return err
}
