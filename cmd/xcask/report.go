package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/report"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

func (a *app) reportCommand() *cli.Command {
	return &cli.Command{
		Name: "report", Args: "STORE", Summary: "Draw the store as one self-contained HTML page",
		Details: `The page shows where the bytes are, which query touches which subset, and what a
replan would gain. Without -o, it goes to standard output.`,
		Examples: []string{"xcask report books.xcask -o books.html"},
		Setup: func(f *cli.Flags) cli.Action {
			var file string
			f.String(&file, "output,o", "FILE", "where to write the page")
			return func(args []string) error { return a.report(args[0], file) }
		},
	}
}

func (a *app) report(path, file string) error {
	if file == "" && terminal.Is(os.Stdout) {
		return errors.New("say where to write the page: -o FILE.html")
	}
	source, _ := os.Stat(path) // opening it reports the error
	if target, err := os.Stat(file); err == nil && os.SameFile(source, target) {
		return fmt.Errorf("cannot write %s: it is the store itself", file)
	}
	var facts *report.Facts
	err := a.with(path, reading, func(s *store.Store) (err error) {
		facts, err = report.Gather(a.ctx, s, filepath.Base(path))
		return err
	})
	if err != nil {
		return err
	}
	if file == "" || file == "-" {
		a.out.Print(facts.HTML())
		return nil
	}
	if err := os.WriteFile(file, []byte(facts.HTML()), 0o666); err != nil {
		return err
	}
	a.console.Printf("wrote %s", terminal.Line(file))
	return nil
}
