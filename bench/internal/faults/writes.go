package faults

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/store"
)

// A write is a command to be stopped, with what it does when it is not.
type write struct {
	name  string
	args  []string
	share int // of the trials, in percent
	// inPlace is set if it changes no document, so that only the layout tells old from new.
	inPlace bool
	start   []byte
	took    time.Duration
	states  map[outcome]*state
}

// A state is a store before or after a write.
type state struct {
	content string // all that a user can see
	size    int64
	used    int64 // bytes that compact would keep, after the next write
}

// victim is the store that the trials work on. It is alone in its directory.
func (s *study) victim() string { return s.Path(filepath.Join("victim", "store.xcask")) }

func (s *study) restore(content []byte) error {
	dir := filepath.Dir(s.victim())
	return errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o755), os.WriteFile(s.victim(), content, 0o644))
}

func (s *study) auction(name string, size int64, seed uint64) error {
	_, err := s.Generate(name, func(w io.Writer) error { return generate.Auction.Write(w, size, s.Seed+seed) })
	return err
}

func (s *study) prepareWrites() error {
	if s.writes != nil {
		return nil
	}
	// The noise is enough for a load to commit data ahead of its last step.
	_, err := s.Generate("noise.xml", func(w io.Writer) error { return generate.Noise.Write(w, 2_000_000) })
	for i, name := range []string{"a.xml", "b.xml", "c.xml", "d.xml", "e.xml"} {
		err = errors.Join(err, s.auction(name, 200_000, uint64(i)))
	}
	if err := errors.Join(err, os.WriteFile(s.Path("next.xml"), []byte("<next/>"), 0o644)); err != nil {
		return err
	}
	base, v := s.Path("base.xcask"), s.victim()
	err = s.Do(
		[]string{"load", base, s.Path("a.xml"), s.Path("b.xml"), s.Path("c.xml"), "--profile", "fast"},
		[]string{"load", base, s.Path("d.xml")},
		[]string{"workload", "add", base, "//item[quantity > 3]/name"})
	if err := errors.Join(err, s.auction("a.xml", 200_000, 100)); err != nil {
		return err
	}
	start, err := os.ReadFile(base)
	s.writes = []*write{
		{name: "`load`, adding and replacing", args: []string{"load", v, s.Path("a.xml"), s.Path("e.xml")}, share: 24},
		{name: "`load` of 46 MB, in several commits", args: []string{"load", v, s.Path("noise.xml")}, share: 4},
		{name: "`rm`", args: []string{"rm", v, "a.xml", "b.xml"}, share: 24},
		{name: "`replan`", args: []string{"replan", v, "--profile", "balanced"}, share: 24, inPlace: true},
		{name: "`compact`", args: []string{"compact", v}, share: 24, inPlace: true},
	}
	for _, w := range s.writes {
		if w.start = start; err == nil {
			err = s.rehearse(w)
		}
	}
	return err
}

// rehearse records the states before and after a write that nothing stops.
func (s *study) rehearse(w *write) (err error) {
	w.states = map[outcome]*state{}
	for _, which := range []outcome{oldState, newState} {
		if err := s.restore(w.start); err != nil {
			return err
		}
		if which == newState {
			o, err := s.Run(s.Xcask(w.args...))
			if w.took = o.Time; err != nil {
				return err
			}
		}
		if w.states[which], _, err = s.examine(w); err != nil {
			return err
		}
	}
	if w.states[oldState].content == w.states[newState].content {
		return fmt.Errorf("%s changes nothing", w.name)
	}
	return nil
}

// examine reads the victim, writes to it once more, and checks that this leaves
// it sound and alone in its directory. It also returns the bytes in use before.
func (s *study) examine(w *write) (st *state, usedBefore int64, err error) {
	st = new(state)
	err = lab.Read(s.victim(), func(db *store.Store) (err error) {
		if st.content, err = s.describe(db, w.inPlace); err != nil {
			return err
		}
		st.size, usedBefore, err = s.space(db)
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	if err := s.Do([]string{"load", s.victim(), s.Path("next.xml")}); err != nil {
		return nil, 0, err
	}
	if s.strayFiles() {
		return nil, 0, errors.New("the next write left a file beside the store")
	}
	err = lab.Read(s.victim(), func(db *store.Store) (err error) {
		_, st.used, err = s.space(db)
		return errors.Join(err, db.Verify(s.Context))
	})
	return st, usedBefore, err
}

func (s *study) strayFiles() bool {
	entries, _ := os.ReadDir(filepath.Dir(s.victim())) // opening the store fails if this does
	return len(entries) > 1
}

func (s *study) space(db *store.Store) (size, used int64, err error) {
	stats, err := db.Stats(s.Context)
	if err != nil {
		return 0, 0, err
	}
	return stats.FileBytes, stats.FileBytes - stats.ReclaimableBytes, nil
}

// describe spells out the documents, the profile and the workload, and perhaps their layout.
func (s *study) describe(db *store.Store, layout bool) (string, error) {
	documents, err := db.List(s.Context)
	if err != nil {
		return "", err
	}
	var b strings.Builder
	for _, d := range documents {
		h := xxhash.New()
		if err := db.Get(s.Context, d.Name, h); err != nil {
			return "", err
		}
		fmt.Fprintln(&b, d.Name, h.Sum64())
	}
	plan, err := db.Plan(s.Context)
	if err != nil {
		return "", err
	}
	fmt.Fprintln(&b, plan.Profile, plan.Workload)
	stats, err := db.Stats(s.Context)
	if layout && err == nil {
		fmt.Fprintln(&b, stats.Segments, lab.Layout(plan))
	}
	return b.String(), err
}

// judge says which state a stopped write has left.
func (s *study) judge(w *write) ([]outcome, error) {
	stray := s.strayFiles()
	got, usedBefore, err := s.examine(w)
	if err != nil {
		return nil, err
	}
	outcomes := slices.DeleteFunc([]outcome{oldState, newState}, func(o outcome) bool { return w.states[o].content != got.content })
	if len(outcomes) == 0 {
		return nil, fmt.Errorf("the state is neither old nor new:\n%.500s", got.content)
	}
	most := w.states[outcomes[0]].used
	if most += most/20 + 8<<10; got.used > most {
		return nil, fmt.Errorf("after the next write %d bytes are in use, not at most %d", got.used, most)
	}
	if stray || usedBefore > most {
		outcomes = append(outcomes, leftovers)
	}
	return outcomes, nil
}
