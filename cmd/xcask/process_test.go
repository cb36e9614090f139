//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func loaded(t *testing.T, document string) sandbox {
	s := newSandbox(t)
	s.write("a.xml", document)
	s.run(exitDone, "load", "s", "a.xml", "--profile", "fast")
	return s
}

// startLoad returns a load that holds the write lock, has read part of a
// document, and waits for the rest.
func (s sandbox) startLoad(store string) (*exec.Cmd, *strings.Builder) {
	cmd, stderr := s.command("load", store, "-", "--name", "a.xml")
	stdin, err := cmd.StdinPipe()
	check(s.T, err)
	check(s.T, cmd.Start())
	s.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	_, err = io.WriteString(stdin, strings.TrimSuffix(records(20000), "</log>\n")) // more than a pipe holds
	check(s.T, err)
	return cmd, stderr
}

func (s sandbox) wantMessage(stderr, want string) {
	s.Helper()
	if !strings.Contains(stderr, want) {
		s.Errorf("standard error is %q, want %q in it", stderr, want)
	}
}

func (s sandbox) wantExit(cmd *exec.Cmd, status int) {
	s.Helper()
	if got := exitStatus(cmd.Wait()); got != status {
		s.Errorf("exit status %d, want %d", got, status)
	}
}

func TestKilledLoadLeavesTheOldState(t *testing.T) {
	s := loaded(t, "<old/>")
	load, _ := s.startLoad("s")
	check(t, load.Process.Kill())
	s.wantExit(load, -1)
	s.run(exitDone, "verify", "s")
	if got, _ := s.run(exitDone, "get", "s", "a.xml"); got != "<old/>" {
		t.Errorf("get gives %q", got)
	}
	s.run(exitDone, "load", "s", "a.xml")
}

func TestSignalStopsALoadThatWaitsForInput(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		s := newSandbox(t)
		load, stderr := s.startLoad("new")
		check(t, load.Process.Signal(signal))
		s.wantExit(load, exitError)
		s.wantMessage(stderr.String(), "interrupted")
		if left, _ := os.ReadDir(s.dir); len(left) > 0 {
			t.Errorf("%v left %v behind", signal, left)
		}
	}
}

func TestWaitingForAWriter(t *testing.T) {
	s := loaded(t, "<old/>")
	s.startLoad("s")
	_, stderr := s.run(exitError, "compact", "s", "--lock-timeout", "0")
	s.wantMessage(stderr, "--lock-timeout")

	waiter, _ := s.command("compact", "s")
	waiter.Stderr = nil
	pipe, err := waiter.StderrPipe()
	check(t, err)
	check(t, waiter.Start())
	messages := bufio.NewReader(pipe)
	notice, _ := messages.ReadString('\n')
	s.wantMessage(notice, "waiting for another process")
	check(t, waiter.Process.Signal(os.Interrupt))
	last, _ := messages.ReadString('\n')
	s.wantMessage(last, "interrupted")
	s.wantExit(waiter, exitError)

	t.Setenv(lockTimeoutVariable, "20ms")
	_, stderr = s.run(exitError, "rm", "s", "a.xml")
	s.wantMessage(stderr, "--lock-timeout")
}

func TestOutputThatFails(t *testing.T) {
	s := loaded(t, records(5000))
	for _, args := range [][]string{{"get", "s", "a.xml"}, {"query", "s", "//r"}, {"query", "s", "/*", "--format", "json"}, {"ls", "s"}} {
		r, closed, err := os.Pipe()
		check(t, err)
		check(t, r.Close())
		cmd, stderr := s.command(args...)
		cmd.Stdout = closed
		if err := cmd.Run(); err != nil || stderr.Len() > 0 {
			t.Errorf("%q into a closed pipe: %v, %q", args, err, stderr)
		}
		check(t, closed.Close())

		readOnly, err := os.Open(filepath.Join(s.dir, "a.xml"))
		check(t, err)
		cmd, stderr = s.command(args...)
		cmd.Stdout = readOnly
		check(t, cmd.Start())
		s.wantExit(cmd, exitError)
		s.wantMessage(stderr.String(), "cannot write the output")
		check(t, readOnly.Close())
	}
}

func TestTimeoutStopsASlowQuery(t *testing.T) {
	s := loaded(t, records(5000))
	const slow = "count(//r[count(following::r[count(preceding::r[contains(., position())]) > position()]) > 1])"
	_, stderr := s.run(exitError, "query", "s", slow, "--timeout", "50ms")
	s.wantMessage(stderr, "timed out")
}

func TestDamagedDocumentIsNamedAndTheRestSaved(t *testing.T) {
	s := loaded(t, "<whole/>")
	s.write("b.xml", records(20000))
	s.run(exitDone, "load", "s", "b.xml")
	s.run(exitDone, "compact", "s")
	file := []byte(s.read("s"))
	file[len(file)/2] ^= 1 // nearly all of the file is the values of b.xml
	s.write("s", string(file))

	if stdout, _ := s.run(exitError, "verify", "s"); stdout != "damaged: b.xml\n" {
		t.Errorf("verify prints %q", stdout)
	}
	stdout, _ := s.run(exitError, "verify", "s", "--format", "json")
	s.wantMessage(stdout, `{"ok":false,"documents":2,"damaged":["b.xml"],`)
	_, stderr := s.run(exitError, "export", "s", "out")
	s.wantMessage(stderr, "--keep-going")
	_, stderr = s.run(exitError, "export", "s", "rest", "--keep-going")
	s.wantMessage(stderr, "b.xml")
	if saved, _ := os.ReadDir(filepath.Join(s.dir, "rest")); len(saved) != 1 || s.read("rest/a.xml") != "<whole/>" {
		t.Errorf("export saved %v", saved)
	}
}
