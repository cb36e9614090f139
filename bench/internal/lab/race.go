package lab

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

const (
	// Turn is how long a quick contender is repeated for in one round.
	Turn = 100 * time.Millisecond
	// enough is the time after which a contender of a Contest sits out the remaining rounds.
	enough = time.Second
)

// Race gives each contender that is not nil a turn, for some rounds, so that a
// busy spell of the machine hits them all. It returns their medians.
func Race(rounds int, contenders ...Contender) ([]Usage, error) {
	medians, errs := race(rounds, math.MaxInt64, contenders)
	return medians, errors.Join(errs...)
}

// Contest is a Race that spends little on slow contenders, and goes on without
// one that fails or times out. It notes a failure for the page.
func (l *Lab) Contest(where string, contenders ...Contender) []Usage {
	medians, errs := race(l.Reps, enough, contenders)
	for i, err := range errs {
		if medians[i].TimedOut = errors.Is(err, ErrTimeout); !medians[i].TimedOut {
			l.Failed(err, where)
		}
	}
	return medians
}

// ContestMethod describes Contest for a page.
func (l *Lab) ContestMethod() string {
	return l.RaceMethod() + fmt.Sprintf(" One that has used %g s sits out the remaining rounds.", enough.Seconds())
}

func race(rounds int, budget time.Duration, contenders []Contender) ([]Usage, []error) {
	contenders = slices.Clone(contenders)
	runs, errs, total := make([][]Usage, len(contenders)), make([]error, len(contenders)), make([]time.Duration, len(contenders))
	for range rounds {
		for i, spent := range round(contenders, runs, errs) {
			if total[i] += spent; total[i] >= budget {
				contenders[i] = nil
			}
		}
	}
	medians := make([]Usage, len(runs))
	for i := range runs {
		if errs[i] == nil {
			medians[i].Time = stat.Median(stat.Each(runs[i], func(u Usage) time.Duration { return u.Time }))
			medians[i].Memory = stat.Median(stat.Each(runs[i], func(u Usage) int64 { return u.Memory }))
		}
	}
	return medians, errs
}

// round alternates single runs until each contender has had its turn, and returns what each spent.
func round(contenders []Contender, runs [][]Usage, errs []error) []time.Duration {
	spent := make([]time.Duration, len(contenders))
	for more := true; more; {
		more = false
		for i, run := range contenders {
			if run == nil || errs[i] != nil || spent[i] >= Turn {
				continue
			}
			start := time.Now()
			usage, err := run()
			runs[i], errs[i], spent[i], more = append(runs[i], usage), err, spent[i]+time.Since(start), true
		}
	}
	return spent
}

// RaceMethod describes Race for a page.
func (l *Lab) RaceMethod() string {
	return fmt.Sprintf("Competitors alternate, a run at a time, until each has had %s. The median of all runs in %d such rounds counts.",
		page.Time(Turn), l.Reps)
}
