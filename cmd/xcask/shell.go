package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/shell"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// A session is one run of the shell command. It opens the store for each line,
// so that it keeps no writer out while it waits, and its figures are a cold query's.
type session struct {
	*app
	searchFlags
	path  string
	file  string
	flags *cli.Flags
}

var errQuit = errors.New("quit")

func (a *app) shellCommand() *cli.Command {
	return &cli.Command{
		Name: "shell", Args: "STORE", Summary: "Type queries, with history and completion of paths",
		Details: `Each line is an XPath or XQuery expression, or a command with a dot: see .help.
History is kept in ~/.xcask_history, or the file that XCASK_HISTORY names.`,
		Examples: []string{"xcask shell books.xcask", "xcask shell books.xcask --format text < queries.txt"},
		Setup: func(f *cli.Flags) cli.Action {
			s := &session{app: a, flags: f}
			s.declare(f)
			f.String(&s.file, "file,f", "FILE", "first run the query in a file")
			return s.run
		},
	}
}

func (s *session) run(args []string) error {
	s.path = args[0]
	s.signals.watch()
	var stats *store.Stats
	err := s.with(s.path, reading, func(st *store.Store) (err error) {
		stats, err = st.Stats(s.ctx)
		return err
	})
	if err != nil {
		return err
	}
	if s.file != "" {
		if err := s.runFile(s.file); err != nil {
			return err
		}
	}
	editor := shell.NewEditor(s.complete)
	defer editor.Close()
	if editor.Interactive() {
		s.console.Printf("%s: %s, %s. Type an XPath expression, or .help. Tab completes paths.",
			s.path, human.Count(stats.Documents, "document"), human.Bytes(stats.InputBytes))
	}
	return s.loop(editor)
}

// loop goes on after an error. If the lines were piped in, it then fails at the end.
func (s *session) loop(editor *shell.Editor) error {
	failed := 0
	for {
		line, err := editor.ReadLine(s.ctx, "xcask> ")
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		err = s.execute(strings.TrimSpace(strings.TrimPrefix(line, "\ufeff")), editor.Interactive())
		if err := errors.Join(s.out.Flush(), s.ctx.Err()); err != nil {
			return err
		}
		if errors.Is(err, errQuit) {
			break
		} else if errors.Is(err, context.Canceled) {
			s.console.Printf("\ninterrupted")
		} else if err != nil {
			failed++
			s.complain(err)
		}
	}
	if failed > 0 && !editor.Interactive() {
		return fmt.Errorf("%s failed", human.Count(failed, "line"))
	}
	return nil
}

func (s *session) execute(line string, interactive bool) error {
	if line == "" || line[0] == '#' {
		return nil
	}
	if interactive {
		outer := s.ctx
		ctx, stop := s.signals.divert(outer)
		s.ctx = ctx
		defer func() {
			stop()
			s.ctx = outer
		}()
	}
	if isDotCommand(line) {
		return s.dot(line)
	}
	return s.query(line)
}

func (s *session) runFile(file string) error {
	text, err := s.readQuery(file)
	if err != nil {
		return err
	}
	return s.query(text)
}

func (s *session) query(line string) error {
	s.apply(s.app)
	outcome, err := s.search(s.app, s.path, line)
	if err != nil {
		return err
	}
	if outcome.Results == 0 && slices.Contains(s.dotNames(""), "."+line) {
		s.warn("hint: that was taken as XPath; the command is ." + line)
	}
	s.console.Printf("%s", outcome)
	return nil
}

func (s *session) complete(head string) (string, []string) {
	if (head == "." || isDotCommand(head)) && !strings.Contains(head, " ") {
		return "", s.dotNames(head)
	}
	if command, start, _ := strings.Cut(head, " "); command == ".doc" || command == ".ls" {
		return command + " ", slices.DeleteFunc(s.documentNames(s.path), func(name string) bool {
			return !strings.HasPrefix(name, start) || terminal.Line(name) != name
		})
	}
	var paths []string
	_ = s.with(s.path, reading, func(st *store.Store) error { // the next query will report it
		all, err := st.Paths(s.ctx, 0)
		paths = shell.Spell(all)
		return err
	})
	return shell.CompletePath(paths, head)
}
