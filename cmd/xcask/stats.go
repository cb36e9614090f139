package main

import (
	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

func (a *app) statsCommand() *cli.Command {
	return &cli.Command{
		Name: "stats", Args: "STORE", Summary: "Show sizes and the ratio, and whether to replan",
		Examples: []string{"xcask stats books.xcask", "xcask stats books.xcask --format json"},
		Setup:    a.printing(reading, a.stats),
	}
}

func (a *app) stats(s *store.Store, _ []string) error {
	st, err := s.Stats(a.ctx)
	if err != nil {
		return err
	}
	if a.wantsJSON() {
		return a.printJSON(statsJSON(st))
	}
	t := terminal.Table{Align: "ll"}
	t.Add("documents", human.Number(st.Documents))
	t.Add("original", human.Bytes(st.InputBytes))
	t.Add("file", human.Bytes(st.FileBytes))
	t.Add("ratio", human.Ratio(st.InputBytes, st.FileBytes))
	t.Add("reclaimable", human.Bytes(st.ReclaimableBytes))
	t.Add("decoded", human.Bytes(st.DecodedBytes))
	t.Add("containers", human.Number(st.Containers))
	t.Add("subsets", human.Number(st.Subsets))
	t.Add("blocks", human.Number(st.Blocks))
	t.Add("segments", human.Number(st.Segments))
	t.Add("profile", string(st.Profile))
	t.Add("workload", human.Count(st.Queries, "query"))
	t.Add("format", human.Number(st.FormatVersion))
	t.Print(a.out)
	if st.Drift != "" {
		a.out.Printf("\n\"xcask replan\" is worth running: %s\n", st.Drift)
	}
	return nil
}

type storeStats struct {
	Documents        int           `json:"documents"`
	InputBytes       int64         `json:"input_bytes"`
	FileBytes        int64         `json:"file_bytes"`
	Ratio            float64       `json:"ratio"`
	ReclaimableBytes int64         `json:"reclaimable_bytes"`
	DecodedBytes     int64         `json:"decoded_bytes"`
	Containers       int           `json:"containers"`
	Subsets          int           `json:"subsets"`
	Blocks           int           `json:"blocks"`
	Segments         int           `json:"segments"`
	Profile          store.Profile `json:"profile"`
	Queries          int           `json:"queries"`
	FormatVersion    int           `json:"format_version"`
	Drift            string        `json:"drift"`
}

func statsJSON(st *store.Stats) storeStats {
	return storeStats{
		st.Documents, st.InputBytes, st.FileBytes, human.Quotient(st.InputBytes, st.FileBytes), st.ReclaimableBytes,
		st.DecodedBytes, st.Containers, st.Subsets, st.Blocks, st.Segments, st.Profile, st.Queries, st.FormatVersion, st.Drift,
	}
}
