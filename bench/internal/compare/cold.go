package compare

import (
	"fmt"
	"time"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

const (
	queryTimeout = 15 * time.Second
	// pugixmlTimeout is short, since pugixml would take hours on the queries that are quadratic for it.
	pugixmlTimeout = 3 * time.Second
)

func (s *queryStudy) cold() error {
	for _, set := range only(s.sets, isRegular) {
		if s.xmllint != nil && s.Failed(s.xmllint.Check(set.Set), set.Name, xmllint) {
			s.xmllint = nil
		}
	}
	var decoded []float64
	queries := s.rightQueries(isRegular)
	t := page.NewTable("Query", fast, balanced, archive, release, xmllint, "xmllint / balanced", "Decoded", "Memory", "Memory, xmllint")
	for _, q := range queries {
		share := s.raceCold(q)
		decoded = append(decoded, share)
		t.Row(q.String(), q.cold[fast].Cell(), q.cold[balanced].Cell(), q.cold[archive].Cell(), q.cold[release].Cell(), q.cold[xmllint].Cell(),
			page.Figure(coldRatio(xmllint)(q)), page.Percent(share), page.MB(q.cold[balanced].Memory), page.MB(q.cold[xmllint].Memory))
	}
	s.Page.Heading("Cold queries on the regular sets")
	s.Page.Text("`xcask query` against the release on its own `balanced` store, and `xmllint --xpath` on the plain files, as whole processes that print " +
		"the results as XML to the null device. xmllint cannot bind prefixes there, so it gets `*[name()='…']` for a name in a namespace. " +
		"Decoded is the share of the store's decompressed bytes that `--stats --format json` reports; it and the memory are for `balanced`. " +
		"`archive` is timed once, printing JSON. The other profiles and the release gave the same values, and xmllint as many nodes.")
	s.Page.Add(t)

	page.Mean(s.Summary, "Cold query, regular sets, times faster than `xmllint --xpath`", queries, coldRatio(xmllint))
	page.Extreme(s.Summary, "The same, at worst", queries, coldRatio(xmllint), -1)
	page.Mean(s.Summary, "Cold query, regular sets, times faster than the release", queries, coldRatio(release))
	s.Summary.Add("Share of the store that such a query decodes, median", stat.Ratio(stat.Median(decoded), 1), page.Percent)
	return nil
}

// raceCold times q under each profile and for the peers, and returns the share that balanced decodes.
func (s *queryStudy) raceCold(q *query) (decoded float64) {
	ask := func(name string, build *lab.Lab, path string, there bool) (lab.Reply, lab.Contender) {
		if !there {
			return lab.Reply{}, nil
		}
		reply, err := build.Ask(path, q.Query)
		if s.Failed(q.agree(reply.Answer, err), q.String(), name) {
			return lab.Reply{}, nil
		}
		return reply, s.Process(printed(build, path, q.Query))
	}
	replies, runs := map[string]lab.Reply{}, map[string]lab.Contender{}
	for _, profile := range profiles {
		replies[profile], runs[profile] = ask(profile, s.Lab, s.storeOf(q.set.Set, profile), s.stored(q.set, profile))
	}
	if path, ok := s.releasedStore(q.set, balanced); ok {
		_, runs[release] = ask(release, s.release.Lab, path, true)
	}
	if s.xmllint != nil {
		if run, err := s.xmllint.Query(q.set.Set, q.Query); !s.Failed(err, q.String(), xmllint) {
			runs[xmllint] = run
		}
	}
	u := s.Contest(q.String(), runs[fast], runs[balanced], runs[release], runs[xmllint])
	q.cold[fast], q.cold[balanced], q.cold[release], q.cold[xmllint], q.cold[archive] = u[0], u[1], u[2], u[3], replies[archive].Usage
	return replies[balanced].Decoded
}

func (s *queryStudy) irregular() error {
	queries, slower := s.rightQueries(isIrregular), 0
	speedUp := coldRatio(pugixml)
	t := page.NewTable("Query", "xcask", pugixml, "pugixml / xcask", "Memory", "Memory, pugixml")
	for _, q := range queries {
		var parse lab.Contender
		var total float64
		if s.pugixml != nil {
			if run, err := s.pugixml.Process(q.set.Set, q.Query, pugixmlTimeout, &total); !s.Failed(err, q.String(), pugixml) {
				parse = run
			}
		}
		u := s.Contest(q.String(), s.Process(printed(s.Lab, s.storeOf(q.set.Set, balanced), q.Query)), parse)
		cell := u[1].Cell()
		if u[1].Time > 0 && q.CheckTotal(total) != nil {
			u[1], cell = lab.Usage{}, "other result"
		}
		if q.cold[balanced], q.cold[pugixml] = u[0], u[1]; speedUp(q) < 1 || u[0].TimedOut {
			slower++
		}
		t.Row(q.String(), u[0].Cell(), cell, page.Figure(speedUp(q)), page.MB(u[0].Memory), page.MB(u[1].Memory))
	}
	s.Page.Heading("Cold queries on the irregular sets")
	s.Page.Text(fmt.Sprintf("Whole processes that print markup, or CSV for a table, to the null device. xcask has the `balanced` store. "+
		"pugixml parses one file at a time and answers on it, on one core, and is stopped after %g s (xcask after %g s). "+
		"It has no namespaces, so it gets the documents' own prefixes, and it has no time where its number of results is not the listed one. "+
		"Where a ratio is below 1, pugixml wins.", pugixmlTimeout.Seconds(), queryTimeout.Seconds()))
	s.Page.Add(t)
	page.Mean(s.Summary, "Cold query, irregular sets, times faster than pugixml parsing and answering", queries, speedUp)
	page.Extreme(s.Summary, "The same, at worst", queries, speedUp, -1)
	if s.pugixml != nil && len(queries) > 0 {
		s.Summary.Add("Such queries on which pugixml wins", float64(slower), page.Whole)
	}
	page.Extreme(s.Summary, "Most memory of such a query, in MB", queries, func(q *query) float64 { return stat.Ratio(q.cold[balanced].Memory, 1e6) }, 1)
	return nil
}
