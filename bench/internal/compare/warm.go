package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
)

// jvmWarmUp is half of what XQuery gets, as these queries share most of BaseX's code.
const jvmWarmUp = peer.WarmUp / 2

type engines map[string]peer.Engine

func warmRatio(name string) func(*query) float64 {
	return func(q *query) float64 { return timeRatio(q.warm[name], q.warm[balanced]) }
}

func (s *queryStudy) warm() error {
	all := engines{balanced: s.current}
	if s.pugixml != nil {
		all[pugixml] = s.pugixml
	}
	if s.release != nil {
		all[release] = s.release
	}
	if b, err := peer.StartBaseX(s.Lab); !peer.Skip(s.Lab, baseX, err) {
		defer b.Close()
		all[baseX] = b
	}
	regular := s.rightQueries(isRegular)
	// pugixml cannot be stopped in process, so it gets only what it has been seen to finish.
	irregular := only(s.rightQueries(isIrregular), func(q *query) bool { return len(q.Fields) == 0 && q.cold[pugixml].Time > 0 })
	for _, set := range s.sets {
		queries := only(slices.Concat(regular, irregular), func(q *query) bool { return q.set == set })
		if len(queries) == 0 {
			continue
		}
		ready := s.loadEngines(set, all)
		for _, q := range queries {
			s.raceWarm(q, ready)
		}
	}
	s.reportWarm(regular, irregular)
	return nil
}

// loadEngines returns the engines that have the set ready.
func (s *queryStudy) loadEngines(set *dataSet, all engines) engines {
	ready := engines{}
	for name, e := range all {
		if !set.Regular && name != balanced && name != pugixml {
			continue
		}
		if name == release {
			path, _ := s.releasedStore(set, balanced) // without one, Load fails
			s.release.StoreOf = func(corpus.Set) string { return path }
		}
		if size, err := e.Load(set.Set); !s.Failed(err, set.Name, name) {
			set.size[name], ready[name] = size, e
		}
	}
	return ready
}

func (s *queryStudy) raceWarm(q *query, ready engines) {
	names := []string{balanced, release, pugixml, baseX}
	contenders := make([]lab.Contender, len(names))
	for i, name := range names {
		e := ready[name]
		if e == nil {
			continue
		}
		answer, err := e.Answer(q.Query)
		if name == pugixml && !q.set.Regular && err == nil && q.agree(answer, nil) != nil {
			continue // it has no namespace nodes, and keeps CDATA apart from the text around it
		}
		if err = q.agree(answer, err); err == nil && name == baseX {
			_, err = e.Time(q.Query, jvmWarmUp)
		}
		if !s.Failed(err, q.String(), name) {
			contenders[i] = peer.Warm(e, q.Query)
		}
	}
	contest := *s.Lab
	if !q.set.Regular {
		contest.Reps = 1
	}
	for i, u := range contest.Contest(q.String(), contenders...) {
		q.warm[names[i]] = u
	}
}

func (s *queryStudy) reportWarm(regular, irregular []*query) {
	s.Page.Heading("Warm queries")
	s.Page.Text(fmt.Sprintf("Each engine compiles the expression, evaluates it and reads the text of every result, having given the same texts as xcask once before. "+
		"It times itself in its own process, and a run is the mean over a turn. Where a ratio is below 1, the peer wins.\n\n"+
		"- xcask and the release have the `balanced` store open with the default cache, which holds decoded blocks and no results. They may use all cores.\n"+
		"- pugixml has parsed the documents, white space kept.\n"+
		"- BaseX has its database open, white space kept, with text and attribute indexes, and runs each query for %g s first.", jvmWarmUp.Seconds()))
	peers := []string{release, pugixml, baseX}
	t := page.NewTable("Query", "xcask", release, pugixml, baseX, "release / xcask", "pugixml / xcask", "BaseX / xcask")
	for _, q := range regular {
		t.Row(q.String(), q.warm[balanced].Cell(), q.warm[release].Cell(), q.warm[pugixml].Cell(), q.warm[baseX].Cell(),
			page.Figure(warmRatio(release)(q)), page.Figure(warmRatio(pugixml)(q)), page.Figure(warmRatio(baseX)(q)))
	}
	s.Page.Add(t)
	for _, name := range peers {
		page.Mean(s.Summary, "Warm query, regular sets, times faster than "+strings.Replace(name, release, "the release", 1), regular, warmRatio(name))
	}
	s.Page.Add(sizeTable(only(s.sets, func(set *dataSet) bool { return set.size[baseX] > 0 }), []string{baseX}, [2]string{baseX, balanced}))
	if len(irregular) == 0 {
		return
	}
	s.Page.Text("On the irregular sets there is one round, of the queries that are no tables and that pugixml answered above. " +
		"pugixml has no time where its texts differ from xcask's. Its trees take more memory than the XML, while xcask decodes again what does not fit its cache.")
	t = page.NewTable("Query", "xcask", pugixml, "pugixml / xcask")
	for _, q := range irregular {
		t.Row(q.String(), q.warm[balanced].Cell(), q.warm[pugixml].Cell(), page.Figure(warmRatio(pugixml)(q)))
	}
	s.Page.Add(t)
	page.Mean(s.Summary, "Warm query, irregular sets, times faster than pugixml", irregular, warmRatio(pugixml))
}
