package store

import (
	"cmp"
	"context"
	"io"
	"maps"
	"runtime"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/relay"
)

// A Printer turns results into text for [Store.Print].
type Printer interface {
	// Print writes a result. The item is for use only until Print returns.
	Print(Item) error
	// Flush writes out what Print has buffered.
	Flush() error
	// Fork returns a printer for another goroutine, which writes later results to w.
	// It may be called from any goroutine, but not during another call to this printer.
	Fork(w io.Writer) Printer
}

// maxPrinters bounds the memory, since each prepares its own fields. One goroutine
// finds the results, and cannot keep more than these busy.
const maxPrinters = 4

// Print is a loop over [Store.Query] that gives each result to p, which writes to w.
// Where there are many, forks of p print them on several cores, and their text goes to
// w in the order of the results. Print returns how many results it has come to.
func (s *Store) Print(ctx context.Context, w io.Writer, p Printer, xpath string, options ...QueryOption) (results int64, err error) {
	e, program, err := s.prepare(ctx, xpath, options)
	if err != nil {
		return 0, err
	}
	defer e.end()
	workers := min(runtime.GOMAXPROCS(0), maxPrinters)
	var shared *relay.Relay[Item]
	e.run(program, func(item Item, failed error) bool {
		if err = failed; err != nil {
			return false
		}
		if results++; shared != nil {
			return shared.Add(item)
		}
		// The items of XQuery may belong to its one evaluation.
		if err = p.Print(item); err == nil && results == batchSize && workers > 1 && program.Language() == query.XPath1 {
			if err = p.Flush(); err == nil {
				shared = relay.New(w, workers, func(out io.Writer) func([]Item) error { return e.newLane(p.Fork(out)).print })
			}
		}
		return err == nil
	})
	if shared != nil {
		return results, cmp.Or(shared.Close(), err)
	}
	return results, cmp.Or(err, p.Flush())
}

// A lane reads the results of an evaluation through sources of its own, and so without waiting for its lock.
type lane struct {
	*evaluation
	printer Printer
	batches int
	own     map[*querySource]*querySource
}

// A source holds on to the block that it read last on each path, in the cache or not.
// So a lane keeps few, and begins afresh after some megabytes of text.
const (
	maxLaneSources   = 16
	batchesPerSource = 8
)

func (e *evaluation) newLane(p Printer) *lane {
	apart := &evaluation{store: e.store, snap: e.snap, options: e.options, choices: e.choices, meter: e.meter, ctx: e.ctx}
	return &lane{evaluation: apart, printer: p, own: map[*querySource]*querySource{}}
}

func (l *lane) print(items []Item) (err error) {
	if l.batches++; l.batches%batchesPerSource == 0 || len(l.own) > maxLaneSources {
		// Prepared fields are too dear to make again and again.
		maps.DeleteFunc(l.own, func(_, own *querySource) bool { return own.fields == nil || len(l.own) > maxLaneSources })
	}
	var own *querySource
	for i := 0; i < len(items) && err == nil; i++ {
		item := items[i]
		if own == nil || item.querySource != items[i-1].querySource {
			if own, err = l.sourceFor(item.querySource); err != nil {
				break
			}
		}
		item.querySource = own
		err = l.printer.Print(item)
	}
	return cmp.Or(err, l.printer.Flush())
}

func (l *lane) sourceFor(origin *querySource) (own *querySource, err error) {
	if own = l.own[origin]; own != nil {
		return own, nil
	}
	err = l.locked(func() (err error) {
		if own, err = l.newQuerySource(l.ctx, origin.choice); err == nil {
			own.result = origin.result
			l.own[origin] = own
		}
		return err
	})
	return own, err
}
