package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/inputs"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/cmd/xcask/internal/workload"
	"github.com/xcask/xcask/store"
)

func (a *app) workloadCommand() *cli.Command {
	return &cli.Command{
		Name: "workload", Args: "COMMAND STORE ...", Summary: "Say which queries should be quick",
		Details: `The workload is a list of weighted queries, kept in the store. The next
"xcask replan" lays the data out for them.`,
		Examples: []string{"xcask workload add books.xcask '//book[@id = $id]' --weight 10", "xcask replan books.xcask"},
		Commands: []*cli.Command{{
			Name: "add", Args: "STORE XPATH", Summary: "Add a query, or set its weight",
			Details: `The store is created if needed. The planner runs the query with the last eight
samples of its variables, or without any with values that it draws from the data.`,
			Examples: []string{"xcask workload add books.xcask '//book[@id = $id]' --weight 10 --var id=b7 --var id=b12"},
			Setup:    a.workloadAdd,
		}, {
			Name: "import", Args: "STORE FILE", Summary: "Add the queries of a file",
			Details: `The file has one query a line, with an optional weight and a tab in front. "#"
starts a comment. "-" is standard input. The store is created if needed.`,
			Examples: []string{"xcask workload import books.xcask queries.txt"},
			Setup:    a.workloadImport,
		}, {
			Name: "ls", Args: "STORE", Summary: "List the queries and their samples",
			Examples: []string{"xcask workload ls books.xcask"},
			Setup:    a.printing(reading, a.workloadList),
		}, {
			Name: "rm", Args: "STORE QUERY...", Summary: "Remove queries, given by their text or their number in ls",
			Examples: []string{"xcask workload rm books.xcask 2", "xcask workload rm books.xcask '//book[@id = $id]' --samples"},
			Setup:    a.workloadRemove,
		}, {
			Name: "clear", Args: "STORE", Summary: "Remove all queries",
			Examples: []string{"xcask workload clear books.xcask"},
			Setup:    a.workloadClear,
		}},
	}
}

func (a *app) workloadAdd(f *cli.Flags) cli.Action {
	var names scope
	var q store.WorkloadQuery
	f.Func("weight", "W", "how often it runs compared with the others (default 1)", func(text string) (err error) {
		q.Weight, err = workload.ParseWeight(text)
		return err
	})
	f.Func("var", "NAME=VALUE", "a sample value of $NAME (repeats)", func(text string) error {
		name, value, ok := strings.Cut(text, "=")
		if !ok || name == "" {
			return errors.New("write it as NAME=VALUE")
		}
		names.variables = append(names.variables, cli.Pair{Name: name, Value: value})
		return nil
	})
	names.namespaceFlag(f)
	names.languageFlag(f)
	a.formatFlag(f)
	return a.withQueryFile(f, func(args []string) error {
		q.Language = names.recordedLanguage()
		q.XPath, q.Namespaces, q.Samples = args[1], names.prefixes(), workload.Samples(names.variables)
		if q.Weight == 0 && len(q.Samples) == 0 {
			q.Weight = 1 // only adding samples leaves the weight as it is
		}
		return a.addQueries(args[0], []store.WorkloadQuery{q})
	})
}

func (a *app) workloadImport(f *cli.Flags) cli.Action {
	var names scope
	names.namespaceFlag(f)
	a.formatFlag(f)
	return func(args []string) error {
		queries, err := a.readWorkload(args[1], names.prefixes())
		if err != nil {
			return err
		}
		return a.addQueries(args[0], queries)
	}
}

func (a *app) readWorkload(file string, namespaces map[string]string) (queries []store.WorkloadQuery, err error) {
	in := inputs.Input{Path: file}
	content, err := in.Open(a.ctx, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Label(), err)
	}
	defer content.Close()
	return workload.Parse(in.Label(), content, namespaces)
}

func (a *app) addQueries(path string, queries []store.WorkloadQuery) error {
	return a.with(path, creating, func(s *store.Store) error {
		stored, err := s.Workload(a.ctx)
		if err != nil {
			return err
		}
		return a.setWorkload(s, workload.Merge(stored, queries))
	})
}

