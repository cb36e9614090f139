package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

const planTerms = `A container holds the values of one path. The containers of a subset are
compressed together, in blocks; a query decodes only the blocks that it needs.`

func (a *app) planCommand() *cli.Command {
	return &cli.Command{
		Name: "plan", Args: "STORE", Summary: "Show which paths are compressed together, and at what cost",
		Details:  planTerms,
		Examples: []string{"xcask plan books.xcask", "xcask plan books.xcask --all"},
		Setup: func(f *cli.Flags) cli.Action {
			var all bool
			allFlag(f, &all)
			return a.printing(reading, func(s *store.Store, _ []string) error { return a.plan(s, all) })(f)
		},
	}
}

func (a *app) plan(s *store.Store, all bool) error {
	plan, err := s.Plan(a.ctx)
	if err != nil {
		return err
	}
	if a.wantsJSON() {
		return a.printJSON(describePlan(plan))
	}
	containers, stored := 0, int64(0)
	for _, subset := range plan.Subsets {
		containers, stored = containers+len(subset.Containers), stored+subset.StoredBytes
	}
	a.out.Printf("Profile %s: %s in %s, %s stored.\n%s\n\n", plan.Profile,
		human.Count(containers, "container"), human.Count(len(plan.Subsets), "subset"), human.Bytes(stored), planTerms)
	if len(plan.Workload) == 0 {
		a.out.Printf("There is no workload, so the cost is the time to decode everything: %s.\n", human.Duration(plan.Cost))
	} else {
		a.out.Printf("The workload's cost is each query's weight times its predicted time: %s.\n", human.Duration(plan.Cost))
		a.printWorkload(plan.Workload)
	}
	a.printLevers("What the workload has", plan.Levers, all)
	slices.SortStableFunc(plan.Subsets, func(x, y store.Subset) int {
		return cmp.Or(cmp.Compare(y.Cost, x.Cost), cmp.Compare(y.StoredBytes, x.StoredBytes))
	})
	a.printSubsets(plan, all)
	return nil
}

// shortPlan is how many subsets are listed without --all.
const shortPlan = 40

func (a *app) printSubsets(plan *store.Plan, all bool) {
	shown := plan.Subsets
	if len(shown) == 0 {
		return
	}
	if !all {
		shown = shown[:min(len(shown), shortPlan)]
	}
	t := terminal.Table{Align: "rlrrrrrl", Header: []string{"SUBSET", "CODEC", "CONTAINERS", "BLOCKS", "STORED", "DECODED", "COST", "QUERIES"}}
	for _, s := range shown {
		var readers []string
		for _, q := range s.Queries {
			readers = append(readers, strconv.Itoa(q+1))
		}
		t.Add(strconv.Itoa(s.ID), s.Codec, human.Number(len(s.Containers)), human.Number(s.Blocks),
			human.Bytes(s.StoredBytes), human.Bytes(s.DecodedBytes), human.Percent(s.Cost, plan.Cost), strings.Join(readers, ","))
	}
	a.out.Print("\n")
	t.Print(a.out)
	a.printMore(len(plan.Subsets)-len(shown), "", "subset")
	for _, s := range shown {
		a.heading(fmt.Sprintf("Subset %d (%s)", s.ID, s.Codec))
		a.out.Printf("  %s\n", s.Layout)
		slices.SortStableFunc(s.Containers, func(x, y store.Container) int { return cmp.Compare(y.StoredBytes, x.StoredBytes) })
		containers, more := cut(s.Containers, all)
		t := terminal.Table{Align: "rll", Indent: "  "}
		for _, c := range containers {
			t.Add(fmt.Sprintf("%7s", human.Bytes(c.StoredBytes)), fmt.Sprintf("%-9s", c.Holds), c.Path)
		}
		t.Print(a.out)
		a.printMore(more, "  ", "container")
	}
}

func (a *app) heading(text string) {
	a.out.Print("\n")
	a.out.Styled(terminal.Bold, text)
	a.out.Print("\n")
}

// printMore ends a list that was cut short.
func (a *app) printMore(more int, indent, noun string) {
	if more > 0 {
		a.out.Styled(terminal.Dim, fmt.Sprintf("%s... and %s (--all lists them)", indent, human.Count(more, "more "+noun)))
		a.out.Print("\n")
	}
}

type planJSON struct {
	Profile  store.Profile `json:"profile"`
	CostMS   float64       `json:"cost_ms"`
	Workload []queryJSON   `json:"workload"`
	Subsets  []subsetJSON  `json:"subsets"`
	Costs    []costJSON    `json:"costs,omitempty"`
	Levers   []leverJSON   `json:"levers,omitempty"`
}

type subsetJSON struct {
	ID           int             `json:"id"`
	Codec        string          `json:"codec"`
	BlockSize    int             `json:"block_size"`
	Blocks       int             `json:"blocks"`
	StoredBytes  int64           `json:"stored_bytes"`
	DecodedBytes int64           `json:"decoded_bytes"`
	DecodeMS     float64         `json:"decode_ms"`
	CostMS       float64         `json:"cost_ms"`
	CostShare    float64         `json:"cost_share"`
	Queries      []int           `json:"queries"`
	Containers   []containerJSON `json:"containers"`
	layoutJSON
}

type containerJSON struct {
	Path         string `json:"path"`
	Holds        string `json:"holds"`
	Values       int64  `json:"values"`
	Blocks       int    `json:"blocks"`
	Filtered     bool   `json:"filtered"`
	StoredBytes  int64  `json:"stored_bytes"`
	DecodedBytes int64  `json:"decoded_bytes"`
	Access       string `json:"access,omitempty"` // only for explain
}

func describeContainer(c store.Container, access string) containerJSON {
	return containerJSON{c.Path, c.Holds, c.Values, c.Blocks, c.Filtered, c.StoredBytes, c.DecodedBytes, access}
}

func describePlan(plan *store.Plan) planJSON {
	described := planJSON{plan.Profile, milliseconds(plan.Cost), workloadJSON(plan.Workload), []subsetJSON{}, nil, describeLevers(plan.Levers)}
	for _, cost := range plan.Costs {
		described.Costs = append(described.Costs, describeCost(cost))
	}
	for _, s := range plan.Subsets {
		subset := subsetJSON{
			s.ID, s.Codec, s.BlockSize, s.Blocks, s.StoredBytes, s.DecodedBytes, milliseconds(s.DecodeTime),
			milliseconds(s.Cost), human.Quotient(s.Cost, plan.Cost), []int{}, []containerJSON{}, describeLayout(s.Layout),
		}
		for _, q := range s.Queries {
			subset.Queries = append(subset.Queries, q+1)
		}
		for _, c := range s.Containers {
			subset.Containers = append(subset.Containers, describeContainer(c, ""))
		}
		described.Subsets = append(described.Subsets, subset)
	}
	return described
}
