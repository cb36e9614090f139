package main

import (
	"fmt"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

func (a *app) replanCommand() *cli.Command {
	return &cli.Command{
		Name: "replan", Args: "STORE", Summary: "Lay the data out again for the stored workload",
		Details: `Only the subsets that change are rewritten, and freed space is given back.
Answers never change. The workload's cost is each query's weight times its
decode time; without a workload, it is the time to decode everything.`,
		Examples: []string{
			"xcask replan books.xcask --dry-run",
			"xcask replan books.xcask --profile archive --max-decompress 50ms",
		},
		Setup: func(f *cli.Flags) cli.Action {
			var options store.ReplanOptions
			f.Bool(&options.DryRun, "dry-run", "predict the outcome, and write nothing")
			planningFlags(f, &options.Planning)
			a.formatFlag(f)
			return func(args []string) error {
				mode := changing
				if options.DryRun {
					mode = reading
				}
				return a.with(args[0], mode, func(s *store.Store) error { return a.replan(s, &options) })
			}
		},
	}
}

func (a *app) replan(s *store.Store, options *store.ReplanOptions) error {
	start := time.Now()
	r, err := s.Replan(a.ctx, options)
	if err != nil {
		return err
	}
	a.console.EndProgress()
	elapsed := time.Since(start)
	if budget := options.MaxDecompress; budget > 0 && r.After.Cost > budget {
		a.warn(fmt.Sprintf("as stored, the workload costs %s, which is over --max-decompress %v; the budget bounds only the planner's estimate",
			human.Duration(r.After.Cost), budget))
	}
	if a.wantsJSON() {
		return a.printJSON(replanJSON{
			describeFootprint(r.Before), describeFootprint(r.Predicted), describeFootprint(r.After),
			r.Kept, r.Rewritten, options.DryRun, milliseconds(r.PlanTime), milliseconds(elapsed),
		})
	}
	before, after := r.Before, r.After
	t := terminal.Table{Align: "lrrr", Header: []string{"", "before", "after", "change"}}
	t.Add("file size", human.Bytes(before.FileBytes), human.Bytes(after.FileBytes), human.Change(before.FileBytes, after.FileBytes))
	t.Add("workload cost", human.Duration(before.Cost), human.Duration(after.Cost), human.Change(before.Cost, after.Cost))
	t.Add("subsets", human.Number(before.Subsets), human.Number(after.Subsets))
	t.Print(a.out)
	switch {
	case r.Kept:
		a.out.Print("kept the current plan, which is the best found\n")
	case options.DryRun:
		a.out.Printf("would rewrite %s\n", human.Count(r.Rewritten, "subset"))
	default:
		a.out.Printf("rewrote %s in %s\n", human.Count(r.Rewritten, "subset"), human.Duration(elapsed))
	}
	if options.DryRun {
		a.out.Print("dry run: the figures are predicted, and nothing was written\n")
	}
	return nil
}

type replanJSON struct {
	Before    footprintJSON `json:"before"`
	Predicted footprintJSON `json:"predicted"`
	After     footprintJSON `json:"after"`
	Kept      bool          `json:"kept"`
	Rewritten int           `json:"rewritten"`
	DryRun    bool          `json:"dry_run"`
	PlanMS    float64       `json:"plan_ms"`
	TimeMS    float64       `json:"time_ms"`
}

type footprintJSON struct {
	FileBytes int64   `json:"file_bytes"`
	Subsets   int     `json:"subsets"`
	CostMS    float64 `json:"cost_ms"`
}

func describeFootprint(f store.Footprint) footprintJSON {
	return footprintJSON{f.FileBytes, f.Subsets, milliseconds(f.Cost)}
}
