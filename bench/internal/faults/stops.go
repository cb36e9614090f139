package faults

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// An ending is how a process ended.
type ending struct {
	status         int // -1 for a signal
	stdout, stderr string
}

// execute runs a program, and sends it the signal, if not nil, after the delay.
// A hang or a stack trace is an error.
func (s *study) execute(args []string, signal os.Signal, delay time.Duration) (ending, error) {
	ctx, cancel := context.WithTimeout(s.Context, hang)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Start(); err != nil {
		return ending{}, err
	}
	if signal != nil {
		defer time.AfterFunc(delay, func() { _ = cmd.Process.Signal(signal) }).Stop() // it may have ended
	}
	_ = cmd.Wait() // the status says how
	e := ending{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
	if strings.Contains(e.stderr, "goroutine ") {
		return e, fmt.Errorf("it crashed: %.2000s", e.stderr)
	}
	return e, ctx.Err()
}

// A stop runs a write and hinders it. The position, from 0 to 1, says how late.
type stop func(w *write, position float64) (ending, error)

// stopWrites spreads n trials over the writes, and over the course of each.
func (s *study) stopWrites(title, method string, n int, run stop) error {
	if err := s.prepareWrites(); err != nil {
		return err
	}
	random, t := s.random(), newTallyTable("Command", oldState, newState, tooLate, leftovers)
	for _, w := range s.writes {
		counts, trials := tally{}, s.Scaled(n*w.share/100)
		for i := range trials {
			if err := errors.Join(s.restore(w.start), s.Context.Err()); err != nil {
				return err
			}
			position := (float64(i) + random.Float64()) / float64(trials)
			outcomes, err := s.stopOnce(w, position, run)
			s.count(counts, fmt.Sprintf("%s, %s, at %.3f", title, w.name, position), err, outcomes...)
		}
		t.add(w.name, counts)
	}
	s.Page.Heading(title)
	s.Page.Text(method)
	s.Page.Add(t.Table)
	return nil
}

func (s *study) stopOnce(w *write, position float64, run stop) ([]outcome, error) {
	e, err := run(w, position)
	if err != nil {
		return nil, err
	}
	outcomes, err := s.judge(w)
	switch {
	case err != nil || e.status != 0:
		return outcomes, err
	case !slices.Contains(outcomes, newState):
		return nil, errors.New("it reported success, and left the old state")
	}
	return []outcome{tooLate}, nil
}

func (s *study) signal(w *write, signal os.Signal, position float64) (ending, error) {
	delay, start := time.Duration(math.Sqrt(position)*float64(w.took)), time.Now()
	e, err := s.execute(s.Xcask(w.args...).Args, signal, delay)
	if took := time.Since(start); took < delay {
		w.took = (w.took + took) / 2 // it is quicker than in its rehearsal
	}
	return e, err
}

func (s *study) kills() error {
	return s.stopWrites("Kills", "The command gets SIGKILL at a random moment of the time that it takes, more often near the end, where it commits. "+
		"The documents, plan and workload must then be wholly the old ones or wholly the new. "+
		"The next write must succeed, leave no file beside the store, have at most 5% and 8 KiB more in use than without the fault, and pass `verify`. "+
		"Leftovers are a stray file, or more than that in use, before this write.", 200,
		func(w *write, position float64) (ending, error) { return s.signal(w, os.Kill, position) })
}

func (s *study) interrupts() error {
	return s.stopWrites("Interrupts", "The same with SIGINT, which Ctrl-C sends. A command that catches it and fails must also say why.", 50,
		func(w *write, position float64) (ending, error) {
			e, err := s.signal(w, os.Interrupt, position)
			if err == nil && e.status > 0 && !strings.Contains(e.stderr, "interrupt") {
				err = fmt.Errorf("exit status %d with the message %q", e.status, e.stderr)
			}
			return e, err
		})
}

func (s *study) fullDisks() error {
	return s.stopWrites("A full disk", "The same with a limit on the size of files (`ulimit -f`), drawn from between half the store's size and what the command needs. "+
		"A command that fails must exit with status 2 and name the cause.", 50,
		func(w *write, position float64) (ending, error) {
			before, after := float64(w.states[oldState].size), float64(w.states[newState].size)
			limit := before/2 + position*(before/2+after)
			script := fmt.Sprintf(`ulimit -f %d && exec "$@"`, int(limit/512))
			e, err := s.execute(append([]string{"sh", "-c", script, "sh"}, s.Xcask(w.args...).Args...), nil, 0)
			if named := strings.Contains(e.stderr, "too large") || strings.Contains(e.stderr, "full"); err == nil && e.status != 0 && (e.status != 2 || !named) {
				err = fmt.Errorf("exit status %d with the message %q", e.status, e.stderr)
			}
			return e, err
		})
}
