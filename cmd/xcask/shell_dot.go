package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// A dotCommand is a line of the shell that is not a query.
type dotCommand struct {
	name, arg, help string
	run             func(arg string) error
}

// isDotCommand tells ".help" from expressions such as "." and ".//a".
func isDotCommand(line string) bool {
	return len(line) > 1 && line[0] == '.' && line[1] >= 'a' && line[1] <= 'z'
}

func (s *session) dotCommands() []dotCommand {
	show := func(use func(st *store.Store, arg string) error) func(string) error {
		return func(arg string) error {
			return s.with(s.path, reading, func(st *store.Store) error { return use(st, arg) })
		}
	}
	quit := func(string) error { return errQuit }
	return []dotCommand{
		{".ls", "[GLOB]", "list the documents", show(func(st *store.Store, glob string) error { return s.list(st, optional(glob), true) })},
		{".paths", "", "show every path", show(func(st *store.Store, _ string) error { return s.paths(st, defaultSamples) })},
		{".stats", "", "show sizes", show(func(st *store.Store, _ string) error { return s.stats(st, nil) })},
		{".plan", "", "show the plan", show(func(st *store.Store, _ string) error { return s.plan(st, false) })},
		{".explain", "XPATH", "show what a query may read", show(func(st *store.Store, xpath string) error { return s.explain(st, xpath, &s.scope, false) })},
		{".file", "FILE", "run the query in a file", s.runFile},
		{".lang", "auto|xpath1|xquery", "choose how queries are read", func(arg string) error { return s.flags.Set("--lang", arg) }},
		{".format", "xml|text|json|csv", "choose how results are printed", func(arg string) error { return s.flags.Set("--format", arg) }},
		{".pretty", "[on|off]", "indent elements", s.setPretty},
		{".limit", "[N]", "stop after N results, or never", s.setLimit},
		{".doc", "[GLOB]", "query the documents that match, or all", s.setDocuments},
		{".ns", "PREFIX=URI", "bind a namespace prefix", s.rebind("--ns", &s.scope.namespaces)},
		{".var", "NAME=VALUE", "bind $NAME to a string", s.rebind("--var", &s.scope.variables)},
		{".help", "", "show this list", s.help},
		{".quit", "", "leave, as Ctrl-D does; Ctrl-C stops a query", quit},
		{".exit", "", "the same", quit},
	}
}

func (s *session) dot(line string) error {
	name, arg, _ := strings.Cut(line, " ")
	for _, c := range s.dotCommands() {
		if c.name == name {
			return c.run(strings.TrimSpace(arg))
		}
	}
	return fmt.Errorf("unknown command %s%s", name, cmp.Or(cli.Suggest(name, s.dotNames("")), "; .help lists them"))
}

func (s *session) dotNames(prefix string) (names []string) {
	for _, c := range s.dotCommands() {
		if strings.HasPrefix(c.name, prefix) {
			names = append(names, c.name)
		}
	}
	return names
}

func (s *session) help(string) error {
	t := terminal.Table{Align: "ll"}
	for _, c := range s.dotCommands() {
		t.Add(c.name+" "+c.arg, c.help)
	}
	t.Print(s.out)
	return nil
}

func (s *session) setPretty(arg string) error {
	if arg != "" && arg != "on" && arg != "off" {
		return fmt.Errorf(".pretty is on or off, not %q", arg)
	}
	s.Output.Pretty = arg != "off"
	return nil
}

func (s *session) setLimit(arg string) error {
	if arg == "" {
		s.Limit = -1
		return nil
	}
	return s.flags.Set("--limit", arg)
}

// setDocuments refuses a glob that matches nothing, which would fail every query.
func (s *session) setDocuments(glob string) error {
	return s.with(s.path, reading, func(st *store.Store) error {
		_, err := st.List(s.ctx, optional(glob)...)
		if err == nil {
			s.scope.documents = optional(glob)
		}
		return err
	})
}

// rebind sets a flag of pairs, in place of an earlier value of that name.
func (s *session) rebind(flag string, pairs *[]cli.Pair) func(string) error {
	return func(arg string) error {
		*pairs = slices.DeleteFunc(*pairs, func(p cli.Pair) bool { return strings.HasPrefix(arg, p.Name+"=") })
		return s.flags.Set(flag, arg)
	}
}

func optional(arg string) []string {
	if arg == "" {
		return nil
	}
	return []string{arg}
}
