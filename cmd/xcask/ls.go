package main

import (
	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

func (a *app) listCommand() *cli.Command {
	return &cli.Command{
		Name: "ls", Args: "STORE [GLOB...]", Summary: "List the documents",
		Details:  `Prints one name a line. In a GLOB, "*" also spans slashes.`,
		Examples: []string{"xcask ls books.xcask", "xcask ls -l books.xcask '2026/*'"},
		Complete: a.completeNames,
		Setup: func(f *cli.Flags) cli.Action {
			var long bool
			f.Bool(&long, "long,l", "show each document's original size too")
			return a.printing(reading, func(s *store.Store, globs []string) error { return a.list(s, globs, long) })(f)
		},
	}
}

type documentJSON struct {
	Name string `json:"name"`
	Size int64  `json:"size"`
}

// list prints what a damaged store still has, and then returns the error.
func (a *app) list(s *store.Store, globs []string, long bool) error {
	documents, damage := s.List(a.ctx, globs...)
	for _, d := range documents {
		switch {
		case a.wantsJSON():
			if err := a.printJSON(documentJSON(d)); err != nil {
				return err
			}
		case long:
			a.out.Printf("%8s  %s\n", human.Bytes(d.Size), a.out.Name(d.Name))
		default:
			a.out.Print(a.out.Name(d.Name) + "\n")
		}
	}
	return damage
}
