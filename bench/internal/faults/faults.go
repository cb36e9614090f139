// Package faults tries to make xcask lose data or give a wrong answer, by
// stopping its writes, damaging its file, sharing it, and using it for long.
package faults

import (
	"fmt"
	"log"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
)

// hang is how long a trial may take before it counts as stuck.
const hang = time.Minute

type study struct {
	*lab.Lab
	trials, violations int
	writes             []*write // made when first needed, as is the specimen
	specimen           *specimen
}

// Run tries the faults, fills in the lab's page, and returns an error if any did harm.
func Run(l *lab.Lab) error {
	s := &study{Lab: l}
	l.Page.Text("The stores hold synthetic documents. A violation is an outcome that its section does not allow, or a crash or a hang.")
	err := l.RunParts(
		lab.Part{Name: "kill", Run: s.kills},
		lab.Part{Name: "interrupt", Run: s.onUnix(s.interrupts)},
		lab.Part{Name: "full", Run: s.onUnix(s.fullDisks)},
		lab.Part{Name: "flip", Run: s.flips},
		lab.Part{Name: "truncate", Run: s.truncations},
		lab.Part{Name: "repair-bits", Run: s.repairBits},
		lab.Part{Name: "repair-sectors", Run: s.repairSectors},
		lab.Part{Name: "processes", Run: s.processes},
		lab.Part{Name: "soak", Run: s.soak},
	)
	l.Summary.Add("Violations in "+page.Count(s.trials)+" faults", float64(s.violations), page.Whole)
	if err == nil && s.violations > 0 {
		return fmt.Errorf("%d violations", s.violations)
	}
	return err
}

func (s *study) onUnix(run func() error) func() error {
	if runtime.GOOS != "windows" {
		return run
	}
	return func() error {
		log.Print("skipping: this needs signals and a POSIX shell")
		return nil
	}
}

// random starts afresh for each part, so that one can be repeated alone.
func (s *study) random() *rand.Rand { return rand.New(rand.NewPCG(s.Seed, 2)) }

// An outcome is how a trial ended, and the title of its column.
type outcome string

const (
	oldState  outcome = "Old state"
	newState  outcome = "New state"
	tooLate   outcome = "Finished first"
	leftovers outcome = "Had leftovers"
	unharmed  outcome = "All right"
	partly    outcome = "Some errors"
	refused   outcome = "Only errors"
	mended    outcome = "Mended"
	killed    outcome = "Killed"
	violation outcome = "Violations"
	tried     outcome = "Tried"
)

type tally map[outcome]int

// count notes a trial. If err is not nil, that is a violation.
func (s *study) count(t tally, trial string, err error, outcomes ...outcome) {
	if s.trials++; err != nil && s.Context.Err() == nil {
		log.Printf("VIOLATION: %s: %v", trial, err)
		s.violations, outcomes = s.violations+1, []outcome{violation}
	}
	for _, o := range append(outcomes, tried) {
		t[o]++
	}
}

// A tallyTable has a row for each tally.
type tallyTable struct {
	*page.Table
	columns []outcome
}

func newTallyTable(title string, outcomes ...outcome) tallyTable {
	columns, header := append(append([]outcome{tried}, outcomes...), violation), []string{title}
	for _, o := range columns {
		header = append(header, string(o))
	}
	return tallyTable{page.NewTable(header...), columns}
}

func (t tallyTable) add(name string, counts tally) {
	row := []string{name}
	for _, o := range t.columns {
		row = append(row, page.Count(counts[o]))
	}
	t.Row(row...)
}
