package main

import (
	"embed"
	"fmt"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

//go:embed completions
var completionScripts embed.FS

func (a *app) completionCommand() *cli.Command {
	shells := []string{"bash", "zsh", "fish"}
	return &cli.Command{
		Name: "completion", Args: "SHELL", Summary: "Print a completion script for bash, zsh or fish",
		Details:  "It completes commands, flags, their choices, and the names of documents.",
		Examples: []string{"source <(xcask completion bash)", "xcask completion fish | source"},
		Complete: func([]string) []string { return shells },
		Setup: func(*cli.Flags) cli.Action {
			return func(args []string) error {
				script, err := completionScripts.ReadFile("completions/" + args[0])
				if err != nil {
					return fmt.Errorf("no completion for %q: choose from %s", args[0], strings.Join(shells, ", "))
				}
				a.out.Print(string(script))
				return nil
			}
		},
	}
}

// completeCommand is what the scripts call. Having no summary, it is not listed.
func (a *app) completeCommand() *cli.Command {
	return &cli.Command{Name: "__complete", Args: "[WORD...]", Setup: func(*cli.Flags) cli.Action {
		return func(words []string) error {
			for _, word := range a.program().Complete(words) {
				if terminal.Line(word) == word { // the shell will show it
					a.out.Print(word + "\n")
				}
			}
			return nil
		}
	}}
}

func (a *app) completeValue(flag string, args []string) []string {
	if flag != "--doc" {
		return nil
	}
	return a.completeNames(args)
}

// completeNames offers the documents of the store that is the first argument.
func (a *app) completeNames(args []string) []string {
	if len(args) == 0 {
		return nil
	}
	a.lockTimeout = 0
	return a.documentNames(args[0])
}

func (a *app) documentNames(path string) (names []string) {
	_ = a.with(path, reading, func(s *store.Store) error { // no store, no names
		documents, err := s.List(a.ctx)
		for _, d := range documents {
			names = append(names, d.Name)
		}
		return err
	})
	return names
}