func (a *app) setWorkload(s *store.Store, queries []store.WorkloadQuery) error {
	if err := s.SetWorkload(a.ctx, queries); err != nil {
		return err
	}
	if a.wantsJSON() {
		a.out.Printf("{\"queries\":%d}\n", len(queries))
	} else {
		a.out.Printf("the workload has %s; \"xcask replan\" applies it\n", human.Count(len(queries), "query"))
	}
	return nil
}

func samplesFlag(f *cli.Flags) *bool {
	only := new(bool)
	f.Bool(only, "samples", "remove only the samples, and keep the queries")
	return only
}

func (a *app) workloadRemove(f *cli.Flags) cli.Action {
	var names scope
	names.namespaceFlag(f)
	onlySamples := samplesFlag(f)
	return a.printing(changing, func(s *store.Store, args []string) error {
		stored, err := s.Workload(a.ctx)
		if err != nil {
			return err
		}
		if !*onlySamples {
			kept, err := workload.Remove(stored, args, names.prefixes())
			if err != nil {
				return err
			}
			return a.setWorkload(s, kept)
		}
		places, err := workload.Find(stored, args, names.prefixes())
		if err != nil {
			return err
		}
		for i := range places {
			stored[i].Samples = nil
		}
		return a.setWorkload(s, stored)
	})(f)
}

func (a *app) workloadClear(f *cli.Flags) cli.Action {
	onlySamples := samplesFlag(f)
	return a.printing(changing, func(s *store.Store, _ []string) error {
		if !*onlySamples {
			return a.setWorkload(s, nil)
		}
		stored, err := s.Workload(a.ctx)
		if err != nil {
			return err
		}
		for i := range stored {
			stored[i].Samples = nil
		}
		return a.setWorkload(s, stored)
	})(f)
}

type queryJSON struct {
	Number     int                 `json:"number"`
	XPath      string              `json:"xpath"`
	Weight     float64             `json:"weight"`
	Namespaces map[string]string   `json:"namespaces,omitempty"`
	Language   string              `json:"language,omitempty"`
	Samples    []map[string]string `json:"samples,omitempty"`
}

func workloadJSON(queries []store.WorkloadQuery) []queryJSON {
	list := []queryJSON{}
	for i, q := range queries {
		described := queryJSON{i + 1, q.XPath, q.Weight, q.Namespaces, q.Language, nil}
		for _, s := range q.Samples {
			values := map[string]string{}
			for name, v := range s {
				values[name] = v.Text
			}
			described.Samples = append(described.Samples, values)
		}
		list = append(list, described)
	}
	return list
}

func (a *app) workloadList(s *store.Store, _ []string) error {
	queries, err := s.Workload(a.ctx)
	switch {
	case err != nil:
		return err
	case a.wantsJSON():
		return printLines(a, workloadJSON(queries))
	case len(queries) == 0:
		a.warn(`the workload is empty; "xcask workload add" adds a query`)
	default:
		a.printWorkload(queries)
	}
	return nil
}

// printWorkload lists each query, and its samples beneath it.
func (a *app) printWorkload(queries []store.WorkloadQuery) {
	t := terminal.Table{Align: "rrl", Header: []string{"#", "WEIGHT", "QUERY"}}
	for i, q := range queries {
		t.Add(strconv.Itoa(i+1), human.Weight(q.Weight), spellQuery(q))
		for _, s := range q.Samples {
			var values []string
			for _, name := range slices.Sorted(maps.Keys(s)) {
				text := s[name].Text
				if s[name].Kind == store.KindString {
					text = strconv.Quote(text)
				}
				values = append(values, "$"+name+" = "+text)
			}
			t.Add("", "", "  "+strings.Join(values, ", "))
		}
	}
	t.Print(a.out)
}

func spellQuery(q store.WorkloadQuery) string {
	parts := []string{q.XPath}
	for _, prefix := range slices.Sorted(maps.Keys(q.Namespaces)) {
		parts = append(parts, "--ns "+prefix+"="+q.Namespaces[prefix])
	}
	if q.Language != "" {
		parts = append(parts, "--lang "+q.Language)
	}
	return strings.Join(parts, "  ")
}
