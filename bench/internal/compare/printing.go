package compare

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
)

// The kinds of query that print much.
const (
	axisTable   = "Tables along `following` and `preceding`"
	stringTable = "Tables of string functions"
	bulk        = "Bulk printing"
)

func printingKind(q *query) string {
	fields := strings.Join(slices.Collect(maps.Values(q.Fields)), " ")
	switch {
	case strings.Contains(fields, "following::") || strings.Contains(fields, "preceding::"):
		return axisTable
	case strings.Contains(fields, "normalize-space("):
		return stringTable
	case q.Kind == "whole" || q.Kind == "all":
		return bulk
	}
	return ""
}

// neighbours returns tables of every element's neighbours, on the regular set that has the most paths.
func (s *queryStudy) neighbours() (queries []*query) {
	for _, set := range only(s.sets, func(set *dataSet) bool { return set.Name == "Gio-2.0.gir" }) {
		for i, axis := range []string{"following", "preceding"} {
			q := corpus.Query{Data: set.Name, Kind: axis, XPath: "//*", Fields: map[string]string{"n": "name(" + axis + "::*[1])"}}
			queries = append(queries, &query{Query: q, set: set, number: len(set.Queries) + i + 1})
		}
	}
	return queries
}

func (s *queryStudy) printing() error {
	queries := append(s.neighbours(), s.rightQueries(isIrregular)...)
	t := page.NewTable("Kind", "Query", "xcask", release, "release / xcask")
	for _, kind := range []string{axisTable, stringTable, bulk} {
		var ratios []float64
		for _, q := range only(queries, func(q *query) bool { return printingKind(q) == kind }) {
			old, ok := s.releasedStore(q.set, balanced)
			if !ok || !s.stored(q.set, balanced) {
				continue
			}
			u := s.racePrinting(q, printed(s.Lab, s.storeOf(q.set.Set, balanced), q.Query), printed(s.release.Lab, old, q.Query))
			ratio, bound := timeRatio(u[1], u[0]), ""
			if u[1].TimedOut {
				ratio, bound = timeRatio(lab.Usage{Time: queryTimeout}, u[0]), "over "
			}
			ratios = append(ratios, ratio)
			t.Row(kind, q.String(), u[0].Cell(), u[1].Cell(), bound+page.Figure(ratio))
		}
		page.Mean(s.Summary, kind+", times faster than the release", ratios, itself)
	}
	s.Page.Heading("Tables and bulk printing")
	s.Page.Text(fmt.Sprintf("Whole processes on `balanced` stores. A table is CSV into a pipe, and had the same bytes from both; markup goes to the null device. "+
		"The two tables on Gio-2.0.gir are `//* --field 'n=name(following::*[1])'` and the same along `preceding`. "+
		"A run is stopped after %g s, and the mean counts it as that.", queryTimeout.Seconds()))
	s.Page.Add(t)
	return nil
}

// racePrinting times two builds' commands. For a table, their outputs must be the same.
func (s *queryStudy) racePrinting(q *query, current, old lab.Command) []lab.Usage {
	outputs := [2]*xxhash.Digest{xxhash.New(), xxhash.New()}
	run := func(c lab.Command, output *xxhash.Digest) lab.Contender {
		if len(q.Fields) > 0 {
			c.Stdout = output
		}
		return func() (lab.Usage, error) {
			output.Reset()
			return s.Process(c)()
		}
	}
	u := s.Contest(q.String(), run(current, outputs[0]), run(old, outputs[1]))
	if u[0].Time > 0 && u[1].Time > 0 && outputs[0].Sum64() != outputs[1].Sum64() {
		s.Failed(errors.New("the table differs from the release's"), q.String())
		clear(u)
	}
	return u
}
