package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/output"
	"github.com/xcask/xcask/cmd/xcask/internal/search"
	"github.com/xcask/xcask/cmd/xcask/internal/workload"
	"github.com/xcask/xcask/store"
)

// searchFlags are what query and shell have in common.
type searchFlags struct {
	search.Search
	scope   scope
	color   string
	timeout time.Duration
}

func (s *searchFlags) declare(f *cli.Flags) {
	s.Limit = -1
	s.scope.flags(f)
	cli.Choice(f, &s.Output.Format, "format", "how to print results (default xml)", output.Formats()...)
	f.Bool(&s.Output.Pretty, "pretty", "indent elements")
	f.Bool(&s.Output.Exact, "exact", "write csv cells without the apostrophe that guards spreadsheets")
	f.Bool(&s.Output.WithName, "with-name,H", "put the document's name before every result")
	f.Bool(&s.Output.NoName, "no-name", "never put the document's name before a result")
	f.Count(&s.Limit, "limit", "stop after N results")
	f.Duration(&s.timeout, "timeout", "give up after this time, as in 500ms or 10s")
	cli.Choice(f, &s.color, "color", "colour results (default auto: on a terminal)", "auto", "always", "never")
}

func (s *searchFlags) apply(a *app) {
	s.Options = s.scope.options()
	if s.color == "always" || s.color == "never" {
		a.out.SetColor(s.color == "always")
	}
}

// search runs a query for no longer than --timeout, and prints its results and any hint.
func (s *searchFlags) search(a *app, path, xpath string) (outcome search.Outcome, err error) {
	ctx := a.ctx
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	err = a.withContext(ctx, path, reading, func(st *store.Store) (err error) {
		outcome, err = s.Run(ctx, st, xpath, a.out)
		return err
	})
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the query timed out: --timeout is %v", s.timeout)
	}
	err = cmp.Or(err, a.out.Flush())
	for _, warning := range outcome.Warnings {
		a.warn("warning: " + warning)
	}
	for _, hint := range outcome.Hints {
		a.warn("hint: " + hint)
	}
	return outcome, err
}

// A query is one run of the query command.
type query struct {
	*app
	searchFlags
	fields        []cli.Pair
	engine        string
	stats, record bool
}

func (a *app) queryCommand() *cli.Command {
	return &cli.Command{
		Name: "query", Args: "STORE XPATH", Summary: "Evaluate an XPath or XQuery expression on the documents",
		Details: `The expression is XPath 1.0, and runs once on each document; collection() is all
of them at once. The prefixes of a root element are bound already. _:name is a
name in its default namespace, and *:name is one in any.

What is not XPath 1.0 is read as XQuery 3.1, which groups, sorts, joins and builds
XML. It runs once on each document if it uses the context item, and otherwise once.

Exit status: 0 there is a result, 1 nothing was selected, 2 an error.`,
		Examples: []string{
			"xcask query books.xcask '//book[price < 10]/title'",
			"xcask query books.xcask 'sum(collection()//price)'",
			"xcask query books.xcask '//book[@id = $id]' --var id=b7 --pretty",
			"xcask query books.xcask //book --format csv --field id=@id --field title=title",
			"xcask query books.xcask 'for $b in //book order by number($b/price) return $b/title'",
		},
		Setup: func(f *cli.Flags) cli.Action {
			q := &query{app: a}
			q.declare(f)
			f.Pairs(&q.fields, "field", "NAME=XPATH", "a column of csv, or a field of json")
			f.Func("join", "SEP", "join all the values of a field, where by default the first counts", func(separator string) error {
				q.Output.Join = &separator
				return nil
			})
			f.Bool(&q.Count, "count,c", "print only the number of results")
			f.Bool(&q.stats, "stats", "say on standard error how much was decoded")
			f.Bool(&q.record, "record", "count this query in the stored workload, and keep its variables as a sample")
			cli.Choice(f, &q.engine, "engine", "what evaluates it (default native)", "native", "antchfx")
			return a.withQueryFile(f, q.run)
		},
	}
}

func (q *query) run(args []string) error {
	path, xpath := args[0], args[1]
	if err := q.prepare(xpath); err != nil {
		return err
	}
	outcome, err := q.search(q.app, path, xpath)
	if err != nil && !isClosedPipe(err) {
		return err
	}
	if q.record {
		if err := q.addToWorkload(path, xpath); err != nil {
			return err
		}
	}
	if q.stats && q.Output.Format == output.JSON {
		q.console.Printf("%s", outcome.JSON())
	} else if q.stats {
		q.console.Printf("%s", outcome)
	}
	if outcome.Results == 0 {
		return errNoMatch
	}
	return nil
}

func (q *query) prepare(xpath string) error {
	q.apply(q.app)
	for _, field := range q.fields {
		if err := store.CheckQuery(field.Value, q.Options...); err != nil {
			return fmt.Errorf("--field %s: %w", field.Name, err)
		}
		q.Output.Fields = append(q.Output.Fields, output.Field{Name: field.Name, XPath: field.Value})
		q.Output.Format = cmp.Or(q.Output.Format, output.CSV)
	}
	if len(q.fields) > 0 && q.Output.Format != output.CSV && q.Output.Format != output.JSON {
		return errors.New("--field needs --format csv or --format json")
	}
	if len(q.fields) == 0 && q.Output.Join != nil {
		return errors.New("--join needs --field; string-join() joins the results themselves")
	}
	if q.engine != "antchfx" {
		return nil
	}
	if q.scope.language == store.XQuery {
		return errors.New("--engine antchfx has no XQuery; leave out --lang, or use the native engine")
	}
	if len(q.scope.variables) > 0 {
		return errors.New("--engine antchfx has no variables; leave out --var, or use the native engine")
	}
	return q.UseAntchfx(xpath)
}

// addToWorkload takes the write lock only now, so that the query kept no reader out.
func (q *query) addToWorkload(path, xpath string) error {
	err := q.with(path, changing, func(s *store.Store) error {
		return s.Record(q.ctx, store.WorkloadQuery{XPath: xpath, Weight: 1, Language: q.scope.recordedLanguage(), Namespaces: q.scope.prefixes(), Samples: workload.Samples(q.scope.variables)})
	})
	if err != nil {
		return fmt.Errorf("the query ran, but was not recorded: %w", err)
	}
	return nil
}
