package main

import (
	"errors"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/store"
)

func (a *app) getCommand() *cli.Command {
	return &cli.Command{
		Name: "get", Args: "STORE NAME", Summary: "Write a document, byte for byte as it was loaded",
		Details:  "On a terminal, control characters are shown as escapes.",
		Examples: []string{"xcask get books.xcask books.xml > copy.xml"},
		Complete: a.completeNames,
		Setup: func(*cli.Flags) cli.Action {
			return a.onStore(reading, a.get)
		},
	}
}

func (a *app) get(s *store.Store, args []string) error {
	err := s.Get(a.ctx, args[0], a.out)
	if errors.Is(err, store.ErrNotFound) {
		// List goes through all names, and so can suggest one.
		if _, advice := s.List(a.ctx, args[0]); errors.Is(advice, store.ErrNotFound) {
			return advice
		}
	}
	return err
}
