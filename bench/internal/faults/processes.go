package faults

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/store"
)

const (
	lockTimeout = 2 * time.Second
	// wholeState is the number of the generation, or NaN if the documents are not all of one.
	wholeState = "collection()/g[count(collection()/g[@n = collection()/g[@last]/@n]/i[@n = ../@n]) = 600]/@n div 1"
)

// generation returns three documents that say which generation they are of.
func generation(n int64) map[string]string {
	items := strings.Repeat(fmt.Sprintf("<i n='%d'>text</i>", n), 200)
	plain := fmt.Sprintf("<g n='%d'>%s</g>", n, items)
	return map[string]string{"a.xml": plain, "b.xml": plain, "c.xml": fmt.Sprintf("<g n='%d' last=''>%s</g>", n, items)}
}

func (s *study) putGeneration(db *store.Store, n int64) error {
	_, err := db.Load(s.Context, nil, func(b *store.Batch) (err error) {
		for name, text := range generation(n) {
			err = errors.Join(err, b.Put(name, strings.NewReader(text)))
		}
		return err
	})
	return err
}

// checkGeneration is given the answer to wholeState, and what had been stored before it was asked.
func checkGeneration(answer string, least int64) error {
	if n, err := strconv.ParseInt(strings.TrimSpace(answer), 10, 64); err != nil || n < least {
		return fmt.Errorf("the answer is %q, after generation %d was stored", answer, least)
	}
	return nil
}

func (s *study) askGeneration(db *store.Store, least int64) error {
	for item, err := range db.Query(s.Context, wholeState) {
		var answer string
		if err == nil {
			answer, err = item.Text()
		}
		return errors.Join(err, checkGeneration(answer, least))
	}
	return errors.New("there is no answer")
}

// beside repeats steady on some goroutines for as long as work takes, and counts the calls.
func (s *study) beside(goroutines int, steady, work func() error) (int64, error) {
	ctx, stop := context.WithCancel(s.Context)
	var loops errgroup.Group
	var calls atomic.Int64
	for range goroutines {
		loops.Go(func() (err error) {
			for ; err == nil && ctx.Err() == nil; calls.Add(1) {
				err = steady()
			}
			return err
		})
	}
	err := work()
	stop()
	err = errors.Join(err, loops.Wait())
	return calls.Load(), err
}

// command runs xcask, and kills one in five at a random moment. Any other must succeed.
func (s *study) command(trial int, args ...string) (ending, outcome, error) {
	var signal os.Signal
	if trial%5 == 4 {
		signal = os.Kill
	}
	e, err := s.execute(s.Xcask(append(args, "--lock-timeout", lockTimeout.String())...).Args, signal, time.Duration(trial*7919%20_000)*time.Microsecond)
	switch {
	case err != nil || e.status == 0:
		return e, unharmed, err
	case signal != nil && e.stderr == "":
		return e, killed, nil
	}
	return e, violation, fmt.Errorf("%s exits with status %d: %s", args[0], e.status, e.stderr)
}

func (s *study) processes() error {
	if runtime.GOOS != "linux" && runtime.GOOS != "windows" {
		log.Print("skipping: here a writer has the store alone")
		return nil
	}
	t := newTallyTable("Command", unharmed, killed)
	writes, err := s.commandsBesideAWriter(t)
	if err != nil {
		return err
	}
	queries, err := s.commandsBesideAReader(t)
	if err != nil {
		return err
	}
	s.Page.Heading("Several processes")
	s.Page.Text(fmt.Sprintf("Each write replaces three documents by their next generation. First a program keeps the store open and writes without a pause "+
		"(%s writes, with `Compact` and `Replan` among them), while commands read it. Then it keeps the store open for reading, and queries it from two goroutines "+
		"(%s queries), while commands write it. Every answer and backup must be of one generation, no older than the last that was stored. "+
		"One command in five is sent SIGKILL, and the others must succeed within a lock timeout of %v.", page.Count(writes), page.Count(queries), lockTimeout))
	s.Page.Add(t.Table)
	return s.warmQuery()
}

