package main

import (
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/inputs"
	"github.com/xcask/xcask/cmd/xcask/internal/workload"
	"github.com/xcask/xcask/store"
)

// A load is one run of the load command.
type load struct {
	*app
	find                    inputs.Options
	options                 store.LoadOptions
	scope                   scope
	workload, dtd, encoding string
	keepGoing, strict       bool

	start          time.Time
	found          *inputs.Selection
	queries        []store.WorkloadQuery
	reading        []store.PutOption
	loaded, failed int
	done           atomic.Int64 // bytes of the inputs that have been read
}

func (a *app) loadCommand() *cli.Command {
	return &cli.Command{
		Name: "load", Args: "STORE INPUT...", Summary: "Add files, directories, archives or standard input to a store",
		Details: `The store is created if needed. A file is named by its base name, and one in a
directory by its path below it. A document of the same name is replaced. "-" is
standard input. Inputs in gzip, bzip2, xz or zstd are unpacked. A zip or tar file
is read like a directory, and its members are named ARCHIVE/MEMBER. If one input
fails, nothing is stored.`,
		Examples: []string{
			"xcask load books.xcask books.xml more/",
			"xcask load dblp.xcask dblp.xml.gz --dtd dblp.dtd --profile archive",
			"cat feed.rss | xcask load news.xcask - --name monday.rss",
		},
		Setup: func(f *cli.Flags) cli.Action {
			l := &load{app: a}
			f.String(&l.find.Name, "name", "NAME", "the name for the only input")
			f.Strings(&l.find.Include, "include", "GLOB", "in directories and archives, take these files, not the XML suffixes")
			f.Bool(&l.keepGoing, "keep-going", "load the good files, list the bad ones, and exit with 2")
			f.Bool(&l.strict, "strict", "refuse XML that is not well-formed, even where its meaning is plain")
			f.String(&l.dtd, "dtd", "FILE", "take undeclared entities from this DTD")
			f.String(&l.encoding, "encoding", "NAME", "read in this encoding, whatever is declared")
			f.String(&l.workload, "workload", "FILE", "add these queries to the workload before planning")
			l.scope.namespaceFlag(f)
			planningFlags(f, &l.options.Planning)
			a.formatFlag(f)
			return l.run
		},
	}
}

func (l *load) run(args []string) (err error) {
	l.start, l.find.Store, l.find.CheckTars = time.Now(), args[0], l.keepGoing
	if err := l.prepare(args[1:]); err != nil {
		return err
	}
	err = l.with(args[0], creating, l.store)
	if errors.Is(err, store.ErrNotStore) {
		return fmt.Errorf("%w; the store comes first: xcask load STORE INPUT", err)
	}
	if err == nil && l.failed > 0 {
		return fmt.Errorf("%s could not be loaded", human.Count(l.failed, "input"))
	}
	return err
}

// prepare finds all that can be wrong before the store is opened.
func (l *load) prepare(args []string) (err error) {
	if l.found, err = inputs.Find(l.ctx, args, l.find); err != nil {
		return err
	}
	for _, err := range l.found.Unreadable {
		if err := l.refuse(err); err != nil {
			return err
		}
	}
	if len(l.found.Inputs)+len(l.found.Streams) == 0 {
		return l.foundNothing()
	}
	if l.workload != "" {
		if l.queries, err = l.readWorkload(l.workload, l.scope.prefixes()); err != nil {
			return err
		}
	}
	l.reading = []store.PutOption{store.Encoding(l.encoding)}
	if !l.strict {
		l.reading = append(l.reading, store.Lenient())
	}
	if l.dtd != "" {
		text, err := os.ReadFile(l.dtd)
		if err != nil {
			return fmt.Errorf("--dtd: %w", err)
		}
		l.reading = append(l.reading, store.DTD(text))
	}
	return nil
}

// refuse returns the error of one input, or with --keep-going just prints it.
func (l *load) refuse(err error) error {
	if !l.keepGoing || l.ctx.Err() != nil {
		return err
	}
	l.failed++
	l.complain(err)
	return nil
}

func (l *load) store(s *store.Store) error {
	if l.workload != "" {
		stored, err := s.Workload(l.ctx)
		if err != nil {
			return err
		}
		l.options.Workload = workload.Merge(stored, l.queries)
	}
	report, err := s.Load(l.ctx, &l.options, l.fill)
	if err != nil {
		return err
	}
	l.console.EndProgress()
	return l.summarize(report)
}

func (l *load) summarize(r *store.LoadReport) error {
	elapsed := time.Since(l.start)
	if l.wantsJSON() {
		return l.printJSON(struct {
			Documents   int     `json:"documents"`
			Replaced    int     `json:"replaced"`
			Failed      int     `json:"failed"`
			PassedOver  int     `json:"passed_over"`
			InputBytes  int64   `json:"input_bytes"`
			StoredBytes int64   `json:"stored_bytes"`
			Predicted   int64   `json:"predicted_bytes,omitempty"`
			Ratio       float64 `json:"ratio"`
			PlanMS      float64 `json:"plan_ms"`
			TimeMS      float64 `json:"time_ms"`
		}{
			r.Documents, r.Replaced, l.failed, l.found.PassedOver, r.InputBytes, r.StoredBytes, r.PredictedBytes,
			human.Quotient(r.InputBytes, r.StoredBytes), milliseconds(r.PlanTime), milliseconds(elapsed),
		})
	}
	replaced := ""
	if r.Replaced > 0 {
		replaced = fmt.Sprintf(" (%s replaced)", human.Number(r.Replaced))
	}
	l.out.Printf("loaded %s%s: %s in, %s stored, ratio %s, %s\n", human.Count(r.Documents, "document"), replaced,
		human.Bytes(r.InputBytes), human.Bytes(r.StoredBytes), human.Ratio(r.InputBytes, r.StoredBytes), human.Duration(elapsed))
	return nil
}
