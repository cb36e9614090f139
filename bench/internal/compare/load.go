package compare

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
)

// mostFiles is as many as xmllint gets on one command line.
const mostFiles = 1000

func loadRatio(a, b string) func(*dataSet) float64 {
	return func(set *dataSet) float64 { return timeRatio(set.load[a], set.load[b]) }
}

func (s sizeStudy) loads() error {
	t := page.NewTable("Data", xmllint, fast, balanced, archive, release, "fast / xmllint", "balanced / release", "Memory, balanced", "Memory, release")
	for _, set := range s.sets {
		var parse, old lab.Contender
		if s.xmllint != nil && len(set.Files) <= mostFiles {
			parse = s.xmllint.Parse(set.Set)
		}
		if s.release != nil {
			old = s.release.Lab.Load(s.Path("load.xcask"), set.Set)
		}
		u := s.Contest("loading "+set.Name, parse, s.loader(set, fast), s.loader(set, balanced), old)
		set.load[xmllint], set.load[fast], set.load[balanced], set.load[release] = u[0], u[1], u[2], u[3]
		t.Row(set.Name, u[0].Cell(), u[1].Cell(), u[2].Cell(), set.load[archive].Cell(), u[3].Cell(),
			page.Figure(loadRatio(fast, xmllint)(set)), page.Figure(loadRatio(balanced, release)(set)), page.MB(u[2].Memory), page.MB(u[3].Memory))
	}
	s.Page.Heading("Load")
	s.Page.Text(fmt.Sprintf("`xcask load` into a new store as a whole process, planning and commit included, against the release under `balanced`, "+
		"and `xmllint --stream --noout`, which only parses and gets the sets of up to %s files. xcask uses all cores, xmllint one. `archive` is timed once.",
		page.Count(mostFiles)))
	s.Page.Add(t)

	largest := only(s.sets, isRegular)
	slices.SortFunc(largest, func(a, b *dataSet) int { return cmp.Compare(b.Bytes, a.Bytes) })
	for _, profile := range []string{fast, balanced} {
		page.Mean(s.Summary, "Load time over `xmllint --stream`, three largest regular sets, `"+profile+"`", largest[:min(3, len(largest))], loadRatio(profile, xmllint))
	}
	page.Mean(s.Summary, "Load time over the release's, `balanced`", s.sets, loadRatio(balanced, release))
	page.Extreme(s.Summary, "The same, at worst", s.sets, loadRatio(balanced, release), 1)
	return nil
}

func (s sizeStudy) gets() error {
	var ratios []float64
	t := page.NewTable("Data", "xz -d", "get", "get / xz")
	for _, set := range s.sets {
		if len(set.Files) > 1 || s.compressors[xz] == nil || !s.stored(set, balanced) {
			continue
		}
		file, err := s.compressors[xz].Compress(set.Set)
		if err != nil {
			return err
		}
		u := s.Contest("getting "+set.Name, s.Process(lab.Command{Args: []string{"xz", "-d", "-c", file}}),
			s.Process(s.Xcask("get", s.storeOf(set.Set, balanced), set.Name)))
		ratios = append(ratios, timeRatio(u[1], u[0]))
		t.Row(set.Name, u[0].Cell(), u[1].Cell(), page.Figure(timeRatio(u[1], u[0])))
	}
	s.Page.Heading("Getting a document back")
	s.Page.Text("Whole processes that write to the null device, from the `balanced` store, on the sets that are one document.")
	s.Page.Add(t)
	page.Mean(s.Summary, "Time of `get` over `xz -d`, `balanced`", ratios, itself)
	return nil
}

func itself(ratio float64) float64 { return ratio }

func (s sizeStudy) onePage() error {
	const pages = 3
	var ratios []float64
	t := page.NewTable("Page", "Bytes", "xcask", release, "release / xcask")
	for _, set := range only(s.sets, func(set *dataSet) bool { return set.Name == "gnome-help" }) {
		old, ok := s.releasedStore(set, archive)
		if !ok || !s.stored(set, archive) {
			continue
		}
		for i := range pages {
			one := corpus.Set{Path: set.Path, Files: set.Files[len(set.Files)*(2*i+1)/(2*pages):][:1]}
			size, err := lab.FileSize(one.Files[0])
			if err != nil {
				return err
			}
			name := one.Document(one.Files[0])
			u := s.Contest("getting "+name,
				func() (lab.Usage, error) { return s.WriteBack(s.storeOf(set.Set, archive), one) },
				func() (lab.Usage, error) { return s.release.Lab.WriteBack(old, one) })
			ratios = append(ratios, timeRatio(u[1], u[0]))
			t.Row(name, page.Bytes(size), u[0].Cell(), u[1].Cell(), page.Figure(timeRatio(u[1], u[0])))
		}
		s.Page.Heading("One page of an archive")
		s.Page.Text("`xcask get` as a whole process, from the `archive` store of gnome-help, for pages evenly spaced in the order of names. Each had its original bytes.")
		s.Page.Add(t)
	}
	page.Mean(s.Summary, "`get` of one small page, `archive`, times faster than the release", ratios, itself)
	return nil
}
