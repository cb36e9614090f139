package main

import (
	"context"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

func (a *app) compactCommand() *cli.Command {
	return &cli.Command{
		Name: "compact", Args: "STORE", Summary: "Merge small loads, drop removed documents, and shrink the file",
		Examples: []string{"xcask compact books.xcask"},
		Setup:    a.printing(changing, a.compact),
	}
}

func (a *app) compact(s *store.Store, _ []string) error {
	before, err := s.Stats(a.ctx)
	if err != nil {
		return err
	}
	if err := s.Compact(a.ctx); err != nil {
		return err
	}
	after, err := s.Stats(context.WithoutCancel(a.ctx))
	if err != nil {
		return err
	}
	if a.wantsJSON() {
		a.out.Printf("{\"before_bytes\":%d,\"after_bytes\":%d}\n", before.FileBytes, after.FileBytes)
	} else {
		a.out.Printf("compacted from %s to %s (%s)\n",
			human.Bytes(before.FileBytes), human.Bytes(after.FileBytes), human.Change(before.FileBytes, after.FileBytes))
	}
	return nil
}
