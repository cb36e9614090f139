package lab

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/page"
)

// A Command is a program to measure as a whole process.
type Command struct {
	Args    []string
	Stdout  io.Writer     // nil for the null device
	Allow   []int         // exit statuses beside 0 that are no error
	Timeout time.Duration // 0 for none
}

// ErrTimeout means that something was stopped at its time limit.
var ErrTimeout = errors.New("timed out")

// Usage is what a run took. The zero Usage stands for not measured.
type Usage struct {
	Time     time.Duration
	Memory   int64 // peak resident bytes
	TimedOut bool  // then the rest is not measured
}

// An Outcome is how a command ended.
type Outcome struct {
	Usage
	Status int
	Stderr string
}

// Run runs a command to its end.
func (l *Lab) Run(c Command) (o Outcome, err error) {
	var stderr strings.Builder
	report := l.newPath("usage")
	defer os.Remove(report)
	cmd := exec.CommandContext(l.Context, l.Path("launch"), append([]string{report, c.Timeout.String()}, c.Args...)...)
	cmd.Stdout, cmd.Stderr = c.Stdout, &stderr
	if err := cmd.Run(); err != nil {
		return o, fmt.Errorf("%s: %w: %s", c, err, &stderr)
	}
	text, err := os.ReadFile(report)
	if err != nil {
		return o, err
	}
	if _, err := fmt.Sscan(string(text), &o.Time, &o.Memory, &o.Status); err != nil {
		return o, err
	}
	if c.Timeout > 0 && o.Time >= c.Timeout {
		return o, fmt.Errorf("%s: %w after %s", c, ErrTimeout, c.Timeout)
	}
	if o.Stderr = stderr.String(); o.Status != 0 && !slices.Contains(c.Allow, o.Status) {
		return o, fmt.Errorf("%s: exit status %d: %.2000s", c, o.Status, o.Stderr)
	}
	return o, nil
}

func (c Command) String() string {
	return fmt.Sprintf("%s %.300s", filepath.Base(c.Args[0]), strings.Join(c.Args[1:], " "))
}

// A Contender does something once, and says what that took.
type Contender func() (Usage, error)

// Process returns a contender that runs c.
func (l *Lab) Process(c Command) Contender {
	return func() (Usage, error) {
		o, err := l.Run(c)
		return o.Usage, err
	}
}

// Cell writes the time for a table.
func (u Usage) Cell() string {
	if u.TimedOut {
		return "timed out"
	}
	return page.Time(u.Time)
}
