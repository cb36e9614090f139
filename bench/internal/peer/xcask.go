package peer

import (
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/store"
)

type xcask struct {
	lab     *lab.Lab
	storeOf func(corpus.Set) string
	store   *store.Store
}

// Xcask returns package store as an engine. It opens the file that storeOf names.
func Xcask(l *lab.Lab, storeOf func(corpus.Set) string) Engine {
	return &xcask{lab: l, storeOf: storeOf}
}

func (x *xcask) Load(set corpus.Set) (size int64, err error) {
	if err := x.Close(); err != nil {
		return 0, err
	}
	if x.store, err = store.Open(x.storeOf(set), &store.Options{ReadOnly: true}); err != nil {
		return 0, err
	}
	return lab.FileSize(x.storeOf(set))
}

func (x *xcask) Answer(q corpus.Query) (a corpus.Answer, err error) {
	for item, err := range x.store.Query(x.lab.Context, q.XPath, lab.Namespaces(q)...) {
		if err != nil {
			return a, err
		}
		text, err := item.Text()
		if err != nil {
			return a, err
		}
		a.Add(text)
	}
	return a, nil
}

func (x *xcask) Time(q corpus.Query, least time.Duration) (time.Duration, error) {
	options := lab.Namespaces(q)
	return repeat(least, func() error {
		for _, err := range x.store.Query(x.lab.Context, q.XPath, options...) {
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (x *xcask) Close() error {
	s := x.store
	if x.store = nil; s == nil {
		return nil
	}
	return s.Close()
}
