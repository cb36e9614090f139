package compare

import (
	"fmt"
	"io"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
)

type queryStudy struct {
	*comparison
	current *peer.Xcask
	pugixml *peer.Pugixml // nil if missing
	queries []*query
}

// A query has what was measured on it, by competitor.
type query struct {
	corpus.Query
	set            *dataSet
	number         int
	checked, right bool
	answer         corpus.Answer // xcask's under balanced
	cold, warm     map[string]lab.Usage
}

func (q *query) String() string { return fmt.Sprintf("%s %d %s", q.Data, q.number, q.Kind) }

func coldRatio(name string) func(*query) float64 {
	return func(q *query) float64 { return timeRatio(q.cold[name], q.cold[balanced]) }
}

// Queries measures XPath, and fills in the lab's page.
func Queries(l *lab.Lab) error {
	c, err := open(l)
	if err != nil {
		return err
	}
	defer c.close()
	s := &queryStudy{comparison: c}
	if s.current, err = peer.Current(l); err != nil {
		return err
	}
	defer s.current.Close()
	s.current.StoreOf = func(set corpus.Set) string { return c.storeOf(set, balanced) }
	if s.pugixml, err = peer.StartPugixml(l); !peer.Skip(l, pugixml, err) {
		defer s.pugixml.Close()
	}
	for _, set := range c.sets {
		for i, q := range set.Queries {
			s.queries = append(s.queries, &query{Query: q, set: set, number: i + 1, cold: map[string]lab.Usage{}, warm: map[string]lab.Usage{}})
		}
	}
	l.Page.Text(dataNote + l.ContestMethod() + " A query is named by its data set and its place among that set's lines in " +
		"[queries.jsonl](../bench/internal/corpus/queries.jsonl) or [irregular-queries.jsonl](../bench/internal/corpus/irregular-queries.jsonl), " +
		"and is timed only if xcask gives the result listed there.")
	l.Page.Text("This page is about XPath. The others are about [size and loading](benchmarks-size.md), [XQuery](benchmarks-xquery.md), " +
		"[the planner](benchmarks-planner.md), [scale](benchmarks-scale.md) and [faults](benchmarks-faults.md).")
	err = l.RunParts(
		lab.Part{Name: "cold", Run: s.cold},
		lab.Part{Name: "irregular", Run: s.irregular},
		lab.Part{Name: "printing", Run: s.printing},
		lab.Part{Name: "records", Run: s.records},
		lab.Part{Name: "trivial", Run: s.trivial},
		lab.Part{Name: "warm", Run: s.warm},
	)
	s.plot()
	return err
}

// rightQueries returns the queries of some sets that give their listed results under balanced.
func (s *queryStudy) rightQueries(of func(*dataSet) bool) []*query {
	var opened *dataSet
	for _, q := range s.queries {
		if q.checked || !of(q.set) || !s.stored(q.set, balanced) {
			continue
		}
		var err error
		if opened != q.set {
			if _, err = s.current.Load(q.set.Set); err == nil {
				opened = q.set
			}
		}
		if err == nil {
			err = s.check(q)
		}
		q.checked, q.right = true, !s.Failed(err, q.String())
	}
	return only(s.queries, func(q *query) bool { return q.right && of(q.set) })
}

func (s *queryStudy) check(q *query) (err error) {
	if q.answer, err = s.current.Answer(q.Query); err != nil {
		return err
	}
	if q.Number == nil || q.answer.Items == 1 {
		return q.Check(q.answer)
	}
	reply, err := s.Ask(s.storeOf(q.set.Set, balanced), q.Query)
	if err != nil {
		return err
	}
	return q.CheckTotal(reply.Sum)
}

// agree returns an error unless another answer has the same values as xcask's.
func (q *query) agree(a corpus.Answer, err error) error {
	if err == nil && (a.Items != q.answer.Items || a.Digest != q.answer.Digest) {
		return fmt.Errorf("%s gives other values than xcask under balanced", q.XPath)
	}
	return err
}

// printed returns the command of a build of xcask that prints the results of q.
func printed(build *lab.Lab, path string, q corpus.Query) lab.Command {
	c := build.Query(path, q)
	if c.Timeout = queryTimeout; q.Nodes == 0 && q.Number == nil {
		c.Allow = []int{1}
	}
	return c
}

func (s *queryStudy) trivial() error {
	empty, err := peer.Empty(s.Lab)
	if err != nil {
		return err
	}
	path := s.Path("trivial.xcask")
	set, err := s.Generate("trivial.xml", func(w io.Writer) error { return generate.Record(w, 1, s.Seed) })
	if err != nil {
		return err
	}
	if _, err := s.Load(path, set)(); err != nil {
		return err
	}
	u := s.Contest("the trivial query", s.Process(empty), s.Process(s.Xcask("query", path, "count(/*)")))
	s.Page.Heading("Starting up")
	s.Page.Text(fmt.Sprintf("As a whole process, `count(/*)` on a store of one small document takes %s, and a Go program that does nothing %s.", u[1].Cell(), u[0].Cell()))
	s.Summary.Add("A trivial query over an empty Go program", timeRatio(u[1], u[0]), page.Figure)
	return nil
}
