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
	"github.com/xcask/xcask/bench/internal/stat"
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
	Time   time.Duration
	Memory int64 // peak resident bytes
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

// Turn is how long a quick contender is repeated for in one round.
const Turn = 100 * time.Millisecond

// Race gives each contender that is not nil a turn, for some rounds, so that a
// busy spell of the machine hits them all. It returns their medians.
func Race(rounds int, contenders ...Contender) ([]Usage, error) {
	runs := make([][]Usage, len(contenders))
	for range rounds {
		if err := round(contenders, runs); err != nil {
			return nil, err
		}
	}
	medians := make([]Usage, len(runs))
	for i := range runs {
		medians[i].Time = stat.Median(stat.Each(runs[i], func(u Usage) time.Duration { return u.Time }))
		medians[i].Memory = stat.Median(stat.Each(runs[i], func(u Usage) int64 { return u.Memory }))
	}
	return medians, nil
}

// round alternates single runs until each contender has had its turn.
func round(contenders []Contender, runs [][]Usage) error {
	spent := make([]time.Duration, len(contenders))
	for more := true; more; {
		more = false
		for i, run := range contenders {
			if run == nil || spent[i] >= Turn {
				continue
			}
			start := time.Now()
			usage, err := run()
			if err != nil {
				return err
			}
			runs[i], spent[i], more = append(runs[i], usage), spent[i]+time.Since(start), true
		}
	}
	return nil
}

// RaceMethod describes Race for a page.
func (l *Lab) RaceMethod() string {
	return fmt.Sprintf("Competitors alternate, a run at a time, until each has had %s. The median of all runs in %d such rounds counts.",
		page.Time(Turn), l.Reps)
}
