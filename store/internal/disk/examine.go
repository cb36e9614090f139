package disk

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/ledger"
)

// sureBit is the size of a blob up to which other damage passes for one flipped
// bit less than once in 10,000 times: its bits over 2^32.
const sureBit = 50 << 10

// examine settles which state to restore, and where its blobs are. There are two
// accounts of that, bbolt's pages and the ledger, and one fault spares at least one.
func (s *Salvage) examine(ctx context.Context) error {
	l, err := s.findLedger()
	if err != nil {
		return err
	}
	st, problem := s.readPages()
	if errors.Is(problem, fault.ErrVersion) {
		return problem
	}
	if problem != nil && l == nil {
		if st, problem = s.searchPages(ctx, st, problem); st == nil {
			return cmp.Or(ctx.Err(), beyondRepair(problem))
		}
	}
	if errors.Is(problem, fault.ErrNotStore) {
		s.mended = append(s.mended, "bbolt's pages: both headers are lost") // the ledger shows that it is a store
	} else if problem != nil {
		s.mended = append(s.mended, "bbolt's pages: "+fault.What(problem))
	}
	if l != nil {
		if err := s.mendByLedger(ctx, l); err != nil {
			return err
		}
	}
	// A write that was killed may have published a manifest, and no ledger.
	if st != nil && (problem == nil || l == nil || st.commit() > l.Commit) {
		s.Manifest = st.manifest
	} else if s.Manifest, err = readPart(nil, s, manifestID, 0, ToEnd); err != nil {
		return err
	}
	if s.Live, err = s.list(s.Manifest); err != nil {
		return beyondRepair(err)
	}
	for _, id := range s.Live {
		if _, known := s.values[id]; !known {
			s.values[id], s.Certain = wholeValue(st, id), false
		}
	}
	if s.guessed = len(s.patches); problem == nil && len(s.mended) == 0 {
		return s.noteLesserDamage(ctx, st, l)
	}
	return nil
}

func beyondRepair(problem error) error {
	if !errors.Is(problem, fault.ErrDamaged) {
		return problem
	}
	return fmt.Errorf("%w beyond repair, and no document can be saved: %s", fault.ErrDamaged, fault.What(problem))
}

// wholeValue locates a blob that has no checksum, with the rest of its last
// page, in case it is its size that is damaged. One that is lost is empty.
func wholeValue(st *State, id BlobID) (v boltfile.Value) {
	if st != nil {
		if v, _ = st.locate(id); v.Offset != 0 {
			v.Size = int64(v.Pages.First+v.Pages.Count)*st.metas.Used.PageSize - v.Offset
		}
	}
	return v
}

func (s *Salvage) findLedger() (*ledger.Ledger, error) {
	if st, err := s.inode.reread(); err == nil && st.survey() == nil && st.metas.Other.Valid {
		if l, _ := st.ledger(); l != nil {
			return l, nil
		}
	}
	return ledger.Scan(s, s.size)
}

// readPages returns the state that bbolt's pages lead to, or nil if its manifest is
// unusable, and what is wrong with them.
func (s *Salvage) readPages() (*State, error) {
	metas, err := boltfile.ReadMetas(s)
	if err != nil {
		return nil, err
	}
	st, err := readState(s, s.size, metas)
	if err != nil && metas.Used.Valid && metas.Used.Size() > s.size { // the cut may have spared the tree
		st, _ = readState(s, metas.Used.Size(), metas)
	}
	if st == nil {
		return nil, err
	}
	if mended := mendManifest(st.manifest); !bytes.Equal(mended, st.manifest) {
		st.manifest, err = mended, cmp.Or(err, fault.Damaged(flippedBit(manifestID)))
	}
	live, undecoded := s.list(st.manifest)
	if undecoded != nil {
		return nil, cmp.Or(err, undecoded)
	}
	err = cmp.Or(err, st.survey())
	for _, id := range live {
		if _, unlocated := st.locate(id); err == nil && unlocated != nil {
			err = fault.Damaged(missing(id))
		}
	}
	return st, err
}

