package main

import (
	"cmp"
	"fmt"
	"strconv"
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
time from a cold start; without a workload, it is the time to decode everything.`,
		Examples: []string{
			"xcask replan books.xcask --dry-run",
			"xcask replan books.xcask --max-growth 50%",
			"xcask replan books.xcask --profile archive --max-decompress 50ms",
		},
		Setup: func(f *cli.Flags) cli.Action {
			var options store.ReplanOptions
			f.Bool(&options.DryRun, "dry-run", "find the outcome on a temporary copy, and leave the store as it is")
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
	workload := cmp.Or(r.Workload, new(store.WorkloadReport))
	if a.wantsJSON() {
		return a.printJSON(replanJSON{
			describeFootprint(r.Before), describeFootprint(r.Predicted), describeFootprint(r.After),
			r.Kept, r.Rewritten, options.DryRun, milliseconds(r.PlanTime), milliseconds(elapsed), describeQueries(workload.Queries), describeLevers(workload.Levers),
		})
	}
	before, after := r.Before, r.After
	t := terminal.Table{Align: "lrrr", Header: []string{"", "before", "after", "change"}}
	t.Add("file size", human.Bytes(before.FileBytes), human.Bytes(after.FileBytes), human.Change(before.FileBytes, after.FileBytes))
	t.Add("workload cost", human.Duration(before.Cost), human.Duration(after.Cost), human.Change(before.Cost, after.Cost))
	t.Add("subsets", human.Number(before.Subsets), human.Number(after.Subsets))
	t.Print(a.out)
	if a.printQueryCosts(workload.Queries); len(workload.Queries) > 0 {
		a.printLevers("What the workload has", workload.Levers, false)
		a.out.Print("\n")
	}
	switch {
	case r.Kept:
		a.out.Print("kept the current plan, which is the best found\n")
	case r.Rewritten == 0 && options.DryRun:
		a.out.Print("would change only the indexes\n")
	case r.Rewritten == 0:
		a.out.Printf("changed only the indexes, in %s\n", human.Duration(elapsed))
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

func (a *app) printQueryCosts(queries []store.QueryReport) {
	if len(queries) == 0 {
		return
	}
	a.heading("Each query from a cold start: predicted time, and bytes decoded")
	t := terminal.Table{Align: "rrrrrrrl", Header: []string{"WEIGHT", "BEFORE", "AFTER", "CHANGE", "BYTES BEFORE", "AFTER", "SAMPLES", "QUERY"}}
	for _, q := range queries {
		samples := strconv.Itoa(q.Runs)
		if q.Estimated != "" {
			samples = "estimated"
		}
		t.Add(human.Weight(q.Weight), human.Duration(q.Before.Time), human.Duration(q.After.Time), human.Change(q.Before.Time, q.After.Time),
			human.Bytes(q.Before.BytesDecoded), human.Bytes(q.After.BytesDecoded), samples, spellQuery(q.WorkloadQuery))
	}
	t.Print(a.out)
}

type queryCostJSON struct {
	XPath     string   `json:"xpath"`
	Weight    float64  `json:"weight"`
	Runs      int      `json:"runs"`
	Before    costJSON `json:"before"`
	After     costJSON `json:"after"`
	Estimated string   `json:"estimated,omitempty"`
}

func describeQueries(queries []store.QueryReport) (described []queryCostJSON) {
	for _, q := range queries {
		described = append(described, queryCostJSON{q.XPath, q.Weight, q.Runs, describeCost(q.Before), describeCost(q.After), q.Estimated})
	}
	return described
}

type replanJSON struct {
	Before    footprintJSON   `json:"before"`
	Predicted footprintJSON   `json:"predicted"`
	After     footprintJSON   `json:"after"`
	Kept      bool            `json:"kept"`
	Rewritten int             `json:"rewritten"`
	DryRun    bool            `json:"dry_run"`
	PlanMS    float64         `json:"plan_ms"`
	TimeMS    float64         `json:"time_ms"`
	Queries   []queryCostJSON `json:"queries,omitempty"`
	Levers    []leverJSON     `json:"levers,omitempty"`
}

type footprintJSON struct {
	FileBytes int64   `json:"file_bytes"`
	Subsets   int     `json:"subsets"`
	CostMS    float64 `json:"cost_ms"`
}

func describeFootprint(f store.Footprint) footprintJSON {
	return footprintJSON{f.FileBytes, f.Subsets, milliseconds(f.Cost)}
}
