package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A RepairReport says what [Repair] did.
type RepairReport struct {
	Mended    []string // each fault that was put right; if there is none, the file is untouched
	Documents int      // that the store lists, whole or not
}

// Repair mends the store at path, also one that no longer opens. It brings every
// document back after one flipped bit anywhere in the file and, in a file above
// 1 MB, after the loss of one 4 KiB sector. It builds the mended file beside the
// old one, and rebuilds every document from it before the swap.
//
// If damage is left, Repair returns its report along with a [*DamageError] that
// names the documents lost. They stay listed, until they are deleted or replaced.
//
// Mending needs the writer's lock, so a [Store] that is open for writing has to be
// closed first. The options may be nil; ReadOnly is an error if there is damage.
func Repair(ctx context.Context, path string, options *Options) (*RepairReport, error) {
	s := new(Store)
	if options != nil {
		s.options = *options
	}
	if report, err := s.checkWhole(ctx, path); !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNotStore) {
		return report, err
	}
	if s.options.ReadOnly {
		return nil, ErrReadOnly
	}
	report, err := s.repair(ctx, path)
	return report, withPath(path, err)
}

// checkWhole needs no lock and no right to write, so a sound store can stay in use.
func (s *Store) checkWhole(ctx context.Context, path string) (*RepairReport, error) {
	o := s.options
	o.ReadOnly, o.Recording = true, nil
	reader, err := Open(path, &o)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	return read(ctx, reader, func(snap *snapshot) (*RepairReport, error) {
		problems, err := snap.file.Damage(ctx)
		if err = errors.Join(append(problems, err)...); err == nil {
			err = s.checkDocuments(ctx, snap.file, snap.manifest)
		}
		if err != nil {
			return nil, err
		}
		return &RepairReport{Documents: countDocuments(snap.manifest)}, nil
	})
}

func countDocuments(m *manifest.Manifest) (n int) {
	for i := range m.Volumes {
		n += m.Volumes[i].Live()
	}
	return n
}

func listBlobs(stored []byte) ([]disk.BlobID, error) {
	m, err := manifest.Decode(stored)
	if err != nil {
		return nil, err
	}
	return blobsOf(m), nil
}

func (s *Store) repair(ctx context.Context, path string) (*RepairReport, error) {
	salvage, err := disk.OpenSalvage(ctx, path, s.diskOptions(path), listBlobs)
	if err != nil {
		return nil, err
	}
	defer salvage.Close()
	m, err := manifest.Decode(salvage.Manifest)
	if err != nil {
		return nil, err
	}
	var left *DamageError
	check := func(file *disk.File) error {
		err := s.checkDocuments(ctx, file, m)
		if left, _ = errors.AsType[*DamageError](err); left != nil {
			return nil
		}
		return err
	}
	// Reading a salvage mends a flipped bit in each block, by the block's own checksum.
	if !salvage.Certain || len(salvage.Mended()) == 0 {
		if err := check(salvage.File()); err != nil {
			return nil, err
		}
	}
	report := &RepairReport{Mended: salvage.Mended(), Documents: countDocuments(m)}
	if len(report.Mended) > 0 || left == nil && !salvage.Certain {
		if err := salvage.Replace(ctx, check); err != nil {
			return nil, fmt.Errorf("cannot write the mended store, so the file stays as it was: %w", err)
		}
		if report.Mended = salvage.Mended(); len(report.Mended) == 0 {
			report.Mended = []string{"bytes that no document needs"}
		}
	}
	if left != nil {
		return report, left
	}
	return report, nil
}
