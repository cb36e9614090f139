package main

import (
	"errors"
	"os"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

func (a *app) backupCommand() *cli.Command {
	return &cli.Command{
		Name: "backup", Args: "STORE FILE", Summary: "Write a verified copy, also of a store that is being written",
		Details: `FILE appears only when it is complete and verified, and replaces a file of that
name. With "-" the copy goes to standard output.`,
		Examples: []string{"xcask backup books.xcask books-monday.xcask"},
		Setup:    a.printing(reading, a.backup),
	}
}

type backupJSON struct {
	File  string `json:"file"`
	Bytes int64  `json:"bytes"`
}

func (a *app) backup(s *store.Store, args []string) error {
	file := args[0]
	if file == "-" {
		if terminal.Is(os.Stdout) {
			return errors.New("a backup is not for a terminal: name a file, or redirect the output")
		}
		return s.Backup(a.ctx, a.out)
	}
	a.signals.watch() // to remove an unfinished copy
	err := s.BackupFile(a.ctx, file)
	if a.console.EndProgress(); err != nil {
		return err
	}
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	if a.wantsJSON() {
		return a.printJSON(backupJSON{file, info.Size()})
	}
	a.out.Printf("wrote %s (%s), and verified it\n", terminal.Line(file), human.Bytes(info.Size()))
	return nil
}
