package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/inputs"
	"github.com/xcask/xcask/store"
)

// A file of this size takes long enough to show progress within it.
const longInput = 32 << 20

func (l *load) fill(b *store.Batch) error {
	total := l.found.Size()
	progress := func(read int64) { l.console.Progress("loading", l.done.Load()+read, total) }
	progress(0)
	if err := l.putAll(b, l.found.Inputs, progress); err != nil {
		return err
	}
	for _, stream := range l.found.Streams {
		err := l.found.Stream(l.ctx, stream, progress, func(documents []inputs.Input) error { return l.putAll(b, documents, nil) })
		if err != nil { // even with --keep-going, since some of its members may be in the batch
			return err
		}
		l.done.Add(stream.Size)
	}
	switch {
	case l.loaded == 0 && l.failed == 0:
		return l.foundNothing()
	case l.loaded == 0:
		return errors.New("no input could be loaded")
	case l.found.PassedOver > 0:
		l.warn(l.passedOver())
	}
	l.console.Progress("compressing", 0, 0)
	return nil
}

// putAll puts documents. Progress is nil for those of a stream, which shows its own.
func (l *load) putAll(b *store.Batch, found []inputs.Input, progress func(read int64)) error {
	documents := make([]store.Input, len(found))
	for i, in := range found {
		var within func(int64)
		if in.Size >= longInput {
			within = progress
		}
		documents[i] = store.Input{
			Name: in.Name, Size: in.Size, Options: append(slices.Clip(l.reading), store.Dir(in.Dir())),
			Open: func() (io.ReadCloser, error) { return in.Open(l.ctx, within) },
		}
	}
	return b.PutAll(documents, func(i int, err error) error {
		if progress != nil {
			l.done.Add(found[i].Size)
			progress(0)
		}
		if err != nil {
			return l.refuse(l.blame(found[i], err))
		}
		l.loaded++
		return nil
	})
}

func (l *load) passedOver() string {
	return fmt.Sprintf("passed over %s; --include GLOB chooses which to load", human.Count(l.found.PassedOver, "file"))
}

func (l *load) foundNothing() error {
	if l.found.PassedOver > 0 {
		return errors.New("found no XML file to load; " + l.passedOver())
	}
	return errors.New("found no XML file to load")
}

// blame makes an error name the file as the user gave it.
func (l *load) blame(in inputs.Input, err error) error {
	if e, ok := errors.AsType[*store.XMLError](err); ok {
		if damage := in.Damage(l.ctx); damage != nil {
			return fmt.Errorf("%s: %w", in.Label(), damage)
		}
		if in.Path != inputs.Stdin {
			e.Document = in.Path
		}
		return e
	}
	if inner := errors.Unwrap(err); inner != nil && strings.HasPrefix(err.Error(), in.Name+": ") {
		err = inner
	}
	return fmt.Errorf("%s: %w", in.Label(), err)
}
