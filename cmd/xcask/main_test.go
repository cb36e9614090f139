package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
)

func TestMain(m *testing.M) {
	// The race detector would otherwise sleep for a second in each process.
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
	testscript.Main(m, map[string]func(){"xcask": main})
}

func TestScripts(t *testing.T) {
	books, err := os.ReadFile("testdata/books.xml")
	check(t, err)
	scripts, err := filepath.Glob("testdata/script/*.txtar")
	check(t, err)
	if testing.Short() { // the others start hundreds of processes
		scripts = []string{"testdata/script/shell.txtar", "testdata/script/report.txtar"}
	}
	testscript.Run(t, testscript.Params{
		Files: scripts,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", os.Getenv("GORACE"))
			return os.WriteFile(filepath.Join(env.WorkDir, "books.xml"), books, 0o666)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand, "write": writeCommand},
	})
}

// statusCommand is "status N ARGS...": it runs xcask, which must exit with N.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	if got := strconv.Itoa(exitStatus(ts.Exec("xcask", args[1:]...))); got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
	if strings.Contains(ts.ReadFile("stderr"), "internal error") {
		ts.Fatalf("the command panicked")
	}
}

// writeCommand is "write FILE TEXT", where the text has Go's escapes.
func writeCommand(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + strings.ReplaceAll(args[1], `"`, `\"`) + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
}

func exitStatus(err error) int {
	if e, ok := errors.AsType[*exec.ExitError](err); ok {
		return e.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A sandbox is a directory in which a test runs the command.
type sandbox struct {
	*testing.T
	dir string
}

func newSandbox(t *testing.T) sandbox { return sandbox{t, t.TempDir()} }

func (s sandbox) write(name, content string) {
	check(s.T, os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o666))
}

func (s sandbox) read(name string) string {
	content, err := os.ReadFile(filepath.Join(s.dir, name))
	check(s.T, err)
	return string(content)
}

func (s sandbox) command(args ...string) (*exec.Cmd, *strings.Builder) {
	cmd, stderr := exec.Command("xcask", args...), new(strings.Builder)
	cmd.Dir, cmd.Stderr = s.dir, stderr
	return cmd, stderr
}

// run returns what the command prints, which must exit with status.
func (s sandbox) run(status int, args ...string) (stdout, stderr string) {
	s.Helper()
	cmd, messages := s.command(args...)
	out, err := cmd.Output()
	if got := exitStatus(err); got != status {
		s.Fatalf("xcask %q: exit status %d, want %d\n%s", args, got, status, messages)
	}
	return string(out), messages.String()
}

// records returns a document with n records, none like another.
func records(n int) string {
	var b strings.Builder
	b.WriteString("<log>\n")
	for i := range n {
		fmt.Fprintf(&b, "<r n=\"%d\">%x</r>\n", i, uint64(i)*0x9e3779b97f4a7c15)
	}
	return b.String() + "</log>\n"
}

func TestEveryCommandIsExplained(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	check(t, err)
	program := new(app).program()
	var visit func(words []string, c *cli.Command)
	visit = func(words []string, c *cli.Command) {
		if len(c.Examples) == 0 {
			t.Errorf("%q has no example", words)
		}
		for _, word := range append(program.Complete(append(words, "--")), c.Name) {
			if !strings.Contains(string(manual), word) {
				t.Errorf("docs/commands.md lacks %s, of %q", word, words)
			}
		}
		for _, sub := range c.Commands {
			if sub.Summary != "" {
				visit(append(words, sub.Name), sub)
			}
		}
	}
	visit(nil, &program.Command)
}
