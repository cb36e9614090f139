package compare

import (
	"slices"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

func (c *comparison) cold() error {
	speedUp := func(q *query) float64 { return stat.Ratio(q.cold[xmllint], q.cold[balanced]) }
	t := page.NewTable("Data", "Query", fast, balanced, archive, xmllint, "xmllint / balanced", "Decoded", "Memory", "Memory, xmllint")
	for _, set := range c.sets {
		if c.xmllint != nil {
			if err := c.xmllint.Check(set.Set); err != nil {
				return err
			}
		}
		for _, q := range set.queries {
			u, err := c.raceCold(set, q)
			if err != nil {
				return err
			}
			q.cold[fast], q.cold[balanced], q.cold[archive], q.cold[xmllint] = u[0].Time, u[1].Time, u[2].Time, u[3].Time
			t.Row(q.Data, q.Kind, page.Time(u[0].Time), page.Time(u[1].Time), page.Time(u[2].Time), page.Time(u[3].Time),
				page.Figure(speedUp(q)), page.Percent(q.decoded), page.MB(u[1].Memory), page.MB(u[3].Memory))
		}
	}
	c.Page.Heading("Cold queries")
	c.Page.Text("`xcask query` against `xmllint --xpath` on the plain files, as whole processes that print the results as XML to the null device. " +
		"xmllint cannot bind prefixes there, so it gets `*[name()='…']` for a name in a namespace. " +
		"Decoded is the share of the store's decompressed bytes that `--stats --format json` reports; it and the memory are for `balanced`. `archive` has one round.")
	c.Page.Add(t)

	speedUps := stat.Each(c.queries, speedUp)
	c.Targets.AtLeast("Cold query, times faster than `xmllint --xpath`", stat.GeoMean(speedUps), 30, page.Figure)
	c.Targets.AtLeast("The same, for the worst query", slices.Min(speedUps), 5, page.Figure)
	c.Targets.AtMost("Share of the store that a query decodes, median",
		stat.Median(stat.Each(c.queries, func(q *query) float64 { return q.decoded })), 0.10, page.Percent)
	return nil
}

// raceCold returns the usage under each profile, and then xmllint's.
func (c *comparison) raceCold(set *dataSet, q *query) (u []lab.Usage, err error) {
	under := func(profile string) lab.Contender { return c.Process(c.Query(c.storeOf(set.Set, profile), q.Query)) }
	var plain lab.Contender
	if c.xmllint != nil {
		if plain, err = c.xmllint.Query(set.Set, q.Query); err != nil {
			return nil, err
		}
	}
	if u, err = lab.Race(c.Reps, under(fast), under(balanced), plain); err != nil {
		return nil, err
	}
	slow, err := lab.Race(1, under(archive))
	return slices.Insert(u, 2, slow...), err
}
