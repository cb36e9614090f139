// Package search runs one query, prints its results, and says what that took.
package search

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/antchfx/xpath"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/output"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// A Search is how to run a query.
type Search struct {
	Options []store.QueryOption
	Output  output.Options
	Limit   int  // negative for none
	Count   bool // print only the number of results

	antchfx *xpath.Expr
}

// An Outcome is what a query did.
type Outcome struct {
	store.QueryStats
	Results int64
	Time    time.Duration
	// Hints say why the query or a field found nothing, if the store can tell.
	Hints []string
	// Warnings say why the answer may mislead, although it is right.
	Warnings []string

	found bool // a node, or a value other than what no nodes would give
}

// UseAntchfx has github.com/antchfx/xpath evaluate the query, which is expr.
func (q *Search) UseAntchfx(expr string) (err error) {
	q.antchfx, err = store.CompileExpr(expr, q.Options...)
	return err
}

// Run evaluates expr, and prints to out.
func (q *Search) Run(ctx context.Context, s *store.Store, expr string, out *terminal.Stream) (o Outcome, err error) {
	start := time.Now()
	options := append(slices.Clip(q.Options), store.Limit(q.Limit), store.Measure(&o.QueryStats))
	results := s.Query(ctx, expr, options...)
	if q.antchfx != nil {
		results = s.QueryExpr(ctx, q.antchfx, options...)
	}
	printer := output.NewPrinter(out, q.Output)
	switch {
	case !q.Count:
		sink := &sink{ctx: ctx, stats: &o.QueryStats, printer: printer, out: out}
		if q.antchfx == nil && out.Exact() {
			o.Results, err = s.Print(ctx, out, sink, expr, options...)
		} else {
			o.Results, err = sink.printAll(results)
		}
		if o.found = sink.foundAny(); err == nil {
			printer.Finish()
		}
	case q.antchfx != nil:
		o.Results, err = count(results)
	default:
		o.Results, err = s.Count(ctx, expr, options...)
	}
	if err != nil {
		return o, err
	}
	if q.Count {
		o.found = o.Results > 0
		out.Printf("%d\n", o.Results)
	}
	o.Time = time.Since(start)
	o.Warnings = q.warnings(ctx, s, expr, printer.CutFields())
	switch {
	case q.Limit == 0 || q.antchfx != nil:
	case !o.found:
		if hint, _ := s.Hint(ctx, expr, q.Options...); hint != "" { // the answer stands without it
			o.Hints = []string{hint}
		}
	case !q.Count:
		o.Hints = q.fieldHints(ctx, s, expr, printer.BlankFields())
	}
	return o, nil
}

func (q *Search) warnings(ctx context.Context, s *store.Store, expr string, cut []string) (warnings []string) {
	if len(cut) > 0 {
		warnings = append(warnings, fmt.Sprintf("--field %s has several values in some results, and keeps only the first; "+
			"--join SEP keeps all, and (XPATH)[1] says that the first is meant", strings.Join(cut, ", --field ")))
	}
	if q.Limit == 0 || q.antchfx != nil {
		return warnings
	}
	warning, _ := s.Warning(ctx, expr, q.Options...) // the answer stands without it
	for i := 0; i < len(q.Output.Fields) && warning == "" && !q.Count; i++ {
		field := q.Output.Fields[i]
		if warning, _ = s.Warning(ctx, "("+expr+")["+field.XPath+"]", q.Options...); warning != "" {
			warning = "--field " + field.Name + ": " + warning
		}
	}
	if warning != "" {
		warnings = append(warnings, warning)
	}
	return warnings
}

// fieldHints asks about each field as a predicate, which has the same context.
func (q *Search) fieldHints(ctx context.Context, s *store.Store, expr string, fields []output.Field) (hints []string) {
	head := "(" + expr + ")["
	for _, field := range fields {
		hint, _ := s.Hint(ctx, head+field.XPath+"]", q.Options...)
		if reason, mended, ok := strings.Cut(hint, head); ok {
			hints = append(hints, fmt.Sprintf("--field %s: %s%s", field.Name, reason, strings.TrimSuffix(mended, "]")))
		}
	}
	return hints
}

func count(results iter.Seq2[store.Item, error]) (n int64, _ error) {
	for _, err := range results {
		if err != nil {
			return 0, err
		}
		n++
	}
	return n, nil
}

// String says in words what the query took.
func (o Outcome) String() string {
	return fmt.Sprintf("%s in %s; decoded %s of the store (%s of %s, %s of %s, %s of %s)",
		human.Count(o.Results, "result"), human.Duration(o.Time), human.Percent(o.BytesDecoded, o.BytesTotal),
		human.Bytes(o.BytesDecoded), human.Bytes(o.BytesTotal),
		human.Number(o.BlocksRead), human.Count(o.BlocksTotal, "block"),
		human.Number(o.SubsetsRead), human.Count(o.SubsetsTotal, "subset"))
}

// JSON says the same as one object.
func (o Outcome) JSON() string {
	return fmt.Sprintf(`{"results":%d,"documents":%d,"subsets_read":%d,"subsets_total":%d,"blocks_read":%d,`+
		`"blocks_total":%d,"bytes_decoded":%d,"bytes_total":%d,"time_ms":%.3f}`,
		o.Results, o.Documents, o.SubsetsRead, o.SubsetsTotal, o.BlocksRead,
		o.BlocksTotal, o.BytesDecoded, o.BytesTotal, o.Time.Seconds()*1000)
}
