package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

func (a *app) repairCommand() *cli.Command {
	return &cli.Command{
		Name: "repair", Args: "STORE", Summary: "Mend a flipped bit or a lost sector",
		Details: `The mended store is built beside the old one, and checked before it takes its place.
If documents are lost all the same, they are listed, and the exit status is 2.`,
		Examples: []string{"xcask repair books.xcask"},
		Setup: func(f *cli.Flags) cli.Action {
			a.formatFlag(f)
			return func(args []string) error { return a.repair(args[0]) }
		},
	}
}

type repairJSON struct {
	OK        bool     `json:"ok"`
	Documents int      `json:"documents"`
	Mended    []string `json:"mended"`
	Lost      []string `json:"lost"`
	Problems  []string `json:"problems"`
}

func (a *app) repair(path string) error {
	wait, err := a.lockWait()
	if err != nil {
		return err
	}
	a.signals.watch()
	report, err := store.Repair(a.ctx, path, &store.Options{LockTimeout: wait, Notify: a.warn, Progress: a.console.Progress})
	a.console.EndProgress()
	left, damaged := errors.AsType[*store.DamageError](err)
	switch {
	case report == nil && errors.Is(err, store.ErrDamaged):
		return errors.New(err.Error()) // without the advice to repair it
	case report == nil:
		return err
	case !damaged:
		left = new(store.DamageError)
	}
	if a.wantsJSON() {
		list := func(texts []string) []string { return append([]string{}, texts...) }
		err = a.printJSON(repairJSON{!damaged, report.Documents, list(report.Mended), list(left.Documents), list(left.Problems)})
	} else {
		a.printRepair(report, left)
	}
	if damaged {
		return fmt.Errorf("some damage is beyond repair: %s\n%s", terminal.Line(strings.Join(left.Problems, "; ")),
			`Load the lost documents again or remove them, or save the others with "xcask export --keep-going".`)
	}
	return err
}

func (a *app) printRepair(report *store.RepairReport, left *store.DamageError) {
	for _, what := range report.Mended {
		a.out.Printf("mended: %s\n", terminal.Line(what))
	}
	for _, name := range left.Documents {
		a.out.Printf("lost: %s\n", a.out.Name(name))
	}
	switch documents := human.Count(report.Documents, "document"); {
	case len(left.Problems) > 0:
	case len(report.Mended) > 0:
		a.out.Printf("ok: %s rebuilt from the mended store\n", documents)
	default:
		a.out.Printf("ok: %s rebuilt, and there is nothing to mend\n", documents)
	}
}
