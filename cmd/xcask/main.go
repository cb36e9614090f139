// Xcask keeps XML documents compressed in one file, and answers XPath queries on
// them. Run "xcask --help", or see docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/memory"
	"github.com/xcask/xcask/internal/hugepages"
	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/store"
)

// The exit statuses are grep's.
const (
	exitDone    = 0
	exitNoMatch = 1
	exitError   = 2
)

// errNoMatch ends a query that selected no node.
var errNoMatch = errors.New("nothing matched")

func main() {
	hugepages.Enable(memory.ForReading)
	memory.Tune()
	a := newApp()
	os.Exit(a.finish(a.run(os.Args[1:])))
}

func (a *app) program() *cli.Program {
	return &cli.Program{Common: a.commonFlags, CompleteValue: a.completeValue, Command: cli.Command{
		Name:    "xcask",
		Args:    "COMMAND STORE ...",
		Summary: "xcask keeps XML compressed in one file, and answers XPath without unpacking it",
		Details: "Exit status: 0 done or matched, 1 a query selected no node, 2 an error.",
		Examples: []string{
			"xcask load books.xcask books.xml",
			"xcask query books.xcask '//book[price < 10]/title'",
			"xcask get books.xcask books.xml",
		},
		Commands: []*cli.Command{
			a.loadCommand(), a.queryCommand(), a.getCommand(), a.exportCommand(),
			a.listCommand(), a.removeCommand(), a.statsCommand(), a.pathsCommand(),
			a.workloadCommand(), a.planCommand(), a.replanCommand(), a.explainCommand(),
			a.verifyCommand(), a.repairCommand(), a.backupCommand(), a.compactCommand(),
			a.shellCommand(), a.reportCommand(),
			a.completionCommand(), a.completeCommand(),
		},
	}}
}

func (a *app) run(args []string) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error, please report it: %v", p)
		}
	}()
	call, err := a.program().Parse(args)
	switch {
	case err != nil:
		return err
	case a.showVersion:
		a.out.Printf("xcask %s (%s, %s/%s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	case call.Help:
		a.out.Print(call.Usage())
	case !call.Runnable():
		return errors.New("name a command\n\n" + call.Usage())
	default:
		return call.Run()
	}
	return nil
}

// finish reports how a command ended, and returns the exit status.
func (a *app) finish(err error) int {
	a.console.EndProgress()
	if failed := a.out.Flush(); failed != nil && (err == nil || errors.Is(err, errNoMatch) || errors.Is(err, failed)) {
		if !isClosedPipe(failed) {
			err = fmt.Errorf("cannot write the output: %w", failed)
		} else if !errors.Is(err, errNoMatch) {
			err = nil
		}
	}
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errNoMatch):
		return exitNoMatch
	}
	a.complain(err)
	return exitError
}

// complain prints an error, with what would help.
func (a *app) complain(err error) {
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	advice := ""
	if e, ok := errors.AsType[*store.QueryError](err); ok {
		advice = "\n" + e.Caret()
	} else if e, ok := errors.AsType[*cli.UsageError](err); ok {
		advice = fmt.Sprintf("\nRun \"%s --help\" for usage.", e.Command)
	} else if errors.Is(err, store.ErrLocked) {
		advice = "; --lock-timeout sets how long to wait"
	} else if errors.Is(err, store.ErrDamaged) && !strings.Contains(err.Error(), `"xcask repair"`) {
		advice = "\nRun \"xcask repair\" on the store."
	}
	a.console.Printf("xcask: %s%s", remedy.WithFlags(err.Error()), advice)
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // of Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
