package planning

import (
	"fmt"
	"slices"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

// selective has two queries on the dictionary that share no container of values.
var selective = [2]corpus.Query{
	{XPath: "/kanjidic2/character[literal='猫']/misc/stroke_count"},
	{XPath: "/kanjidic2/character[codepoint/cp_value='72ac']/radical/rad_value"},
}

// A stage is the dictionary's store at one point of the replan experiment.
type stage struct {
	size    int64
	usage   []lab.Usage // of each selective query
	answers []corpus.Answer
}

func (s *study) replan() error {
	set, err := s.Dictionary()
	if err != nil {
		return err
	}
	path := s.Path("replan.xcask")
	var stages [3]stage
	t := page.NewTable("Workload", "Size", "Time of A", "Time of B")
	for i, commands := range [][][]string{
		{{"load", path, set.Path, "--profile", "archive"}},
		{{"workload", "add", path, selective[0].XPath}, {"replan", path}},
		{{"workload", "clear", path}, {"workload", "add", path, selective[1].XPath}, {"replan", path}},
	} {
		if err := s.Do(commands...); err != nil {
			return err
		}
		if stages[i], err = s.measureStage(path, set); err != nil {
			return err
		}
		if !slices.Equal(stages[i].answers, stages[0].answers) {
			return fmt.Errorf("an answer changed after %q", commands)
		}
		t.Row([]string{"none", "A", "B in place of A"}[i], page.Bytes(stages[i].size), page.Time(stages[i].usage[0].Time), page.Time(stages[i].usage[1].Time))
	}
	s.Page.Heading("Replanning an archive")
	s.Page.Text(fmt.Sprintf("%s is loaded with `--profile archive`, and `xcask replan` follows each change of the workload. "+
		"Times are of whole `xcask query` processes. After each step, these and the data set's own queries gave the same answers, and `get` the original bytes."+
		"\n\n- A is %s\n- B is %s", set.Name, page.Code(selective[0].XPath), page.Code(selective[1].XPath)))
	s.Page.Add(t)
	for i, what := range []string{"a query is added to the workload", "another replaces it"} {
		before, after := stages[0], stages[i+1]
		s.Targets.AtLeast("`archive`: times faster when "+what, stat.Ratio(before.usage[i].Time, after.usage[i].Time), 5, page.Figure)
		s.Targets.AtMost("The file's growth for that", stat.Ratio(after.size, before.size)-1, 0.25, page.Percent)
	}
	return nil
}

func (s *study) measureStage(path string, set corpus.Set) (st stage, err error) {
	if _, err := s.WriteBack(path, set); err != nil {
		return st, err
	}
	for _, q := range slices.Concat(selective[:], set.Queries) {
		reply, err := s.Ask(path, q)
		if err != nil {
			return st, err
		}
		st.answers = append(st.answers, reply.Answer)
	}
	if st.size, err = lab.FileSize(path); err != nil {
		return st, err
	}
	st.usage, err = lab.Race(s.Reps, s.Process(s.Query(path, selective[0])), s.Process(s.Query(path, selective[1])))
	return st, err
}

func (s *study) together() error {
	t := page.NewTable("Data", "Profile", "Plan", "Size", "Subsets read", "Bytes decoded", "Workload time")
	ratios := map[store.Profile][]float64{}
	for _, set := range s.sets {
		i := slices.IndexFunc(set.Queries, func(q corpus.Query) bool { return q.Kind == "conjunction" || q.Kind == "join" })
		if i < 0 {
			continue
		}
		for _, profile := range []store.Profile{store.Balanced, store.Archive} {
			ratio, err := s.togetherRows(t, set, profile, set.Queries[i])
			if err != nil {
				return err
			}
			ratios[profile] = append(ratios[profile], ratio)
		}
	}
	s.Page.Heading("Containers that are read together")
	s.Page.Text("The workload is the data set's conjunction or join alone, which tests two containers and prints a third or compares it. " +
		"The planner does not know how many nodes match, and cuts what is printed into small blocks, which does not pay where matches are many and scattered.")
	s.Page.Add(t)
	for _, profile := range lab.Profiles {
		if all, ok := ratios[profile]; ok {
			measure := fmt.Sprintf("`%s`: time of a query on several containers, planned for over not", profile)
			s.Targets.Below(measure+", geometric mean", stat.GeoMean(all), 1, page.Figure)
			s.Targets.Below(measure+", at worst", slices.Max(all), 1, page.Figure)
		}
	}
	return nil
}

// togetherRows returns the query's time when it is planned for, over that when it is not.
func (s *study) togetherRows(t *page.Table, set corpus.Set, profile store.Profile, q corpus.Query) (float64, error) {
	without, err := s.load(set, defaults(profile))
	if err != nil {
		return 0, err
	}
	with, err := s.load(set, defaults(profile, q))
	if err != nil {
		return 0, err
	}
	queries := []corpus.Query{q}
	u, err := lab.Race(s.Reps, s.workload(without.path, queries, false), s.workload(with.path, queries, false))
	if err != nil {
		return 0, err
	}
	labels := []string{"without a workload", "for the workload, differs"}
	if lab.Layout(with.plan) == lab.Layout(without.plan) {
		labels[1] = "for the workload, the same"
	}
	for i, r := range []*result{without, with} {
		err := lab.Read(r.path, func(db *store.Store) error {
			_, stats, err := s.runQuery(db, q)
			t.Row(set.Name, string(profile), labels[i], page.Bytes(r.stats.FileBytes),
				fmt.Sprintf("%d of %d", stats.SubsetsRead, stats.SubsetsTotal), page.Bytes(stats.BytesDecoded), page.Time(u[i].Time))
			return err
		})
		if err != nil {
			return 0, err
		}
	}
	return stat.Ratio(u[1].Time, u[0].Time), nil
}
