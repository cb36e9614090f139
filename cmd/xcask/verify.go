package main

import (
	"errors"
	"fmt"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

func (a *app) verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", Args: "STORE", Summary: "Check every checksum, and rebuild every document",
		Details:  `Damaged documents are listed, and the exit status is 2.`,
		Examples: []string{"xcask verify books.xcask"},
		Setup:    a.printing(reading, a.verify),
	}
}

type verdictJSON struct {
	OK        bool     `json:"ok"`
	Documents int      `json:"documents"`
	Damaged   []string `json:"damaged"`
	Problems  []string `json:"problems"`
}

func (a *app) verify(s *store.Store, _ []string) error {
	err := s.Verify(a.ctx)
	a.console.EndProgress()
	damage, damaged := errors.AsType[*store.DamageError](err)
	if err != nil && !damaged {
		return err
	}
	documents, err := s.List(a.ctx)
	verdict := verdictJSON{!damaged, len(documents), []string{}, []string{}}
	if damaged {
		return a.listDamage(verdict, damage)
	}
	switch {
	case err != nil:
		return err
	case a.wantsJSON():
		return a.printJSON(verdict)
	}
	a.out.Printf("ok: %s rebuilt, and every checksum matches\n", human.Count(len(documents), "document"))
	return nil
}

func (a *app) listDamage(verdict verdictJSON, damage *store.DamageError) error {
	if a.wantsJSON() {
		verdict.Damaged, verdict.Problems = append(verdict.Damaged, damage.Documents...), damage.Problems
		_ = a.printJSON(verdict) // the damage matters more
	} else {
		for _, name := range damage.Documents {
			a.out.Printf("damaged: %s\n", a.out.Name(name))
		}
	}
	return fmt.Errorf("%w\n\"xcask repair\" mends what it can, and \"xcask export --keep-going\" saves the documents that are whole", damage)
}
