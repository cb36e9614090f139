package faults

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

const (
	soakOperations = 100_000
	soakNames      = 500
	soakStretches  = 10
)

// A soak is a store in long use, with what it should hold.
type soak struct {
	*study
	db     *store.Store
	rand   *rand.Rand
	model  map[string]string
	writes []time.Duration // of the current stretch, as are the reads
	reads  []time.Duration
}

func (k *soak) text() (string, error) {
	var text bytes.Buffer
	err := generate.Record(&text, k.rand.IntN(1_000_000), k.Seed)
	return text.String(), err
}

// fill puts as many documents as there will be in the long run.
func (k *soak) fill(b *store.Batch) error {
	for i := range soakNames * 4 / 5 {
		text, err := k.text()
		if err := errors.Join(err, b.Put(fmt.Sprint(i), strings.NewReader(text))); err != nil {
			return err
		}
		k.model[fmt.Sprint(i)] = text
	}
	return nil
}

// step makes one operation, and checks its result against the model.
func (k *soak) step() error {
	name, choice := fmt.Sprint(k.rand.IntN(soakNames)), k.rand.IntN(100)
	want, exists := k.model[name]
	text, err := k.text()
	if err != nil {
		return err
	}
	start, times := time.Now(), &k.reads
	defer func() { *times = append(*times, time.Since(start)) }()
	switch {
	case choice < 4:
		k.model[name], times = text, &k.writes
		return k.db.Put(k.Context, name, strings.NewReader(text))
	case choice < 5 && exists:
		delete(k.model, name)
		times = &k.writes
		return k.db.Delete(k.Context, name)
	case choice < 70:
		var got strings.Builder
		if err := k.db.Get(k.Context, name, &got); got.String() != want || exists && err != nil || !exists && !errors.Is(err, store.ErrNotFound) {
			return errors.Join(fmt.Errorf("document %s is %.100q", name, &got), err)
		}
		return nil
	}
	n, err := k.db.Count(k.Context, "/*[not(v)][.//text()[contains(., 'e')] or true()]")
	if err == nil && int(n) != len(k.model) {
		err = fmt.Errorf("a query counts %d documents of %d", n, len(k.model))
	}
	return err
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // for what pools held
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func (s *study) soak() error {
	path, operations, before := s.Path("soak.xcask"), s.Scaled(soakOperations), liveHeap()
	t := page.NewTable("Operations", "Documents", "Heap", "File", "Median write", "Median read")
	err := lab.Write(path, func(db *store.Store) error {
		k := &soak{study: s, db: db, rand: s.random(), model: map[string]string{}}
		if _, err := db.Load(s.Context, nil, k.fill); err != nil {
			return err
		}
		if err := db.Put(s.Context, "large", noise(k.rand, 1_050_000)); err != nil {
			return err
		}
		for stretch := range soakStretches {
			k.writes, k.reads = nil, nil
			for range operations / soakStretches {
				if err := k.step(); err != nil {
					return err
				}
			}
			size, err := lab.FileSize(path)
			if err != nil {
				return err
			}
			t.Row(page.Count((stretch+1)*operations/soakStretches), page.Count(len(k.model)), page.Bytes(liveHeap()-before), page.Bytes(size),
				page.Time(stat.Median(k.writes)), page.Time(stat.Median(k.reads)))
		}
		return db.Verify(s.Context)
	})
	if err != nil {
		return err
	}
	s.Page.Heading("A long run")
	s.Page.Text(fmt.Sprintf("One open store, which a large document keeps above 1 MB, takes %s operations on %d small ones: 4%% `Put`, 1%% `Delete`, 65%% `Get` and 30%% queries over all documents. "+
		"Each result is checked against a model, and `Compact` is never called. The heap is what is live after a collection, the model included.",
		page.Count(operations), soakNames))
	s.Page.Add(t)
	return nil
}
