package corpus

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// A Query comes with its result: the string values of its items, or else a
// number, or else a number of nodes.
type Query struct {
	Data, Kind string
	XPath      string // or XQuery
	// NS binds prefixes, and Vars variables. Fields are the columns of a table with a row for each result.
	NS, Vars, Fields map[string]string
	Nodes            int
	Number           *float64
	Items            []string
}

// Prefixes returns the keys of NS in order.
func (q Query) Prefixes() []string { return slices.Sorted(maps.Keys(q.NS)) }

// A Workload is a query with the variable $k. Record has the values to plan
// for, and Keys those to time, each of which selects as many nodes as Nodes says.
type Workload struct {
	Data, Kind, XPath string
	Record, Keys      []string
	Nodes             []int
}

// Query returns the query for key number i.
func (w Workload) Query(i int) Query {
	return Query{Data: w.Data, Kind: w.Kind, XPath: w.XPath, Vars: map[string]string{"k": w.Keys[i]}, Nodes: w.Nodes[i]}
}

func addQueries(sets []Set) error {
	type xquery struct {
		Query
		Text string `json:"query"`
	}
	addQuery := func(s *Set, q Query) { s.Queries = append(s.Queries, q) }
	return errors.Join(
		eachLine(sets, "queries.jsonl", addQuery),
		eachLine(sets, "irregular-queries.jsonl", addQuery),
		eachLine(sets, "workloads.jsonl", func(s *Set, w Workload) { s.Workloads = append(s.Workloads, w) }),
		eachLine(sets, "xquery.jsonl", func(s *Set, q xquery) {
			q.XPath = q.Text
			s.XQueries = append(s.XQueries, q.Query)
		}))
}

// eachLine calls add with each record of a list, and the set that it names.
func eachLine[R any](sets []Set, list string, add func(*Set, R)) error {
	text, err := lists.ReadFile(list)
	if err != nil {
		return err
	}
	for line := range bytes.Lines(text) {
		var record R
		var names struct{ Data string }
		if err := errors.Join(json.Unmarshal(line, &record), json.Unmarshal(line, &names)); err != nil {
			return fmt.Errorf("%s: %w", list, err)
		}
		i := slices.IndexFunc(sets, func(s Set) bool { return s.Name == names.Data })
		if i < 0 {
			return fmt.Errorf("%s names the unknown data set %q", list, names.Data)
		}
		add(&sets[i], record)
	}
	return nil
}
