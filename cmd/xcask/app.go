package main

import (
	"context"
	"encoding/json"
	"os"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/output"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/store"
)

// An app is what all commands share.
type app struct {
	ctx     context.Context
	out     *terminal.Stream
	console *terminal.Console
	signals signals

	lockTimeout time.Duration // negative until it is given
	format      output.Format // of the commands other than query and shell
	showVersion bool
}

func newApp() *app {
	a := &app{out: terminal.NewStream(os.Stdout), console: terminal.NewConsole(os.Stderr), lockTimeout: -1}
	a.ctx = a.signals.start(func() {
		a.complain(errInterrupted)
		os.Exit(exitError)
	})
	return a
}

func (a *app) commonFlags(f *cli.Flags) {
	f.Duration(&a.lockTimeout, "lock-timeout", "how long to wait for another process (default 30s)")
	f.Bool(&a.showVersion, "version", "show the version")
}

func (a *app) formatFlag(f *cli.Flags) {
	cli.Choice(f, &a.format, "format", "how to print (default text)", output.Text, output.JSON)
}

func (a *app) wantsJSON() bool { return a.format == output.JSON }

// printJSON prints a value on one line.
func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func (a *app) warn(message string) {
	a.console.Printf("xcask: %s", terminal.Line(remedy.WithFlags(message)))
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// printing is the Setup of a command that works on a store and takes --format.
func (a *app) printing(mode access, use func(s *store.Store, args []string) error) func(*cli.Flags) cli.Action {
	return func(f *cli.Flags) cli.Action {
		a.formatFlag(f)
		return a.onStore(mode, use)
	}
}

// printLines prints a list as one JSON object a line.
func printLines[T any](a *app, list []T) error {
	for _, entry := range list {
		if err := a.printJSON(entry); err != nil {
			return err
		}
	}
	return nil
}
