package main

import (
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

const (
	defaultSamples = 3
	sampleWidth    = 24
)

func (a *app) pathsCommand() *cli.Command {
	return &cli.Command{
		Name: "paths", Args: "STORE", Summary: "Show every path, with its count, size and sample values",
		Details: `A path's stored size is its share of the blocks that hold it. In a query, a name
in a default namespace needs a prefix, as in _:name or *:name.`,
		Examples: []string{"xcask paths books.xcask", "xcask paths books.xcask --samples 0 | grep price"},
		Setup: func(f *cli.Flags) cli.Action {
			samples := defaultSamples
			f.Count(&samples, "samples", "values to show for each path (default 3; 0 decodes nothing)")
			return a.printing(reading, func(s *store.Store, _ []string) error { return a.paths(s, samples) })(f)
		},
	}
}

type pathJSON struct {
	Path         string     `json:"path"`
	Kind         store.Kind `json:"type"`
	Namespace    string     `json:"namespace,omitempty"`
	Count        int64      `json:"count"`
	StoredBytes  int64      `json:"stored_bytes"`
	DecodedBytes int64      `json:"decoded_bytes"`
	Samples      []string   `json:"samples"`
}

func (a *app) paths(s *store.Store, samples int) error {
	paths, err := s.Paths(a.ctx, samples)
	if err != nil {
		return err
	}
	if a.wantsJSON() {
		list := make([]pathJSON, len(paths))
		for i, p := range paths {
			list[i] = pathJSON{p.Path, p.Kind, p.Namespace, p.Count, p.StoredBytes, p.DecodedBytes, append([]string{}, p.Samples...)}
		}
		return printLines(a, list)
	}
	t := terminal.Table{Align: "rrll", Header: []string{"COUNT", "STORED", "PATH", "SAMPLES"}}
	for _, p := range paths {
		for i, sample := range p.Samples {
			p.Samples[i] = `"` + human.Shorten(strings.Join(strings.Fields(sample), " "), sampleWidth) + `"`
		}
		t.Add(human.Number(p.Count), human.Bytes(p.StoredBytes), p.Path, strings.Join(p.Samples, " "))
	}
	t.Print(a.out)
	return nil
}
