// Package xquery measures XQuery beside BaseX.
package xquery

import (
	"errors"
	"fmt"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
)

// limit stops the joins that take quadratic time.
const limit = 8 * time.Second

type study struct {
	*lab.Lab
	xcask *peer.Xcask
	baseX *peer.BaseX // nil if missing
}

// A result is the times of a query.
type result struct {
	name         string
	xcask, baseX lab.Usage
}

func (r result) String() string { return r.name }

// speedUp counts a run that was stopped as having taken the limit.
func (r result) speedUp() float64 {
	took := func(u, other lab.Usage) time.Duration {
		if u.TimedOut && !other.TimedOut {
			return limit
		}
		return u.Time
	}
	return stat.Ratio(took(r.baseX, r.xcask), took(r.xcask, r.baseX))
}

// Run measures, and fills in the lab's page.
func Run(l *lab.Lab) (err error) {
	s := study{Lab: l}
	if s.xcask, err = peer.Current(l); err != nil {
		return err
	}
	defer s.xcask.Close()
	s.xcask.StoreOf = func(set corpus.Set) string { return l.Path(set.Name + ".xcask") }
	if err := s.xcask.Limit(limit); err != nil {
		return err
	}
	if s.baseX, err = peer.StartBaseX(l); !peer.Skip(l, "BaseX", err) {
		defer s.baseX.Close()
		l.Failed(s.baseX.Limit(limit), "BaseX")
	}
	l.Page.Text(fmt.Sprintf("Each engine compiles the query, evaluates it and reads every result, and times itself in its own process; a run is the mean over a turn. %s "+
		"xcask has a `balanced` store without a workload open, with the default cache, and may use all cores. "+
		"BaseX has its database open, white space kept, with text and attribute indexes, and runs each query for %g s first. "+
		"A query is stopped after %g s; a ratio counts it as having taken that long, and there is none if both were stopped. "+
		"Where a ratio is below 1, BaseX wins. Figures above are geometric means, unless they say otherwise.",
		l.ContestMethod(), peer.WarmUp.Seconds(), limit.Seconds()))
	return l.RunParts(lab.Part{Name: "corpus", Run: s.corpus}, lab.Part{Name: "xmark", Run: s.xmark}, lab.Part{Name: "groups", Run: s.groups})
}

// loadXcask makes the set's store, and opens it.
func (s study) loadXcask(set corpus.Set) error {
	if _, err := s.Load(s.xcask.StoreOf(set), set)(); err != nil {
		return err
	}
	_, err := s.xcask.Load(set)
	return err
}

// loadBaseX returns BaseX with the set ready, or else nil.
func (s study) loadBaseX(set corpus.Set) peer.Engine {
	if s.baseX == nil {
		return nil
	}
	if _, err := s.baseX.Load(set); s.Failed(err, set.Name, "BaseX") {
		return nil
	}
	return s.baseX
}

// race times q on xcask, and on baseX unless that is nil, if check accepts their answers.
func (s study) race(name string, q corpus.Query, baseX peer.Engine, check func(corpus.Answer) error) result {
	prepare := func(who string, e peer.Engine, warmUp time.Duration) lab.Contender {
		if e == nil {
			return nil
		}
		start := time.Now()
		answer, err := e.Answer(q)
		if err == nil {
			err = check(answer)
		}
		if rest := warmUp - time.Since(start); err == nil && rest > 0 {
			_, err = e.Time(q, rest)
		}
		if err != nil {
			return func() (lab.Usage, error) { return lab.Usage{}, fmt.Errorf("%s: %w", who, err) }
		}
		return peer.Warm(e, q)
	}
	u := s.Contest(name, prepare("xcask", s.xcask, 0), prepare("BaseX", baseX, peer.WarmUp))
	return result{name, u[0], u[1]}
}

func (s study) report(what string, results []result) {
	t := page.NewTable("Query", "xcask", "BaseX", "BaseX / xcask")
	for _, r := range results {
		t.Row(r.name, r.xcask.Cell(), r.baseX.Cell(), page.Figure(r.speedUp()))
	}
	s.Page.Add(t)
	page.Mean(s.Summary, what+", times faster than BaseX", results, result.speedUp)
	page.Extreme(s.Summary, "The same, at worst", results, result.speedUp, -1)
}

func (s study) corpus() error {
	sets, err := lab.Fetch(s.Context, s.Cache, s.Data...)
	if err != nil {
		return err
	}
	var results []result
	for _, set := range sets {
		if len(set.XQueries) == 0 || s.Failed(s.loadXcask(set), set.Name) {
			continue
		}
		baseX := s.loadBaseX(set)
		for _, q := range set.XQueries {
			results = append(results, s.race(set.Name+" "+q.Kind, q, baseX, q.Check))
		}
	}
	s.Page.Heading("Real data")
	s.Page.Text("The queries of [xquery.jsonl](../bench/internal/corpus/xquery.jsonl) group, sort, join and construct. Each result's text is read. " +
		"An engine has a time only if it gave the listed items, in their order.")
	s.report("Warm XQuery on real data", results)
	return nil
}

// sameAnswers returns a check that accepts the first answer, and then only the same again.
func sameAnswers() func(corpus.Answer) error {
	var first *corpus.Answer
	return func(a corpus.Answer) error {
		if first == nil {
			first = &a
		}
		if a != *first {
			return errors.New("its results differ from xcask's")
		}
		return nil
	}
}
