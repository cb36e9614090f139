package faults

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/store"
)

const sectorSize = 4096

// A patient is a store to be damaged and repaired.
type patient struct {
	file    []byte
	content string
	sound   sync.Map // hashes of mended files that have been read whole
}

func (s *study) newPatient(build func(*store.Store) error) (*patient, error) {
	p, path := new(patient), s.Path("patient.xcask")
	err := errors.Join(os.RemoveAll(path), lab.Write(path, func(db *store.Store) (err error) {
		if err = build(db); err == nil {
			p.content, err = s.describe(db, false)
		}
		return err
	}))
	if err == nil {
		p.file, err = os.ReadFile(path)
	}
	return p, err
}

// repairOnce repairs a damaged copy, which must then hold what the patient did.
func (s *study) repairOnce(p *patient, path string, damaged []byte) (outcome, error) {
	if err := errors.Join(os.RemoveAll(path), os.WriteFile(path, damaged, 0o644)); err != nil {
		return violation, err
	}
	report, err := store.Repair(s.Context, path, nil)
	if err != nil {
		return violation, err
	}
	file, err := os.ReadFile(path)
	o, hash := mended, xxhash.Sum64(file)
	if len(report.Mended) == 0 {
		o = unharmed
	}
	if _, seen := p.sound.Load(hash); err != nil || seen {
		return o, err
	}
	err = lab.Read(path, func(db *store.Store) error {
		content, err := s.describe(db, false)
		if err == nil && content != p.content {
			return fmt.Errorf("after %q the store holds\n%.300s", report.Mended, content)
		}
		if err == nil && o == mended {
			err = db.Verify(s.Context)
		}
		return err
	})
	if err == nil && o == mended {
		p.sound.Store(hash, true)
	}
	return o, err
}

// repairAll spreads trials evenly over the places, so that it tries each if there are as many.
func (s *study) repairAll(p *patient, counts tally, places, trials int, apply harm) error {
	var workers errgroup.Group
	var counting sync.Mutex
	n := 2 * runtime.GOMAXPROCS(0) // half of a trial is waiting for the disk
	for w := range n {
		workers.Go(func() error {
			for i := w; i < trials && s.Context.Err() == nil; i += n {
				damaged, description := apply(p.file, i*(places-1)/max(trials-1, 1))
				o, err := s.repairOnce(p, s.Path(fmt.Sprintf("repair-%d.xcask", w)), damaged)
				counting.Lock()
				if err != nil {
					err = errors.Join(err, s.keep(damaged))
				}
				s.count(counts, "repair, "+description, err, o)
				counting.Unlock()
			}
			return s.Context.Err()
		})
	}
	return workers.Wait()
}

func (s *study) repairBits() error {
	p, err := s.newPatient(func(db *store.Store) error {
		var records bytes.Buffer
		err := errors.Join(generate.Record(&records, 1, s.Seed), db.Put(s.Context, "a.xml", strings.NewReader("<old/>")))
		return errors.Join(err, db.Put(s.Context, "b.xml", &records), db.Put(s.Context, "a.xml", strings.NewReader("<a k='1'>é</a>")))
	})
	if err != nil {
		return err
	}
	counts, bits := tally{}, 8*len(p.file)
	if err := s.repairAll(p, counts, bits, min(s.Scaled(bits), bits), flip); err != nil {
		return err
	}
	t := newTallyTable("Store", unharmed, mended)
	t.add(fmt.Sprintf("%s bytes, or %s bits", page.Count(len(p.file)), page.Count(bits)), counts)
	s.Page.Heading("Repair of a flipped bit")
	s.Page.Text("A small store is built by three writes, and each of its bits is flipped in turn. `Repair` must succeed, " +
		"and leave the same documents, profile and workload. All right means that the bit was in a free page or in padding.")
	s.Page.Add(t.Table)
	return nil
}

func zeroSector(file []byte, sector int) ([]byte, string) {
	file = bytes.Clone(file)
	clear(file[sector*sectorSize : min((sector+1)*sectorSize, len(file))])
	return file, fmt.Sprintf("sector %d zeroed", sector)
}

// noise returns a document that takes about n bytes in a store, and is quick to rebuild.
func noise(random *rand.Rand, n int) io.Reader {
	text := []byte("<r>")
	for range n/80 + 1 {
		text = append(text, "<v>"...)
		for range 10 {
			text = fmt.Appendf(text, "%016x", random.Uint64())
		}
		text = append(text, "</v>"...)
	}
	return bytes.NewReader(append(text, "</r>"...))
}

// growTo replaces and adds documents of up to 2^bits bytes until the file has a size.
func (s *study) growTo(db *store.Store, random *rand.Rand, size int64, bits int) error {
	for {
		stats, err := db.Stats(s.Context)
		if err != nil || stats.FileBytes > size {
			return err
		}
		if err := db.Put(s.Context, fmt.Sprint(random.IntN(1000)), noise(random, 1<<random.IntN(bits+1))); err != nil {
			return err
		}
	}
}

func (s *study) repairSectors() error {
	random, t := s.random(), newTallyTable("Stores", unharmed, mended)
	const size = 1_050_000
	for _, kind := range []struct {
		name            string
		stores, sectors int // the most of each store
		build           func(*store.Store) error
	}{
		{"3 of 1 MB, from one load", 3, 1000, func(db *store.Store) error {
			return db.Put(s.Context, "a", noise(random, size+random.IntN(sectorSize)))
		}},
		{"3 of 1 MB, from many small writes", 3, 1000, func(db *store.Store) error { return s.growTo(db, random, size, 16) }},
		{"2 of those, compacted", 2, 1000, func(db *store.Store) error {
			return errors.Join(s.growTo(db, random, size*4/3, 16), db.Compact(s.Context))
		}},
		{"1 of 10 MB, from several loads", 1, 40, func(db *store.Store) error { return s.growTo(db, random, 10*size, 21) }},
	} {
		counts := tally{}
		for range min(s.Scaled(kind.stores), kind.stores) {
			p, err := s.newPatient(kind.build)
			if err != nil {
				return err
			}
			sectors := (len(p.file) + sectorSize - 1) / sectorSize
			if err := s.repairAll(p, counts, sectors, min(s.Scaled(min(kind.sectors, sectors)), sectors), zeroSector); err != nil {
				return err
			}
		}
		t.add(kind.name, counts)
	}
	s.Page.Heading("Repair of a lost sector")
	s.Page.Text("One sector of 4 KiB is zeroed at a time, and the same must hold. Each sector of the smaller stores is tried, " +
		"and of the largest a spread that has the first and the last.")
	s.Page.Add(t.Table)
	return nil
}