func (s *study) commandsBesideAWriter(t tallyTable) (writes int64, err error) {
	path, backup := s.Path("shared.xcask"), s.Path("backup.xcask")
	err = lab.Write(path, func(db *store.Store) (err error) {
		var stored atomic.Int64
		write := func() error {
			n := stored.Load() + 1
			err := s.putGeneration(db, n)
			if stored.Store(n); err == nil && n%10 == 0 {
				err = db.Compact(s.Context)
			} else if err == nil && n%25 == 0 {
				_, err = db.Replan(s.Context, nil)
			}
			return err
		}
		if err := write(); err != nil {
			return err
		}
		writes, err = s.beside(1, write, func() error {
			queries, backups := tally{}, tally{}
			for i := range s.Scaled(300) {
				least := stored.Load()
				e, o, err := s.command(i, "query", path, wholeState)
				if err == nil && o == unharmed {
					err = checkGeneration(e.stdout, least)
				}
				s.count(queries, "query beside a writer", err, o)
			}
			for i := range s.Scaled(50) {
				least := stored.Load()
				_, o, err := s.command(i, "backup", path, backup)
				if _, absent := os.Stat(backup); err == nil && (o == unharmed || absent == nil) {
					err = lab.Read(backup, func(db *store.Store) error { return errors.Join(db.Verify(s.Context), s.askGeneration(db, least)) })
				}
				s.count(backups, "backup beside a writer", errors.Join(err, os.RemoveAll(backup)), o)
			}
			t.add("`query` beside a writer", queries)
			t.add("`backup` beside a writer", backups)
			return s.Context.Err()
		})
		return err
	})
	return writes, err
}

func (s *study) commandsBesideAReader(t tallyTable) (queries int64, err error) {
	path, input := s.Path("shared.xcask"), s.Path("generation")
	db, err := store.Open(path, &store.Options{ReadOnly: true, LockTimeout: lockTimeout})
	if err != nil {
		return 0, err
	}
	defer db.Close()
	var stored atomic.Int64
	return s.beside(2, func() error { return s.askGeneration(db, stored.Load()) }, func() error {
		loads, rewrites := tally{}, tally{}
		for i := range s.Scaled(100) {
			n, args := int64(1_000_000+i), []string{"load", path}
			for name, text := range generation(n) {
				args = append(args, input+"/"+name)
				if err := errors.Join(os.MkdirAll(input, 0o755), os.WriteFile(input+"/"+name, []byte(text), 0o644)); err != nil {
					return err
				}
			}
			_, o, err := s.command(i, args...)
			if err == nil && o == unharmed {
				stored.Store(n)
			}
			if s.count(loads, "load beside a reader", err, o); i%3 == 0 {
				_, o, err := s.command(i/3, []string{"compact", "replan"}[i%2], path)
				s.count(rewrites, "rewrite beside a reader", err, o)
			}
		}
		t.add("`load` beside a reader", loads)
		t.add("`compact` or `replan` beside a reader", rewrites)
		return errors.Join(s.Context.Err(), db.Verify(s.Context))
	})
}

// warmQuery compares a reader, which has to look for other processes' writes, with the writer, which has not.
func (s *study) warmQuery() error {
	const batch = 200
	path := s.Path("shared.xcask")
	counting := func(db *store.Store) lab.Contender {
		return func() (lab.Usage, error) {
			start := time.Now()
			for range batch {
				if _, err := db.Count(s.Context, "/g/@last"); err != nil {
					return lab.Usage{}, err
				}
			}
			return lab.Usage{Time: time.Since(start) / batch}, nil
		}
	}
	return lab.Write(path, func(writer *store.Store) error {
		return lab.Read(path, func(reader *store.Store) error {
			times, err := lab.Race(s.Reps, counting(writer), counting(reader))
			if err == nil {
				s.Page.Text(fmt.Sprintf("A small warm query takes %s in the writing process, and %s in a reading one, which looks for a newer state first.",
					page.Time(times[0].Time), page.Time(times[1].Time)))
			}
			return err
		})
	})
}