// searchPages looks for one flipped bit in bbolt's pages of a store without a
// ledger, such as one of format 1: the one that makes them all agree again. If it
// finds none, it returns what it was given.
func (s *Salvage) searchPages(ctx context.Context, st *State, problem error) (*State, error) {
	s.trace = map[int64][]byte{}
	defer func() { s.trace = nil }()
	_, _ = s.readPages()
	// An inline value has its size in two places. Where they differ the greater is
	// safe, so bits are set before any is cleared.
	var suspects [2][]int64 // numbers of bits, by their value
	for offset, b := range s.trace {
		for i := 0; i < 8*len(b) && offset >= 2*boltfile.PageSize && len(b) <= maxSuspect; i++ {
			value := b[i/8] >> (i % 8) & 1
			suspects[value] = append(suspects[value], 8*offset+int64(i))
		}
	}
	var guess []ledger.Patch
	for _, bits := range suspects {
		slices.Sort(bits)
		for _, bit := range slices.Compact(bits) {
			s.patches = []ledger.Patch{{Offset: bit / 8, XOR: []byte{1 << (bit % 8)}}}
			mended, err := s.readPages()
			switch {
			case ctx.Err() != nil:
				return nil, ctx.Err()
			case err == nil && s.olderCommitAgrees(mended):
				return mended, problem
			case err == nil && guess == nil:
				st, guess = mended, s.patches
			}
		}
	}
	s.patches = guess
	return st, problem
}

// olderCommitAgrees tells the flipped bit from another that makes up for it: a
// pointer to an old manifest passes if the freelist is changed to match. The
// other meta page has a freelist of its own, and the same manifest unless a write was killed.
func (s *Salvage) olderCommitAgrees(st *State) bool {
	older, err := readState(s, s.size, boltfile.Metas{Used: st.metas.Other, Other: st.metas.Used})
	return err == nil && older.survey() == nil && bytes.Equal(older.manifest, st.manifest)
}

// maxSuspect leaves long freelists out of the search. A new file needs none of theirs.
const maxSuspect = 32 << 10

// mendByLedger patches each blob that fails its checksum, if one sector or one bit explains that.
func (s *Salvage) mendByLedger(ctx context.Context, l *ledger.Ledger) error {
	var difference *ledger.Parity
	if l.Parity != nil {
		difference = new(*l.Parity)
	}
	bad, err := toggleAll(ctx, difference, s, l.Entries)
	if err != nil {
		return err
	}
	for _, e := range l.Entries {
		s.values[BlobID(e.ID)] = valueOf(e)
	}
	s.Certain = true
	// Each patch leaves the parity with less to explain, so the bits go first.
	var sectors []ledger.Entry
	for _, e := range bad {
		if mended, err := s.mendBlob(e, difference, true); err != nil {
			return err
		} else if !mended {
			sectors = append(sectors, e)
		}
	}
	for _, e := range sectors {
		mended, err := s.mendBlob(e, difference, false)
		if s.Certain = s.Certain && mended; err != nil {
			return err
		}
	}
	return nil
}

func (s *Salvage) mendBlob(e ledger.Entry, difference *ledger.Parity, tryBit bool) (bool, error) {
	now, err := toggle(nil, s, e)
	if err != nil {
		return false, err
	}
	var p ledger.Patch
	found, what := false, flippedBit(BlobID(e.ID))
	if difference != nil {
		if p, found = difference.FindSector(e, now); found && !p.IsOneBit() {
			what = fmt.Sprintf("the sector at byte %d, in %v", p.Offset/ledger.SectorSize*ledger.SectorSize, BlobID(e.ID))
		}
		p.XOR = slices.Clone(p.XOR)
	}
	if !found && tryBit {
		p, found = ledger.FindBit(e.Offset, e.Size, now^e.Checksum, crc32.Castagnoli)
		s.Certain = s.Certain && (!found || e.Size <= sureBit)
	}
	if found {
		if s.patch(p, what); difference != nil {
			difference.Toggle(p.Offset, p.XOR)
		}
	}
	return found, nil
}

// noteLesserDamage notes what costs no document, and goes when the file is written anew.
func (s *Salvage) noteLesserDamage(ctx context.Context, st *State, l *ledger.Ledger) (err error) {
	stored, _ := st.storedLedger()
	problems := st.pageDamage(stored, &s.options)
	if s.Certain && st.matches(l) {
		var more []error
		more, err = st.blobDamage(ctx, l)
		problems = append(problems, more...)
	}
	for _, problem := range problems {
		s.mended = append(s.mended, fault.What(problem))
	}
	return err
}
