package main

import (
	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

func (a *app) removeCommand() *cli.Command {
	return &cli.Command{
		Name: "rm", Args: "STORE NAME...", Summary: "Remove documents",
		Details: `A NAME that no document has is taken as a glob. If one matches nothing, nothing
is removed. "xcask compact" gives the space back at once.`,
		Examples: []string{"xcask rm books.xcask old.xml", "xcask rm books.xcask '2019/*'"},
		Complete: a.completeNames,
		Setup:    a.printing(changing, a.remove),
	}
}

func (a *app) remove(s *store.Store, globs []string) error {
	documents, err := s.List(a.ctx, globs...)
	if err != nil {
		return err
	}
	names := make([]string, len(documents))
	for i, d := range documents {
		names[i] = d.Name
	}
	if err := s.Delete(a.ctx, names...); err != nil {
		return err
	}
	if a.wantsJSON() {
		a.out.Printf("{\"removed\":%d}\n", len(names))
	} else {
		a.out.Printf("removed %s\n", human.Count(len(names), "document"))
	}
	return nil
}
