package compare

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

func (c *comparison) loads() error {
	overXmllint := func(profile string) func(*dataSet) float64 {
		return func(set *dataSet) float64 { return stat.Ratio(set.load[profile].Time, set.load[xmllint].Time) }
	}
	t := page.NewTable("Data", xmllint, fast, balanced, archive, "fast / xmllint", "balanced / xmllint", "Memory, balanced")
	for _, set := range c.sets {
		var parse lab.Contender
		if c.xmllint != nil {
			parse = c.xmllint.Parse(set.Set)
		}
		path := c.Path("load.xcask")
		u, err := lab.Race(c.Reps, parse, c.Load(path, set.Set, "--profile", fast), c.Load(path, set.Set, "--profile", balanced))
		if err != nil {
			return err
		}
		set.load[xmllint], set.load[fast], set.load[balanced] = u[0], u[1], u[2]
		t.Row(set.Name, page.Time(u[0].Time), page.Time(u[1].Time), page.Time(u[2].Time), page.Time(set.load[archive].Time),
			page.Figure(overXmllint(fast)(set)), page.Figure(overXmllint(balanced)(set)), page.MB(u[2].Memory))
	}
	c.Page.Heading("Load")
	c.Page.Text("`xcask load` into a new store as a whole process, planning and commit included, against `xmllint --stream --noout`, " +
		"which only parses. xcask uses all cores, xmllint one. `archive` is timed once.")
	c.Page.Add(t)

	largest := slices.SortedFunc(slices.Values(c.sets), func(a, b *dataSet) int { return cmp.Compare(b.Bytes, a.Bytes) })
	largest = largest[:min(3, len(largest))]
	c.Targets.AtMost("Load time over `xmllint --stream`, three largest sets, `fast`", mean(largest, overXmllint(fast)), 1.2, page.Figure)
	c.Targets.AtMost("Load time over `xmllint --stream`, three largest sets, `balanced`", mean(largest, overXmllint(balanced)), 3, page.Figure)
	return nil
}

func (c *comparison) gets() error {
	var ratios []float64
	t := page.NewTable("Data", "Command", "xz -d", "xcask", "xcask / xz")
	for _, set := range c.sets {
		path := c.storeOf(set.Set, balanced)
		verb, get := "get", c.Process(c.Xcask("get", path, filepath.Base(set.Path)))
		if len(set.Files) > 1 {
			verb, get = "export", func() (lab.Usage, error) { return c.WriteBack(path, set.Set) }
		}
		var decompress lab.Contender
		if c.compressors[xz] != nil {
			file, err := c.compressors[xz].Compress(set.Set)
			if err != nil {
				return err
			}
			decompress = c.Process(lab.Command{Args: []string{"xz", "-d", "-c", file}})
		}
		u, err := lab.Race(c.Reps, decompress, get)
		if err != nil {
			return err
		}
		ratio := stat.Ratio(u[1].Time, u[0].Time)
		if set.decompress = u[0].Time; verb == "get" {
			ratios = append(ratios, ratio)
		}
		t.Row(set.Name, page.Code(verb), page.Time(u[0].Time), page.Time(u[1].Time), page.Figure(ratio))
	}
	c.Page.Heading("Getting documents back")
	c.Page.Text("Whole processes that write to the null device, from the `balanced` store. " +
		"A collection is exported to files instead, which xz does not do, so it is left out of the mean.")
	c.Page.Add(t)
	c.Targets.AtMost("Time of `get` over `xz -d`, `balanced`", stat.GeoMean(ratios), 1, page.Figure)
	return nil
}
