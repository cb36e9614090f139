package main

import (
	"fmt"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

const accessTerms = `scan: every value is read. lookup: one value is searched for, so blocks may be
skipped. fetch: only the nodes that were selected are read.`

func (a *app) explainCommand() *cli.Command {
	return &cli.Command{
		Name: "explain", Args: "STORE XPATH", Summary: "Show what a query may read, without running it",
		Details:  "A query often reads less, and never more. Variables need no values.\n\n" + accessTerms,
		Examples: []string{"xcask explain books.xcask '//book[price < 10]/title'"},
		Setup: func(f *cli.Flags) cli.Action {
			var names scope
			var all bool
			names.flags(f)
			allFlag(f, &all)
			explain := func(s *store.Store, args []string) error { return a.explain(s, args[0], &names, all) }
			return a.withQueryFile(f, a.printing(reading, explain)(f))
		},
	}
}

func (a *app) explain(s *store.Store, xpath string, names *scope, all bool) error {
	x, err := s.Explain(a.ctx, xpath, names.options()...)
	if err != nil {
		return err
	}
	if x.Hint != "" {
		defer a.warn("hint: " + x.Hint)
	}
	if a.wantsJSON() {
		return a.printJSON(describeExplanation(x))
	}
	a.printSteps(x.Steps, all)
	a.out.Printf("\nLanguage: %s.\n", map[string]string{store.XPath1: "XPath 1.0", store.XQuery: "XQuery 3.1"}[x.Language])
	subsets, more := cut(x.Subsets, all)
	for _, subset := range subsets {
		a.heading(fmt.Sprintf("Subset %d (%s): %s of %s, %s decoded, about %s", subset.ID, subset.Codec, human.Number(subset.Blocks),
			human.Count(subset.BlocksTotal, "block"), human.Bytes(subset.DecodedBytes), human.Duration(subset.DecodeTime)))
		a.out.Printf("  %s\n", subset.Layout)
		containers, more := cut(subset.Containers, all)
		for _, c := range containers {
			a.out.Printf("  %-6s  %-9s  %s\n", c.Access, c.Holds, terminal.Line(c.Path))
		}
		a.printMore(more, "  ", "container")
	}
	a.printMore(more, "\n", "subset")
	if len(x.Subsets) == 0 {
		a.out.Print("\nIt decodes nothing: the path summary is enough.\n")
		return a.out.Flush()
	}
	a.printLevers("Indexes that may spare it blocks", x.Indexes, all)
	blocks, bytes, cost := reach(x)
	a.out.Printf("\n%s\n\nAt most: %s of %s, %s of %s, %s of %s (%s). Decode time: about %s.\n", accessTerms,
		human.Number(len(x.Subsets)), human.Count(x.SubsetsTotal, "subset"), human.Number(blocks), human.Count(x.BlocksTotal, "block"),
		human.Bytes(bytes), human.Bytes(x.BytesTotal), human.Percent(bytes, x.BytesTotal), human.Duration(cost))
	if x.Measured.Time > 0 {
		a.out.Printf("As run for the last plan: %s decoded (%s), about %s from a cold start.\n",
			human.Bytes(x.Measured.BytesDecoded), human.Percent(x.Measured.BytesDecoded, x.BytesTotal), human.Duration(x.Measured.Time))
	}
	return a.out.Flush()
}

func (a *app) printSteps(steps []store.Step, all bool) {
	a.out.Styled(terminal.Bold, "Steps, and the paths that each can reach")
	a.out.Print("\n")
	for i, step := range steps {
		a.out.Printf("%3d. %s\n", i+1, terminal.Line(step.Text))
		paths, more := cut(step.Paths, all)
		if len(paths) == 0 {
			paths = []string{"(no path)"}
		}
		for _, path := range paths {
			a.out.Printf("       %s\n", terminal.Line(path))
		}
		a.printMore(more, "       ", "path")
	}
}

// reach sums up what a query may read.
func reach(x *store.Explanation) (blocks int, bytes int64, cost time.Duration) {
	for _, s := range x.Subsets {
		blocks, bytes, cost = blocks+s.Blocks, bytes+s.DecodedBytes, cost+s.DecodeTime
	}
	return blocks, bytes, cost
}

type explanationJSON struct {
	Steps        []stepJSON       `json:"steps"`
	Subsets      []subsetReadJSON `json:"subsets"`
	SubsetsTotal int              `json:"subsets_total"`
	Blocks       int              `json:"blocks"`
	BlocksTotal  int              `json:"blocks_total"`
	Bytes        int64            `json:"bytes"`
	BytesTotal   int64            `json:"bytes_total"`
	DecodeMS     float64          `json:"decode_ms"`
	Hint         string           `json:"hint,omitempty"`
	Indexes      []leverJSON      `json:"indexes,omitempty"`
	Measured     costJSON         `json:"measured,omitzero"`
	Language     string           `json:"language"`
}

type stepJSON struct {
	Text  string   `json:"text"`
	Paths []string `json:"paths"`
}

type subsetReadJSON struct {
	ID           int             `json:"id"`
	Codec        string          `json:"codec"`
	Blocks       int             `json:"blocks"`
	BlocksTotal  int             `json:"blocks_total"`
	DecodedBytes int64           `json:"decoded_bytes"`
	DecodeMS     float64         `json:"decode_ms"`
	Containers   []containerJSON `json:"containers"`
	layoutJSON
}

func describeExplanation(x *store.Explanation) explanationJSON {
	blocks, bytes, cost := reach(x)
	described := explanationJSON{
		[]stepJSON{}, []subsetReadJSON{}, x.SubsetsTotal, blocks, x.BlocksTotal, bytes, x.BytesTotal, milliseconds(cost), x.Hint,
		describeLevers(x.Indexes), describeCost(x.Measured), x.Language,
	}
	for _, step := range x.Steps {
		described.Steps = append(described.Steps, stepJSON{step.Text, append([]string{}, step.Paths...)})
	}
	for _, s := range x.Subsets {
		subset := subsetReadJSON{s.ID, s.Codec, s.Blocks, s.BlocksTotal, s.DecodedBytes, milliseconds(s.DecodeTime), nil, describeLayout(s.Layout)}
		for _, c := range s.Containers {
			subset.Containers = append(subset.Containers, describeContainer(c.Container, c.Access))
		}
		described.Subsets = append(described.Subsets, subset)
	}
	return described
}
