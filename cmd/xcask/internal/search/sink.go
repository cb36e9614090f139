package search

import (
	"context"
	"io"
	"iter"
	"slices"

	"github.com/xcask/xcask/cmd/xcask/internal/output"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// A sink prints results, and notes whether any was more than a blank. It is a [store.Printer].
type sink struct {
	ctx     context.Context
	stats   *store.QueryStats
	printer *output.Printer
	out     *terminal.Stream
	found   bool
	forks   []*sink
}

func (s *sink) Print(item store.Item) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.found = s.found || !isNothing(item)
	return s.printer.Print(item, s.stats.Documents > 1)
}

func (s *sink) Flush() error { return s.out.Flush() }

func (s *sink) Fork(w io.Writer) store.Printer {
	out := terminal.NewStream(w)
	fork := &sink{ctx: s.ctx, stats: s.stats, printer: s.printer.Fork(out), out: out}
	s.forks = append(s.forks, fork)
	return fork
}

func (s *sink) foundAny() bool { return s.found || slices.ContainsFunc(s.forks, (*sink).foundAny) }

func (s *sink) printAll(results iter.Seq2[store.Item, error]) (n int64, _ error) {
	for item, err := range results {
		if err == nil {
			n++
			err = s.Print(item)
		}
		if err != nil {
			return n, err
		}
	}
	return n, nil
}

func isNothing(item store.Item) bool {
	return output.IsScalar(item) && output.IsBlank(item.String())
}
