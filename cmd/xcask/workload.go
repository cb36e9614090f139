package main

import (
	"fmt"
	"io"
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
			Details:  "The store is created if needed. Variables need no values.",
			Examples: []string{"xcask workload add books.xcask '//book[@id = $id]' --weight 10"},
			Setup:    a.workloadAdd,
		}, {
			Name: "import", Args: "STORE FILE", Summary: "Add the queries of a file",
			Details: `The file has one query a line, with an optional weight and a tab in front. "#"
starts a comment. "-" is standard input. The store is created if needed.`,
			Examples: []string{"xcask workload import books.xcask queries.txt"},
			Setup:    a.workloadImport,
		}, {
			Name: "ls", Args: "STORE", Summary: "List the queries",
			Examples: []string{"xcask workload ls books.xcask"},
			Setup:    a.printing(reading, a.workloadList),
		}, {
			Name: "rm", Args: "STORE QUERY...", Summary: "Remove queries, given by their text or their number in ls",
			Examples: []string{"xcask workload rm books.xcask 2", "xcask workload rm books.xcask '//book[@id = $id]'"},
			Setup:    a.workloadRemove,
		}, {
			Name: "clear", Args: "STORE", Summary: "Remove all queries",
			Examples: []string{"xcask workload clear books.xcask"},
			Setup:    a.printing(changing, func(s *store.Store, _ []string) error { return a.setWorkload(s, nil) }),
		}},
	}
}

func (a *app) workloadAdd(f *cli.Flags) cli.Action {
	var names scope
	q := store.WorkloadQuery{Weight: 1}
	f.Func("weight", "W", "how often it runs compared with the others (default 1)", func(text string) (err error) {
		q.Weight, err = workload.ParseWeight(text)
		return err
	})
	names.namespaceFlag(f)
	a.formatFlag(f)
	return func(args []string) error {
		q.XPath, q.Namespaces = args[1], names.prefixes()
		return a.addQueries(args[0], []store.WorkloadQuery{q})
	}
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
	var invalid error
	err = new(inputs.Opener).Read(a.ctx, in, func(r io.Reader) error {
		queries, invalid = workload.Parse(in.Label(), r, namespaces)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Label(), err)
	}
	return queries, invalid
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

func (a *app) workloadRemove(f *cli.Flags) cli.Action {
	var names scope
	names.namespaceFlag(f)
	return a.printing(changing, func(s *store.Store, args []string) error {
		stored, err := s.Workload(a.ctx)
		if err != nil {
			return err
		}
		kept, err := workload.Remove(stored, args, names.prefixes())
		if err != nil {
			return err
		}
		return a.setWorkload(s, kept)
	})(f)
}

type queryJSON struct {
	Number     int               `json:"number"`
	XPath      string            `json:"xpath"`
	Weight     float64           `json:"weight"`
	Namespaces map[string]string `json:"namespaces,omitempty"`
}

func workloadJSON(queries []store.WorkloadQuery) []queryJSON {
	list := []queryJSON{}
	for i, q := range queries {
		list = append(list, queryJSON{i + 1, q.XPath, q.Weight, q.Namespaces})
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

func (a *app) printWorkload(queries []store.WorkloadQuery) {
	t := terminal.Table{Align: "rrl", Header: []string{"#", "WEIGHT", "QUERY"}}
	for i, q := range queries {
		parts := []string{q.XPath}
		for _, prefix := range slices.Sorted(maps.Keys(q.Namespaces)) {
			parts = append(parts, "--ns "+prefix+"="+q.Namespaces[prefix])
		}
		t.Add(strconv.Itoa(i+1), human.Weight(q.Weight), strings.Join(parts, "  "))
	}
	t.Print(a.out)
}
