// Package shell reads the lines of an interactive session, with history and
// completion of paths.
package shell

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/peterh/liner"

	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
)

// An Editor reads lines from standard input.
type Editor struct {
	line    *liner.State // nil unless a person is typing
	piped   *bufio.Reader
	history string
}

// A Completer splits the text before the cursor into what stays, and what could follow that.
type Completer func(head string) (kept string, endings []string)

// NewEditor takes over the terminal, if there is one, until [Editor.Close].
func NewEditor(complete Completer) *Editor {
	if !terminal.Is(os.Stdin) || !terminal.Is(os.Stdout) {
		return &Editor{piped: bufio.NewReader(os.Stdin)}
	}
	e := &Editor{line: liner.NewLiner(), history: historyFile()}
	e.line.SetCtrlCAborts(true)
	e.line.SetTabCompletionStyle(liner.TabPrints)
	e.line.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		runes := []rune(line)
		kept, endings := complete(string(runes[:cursor]))
		return kept, endings, string(runes[cursor:])
	})
	if file, err := os.Open(e.history); err == nil {
		_, _ = e.line.ReadHistory(file) // the shell works without it
		_ = file.Close()
	}
	return e
}

func historyFile() string {
	if file, set := os.LookupEnv("XCASK_HISTORY"); set {
		return file
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".xcask_history")
}

// Interactive reports whether a person is typing.
func (e *Editor) Interactive() bool { return e.line != nil }

// ReadLine returns the next line, or [io.EOF]. After the context has ended, the
// editor can only be closed.
func (e *Editor) ReadLine(ctx context.Context, prompt string) (string, error) {
	var line string
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = e.read(prompt)
		done <- err
	}()
	select {
	case err := <-done:
		return line, err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (e *Editor) read(prompt string) (string, error) {
	if e.line == nil {
		line, err := e.piped.ReadString('\n')
		if errors.Is(err, io.EOF) && line != "" {
			err = nil
		}
		return line, err
	}
	line, err := e.line.Prompt(prompt)
	if errors.Is(err, liner.ErrPromptAborted) {
		return "", nil
	}
	if errors.Is(err, io.EOF) {
		_, _ = os.Stdout.WriteString("\n") // ends the prompt's line
	}
	if line != "" {
		e.line.AppendHistory(line)
		e.saveHistory()
	}
	return line, err
}

// saveHistory runs after each line, so that closing the window loses nothing.
func (e *Editor) saveHistory() {
	if file, err := os.OpenFile(e.history, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600); err == nil {
		_, _ = e.line.WriteHistory(file) // the shell works without it
		_ = file.Close()
	}
}

// Close gives the terminal back.
func (e *Editor) Close() error {
	if e.line == nil {
		return nil
	}
	return e.line.Close()
}
