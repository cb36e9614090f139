package compare

import (
	"fmt"
	"slices"
	"time"

	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

// plot draws each competitor that was timed.
func (c *comparison) plot() {
	size := func(name string) float64 { return mean(c.sets, func(set *dataSet) int64 { return set.size[name] }) }
	cold := func(name string) float64 {
		return mean(c.queries, func(q *query) time.Duration { return q.cold[name] })
	}
	warm := func(name, label string) page.Point {
		times := stat.Each(c.queries, func(q *query) time.Duration { return q.warm[name] })
		if times = slices.DeleteFunc(times, func(d time.Duration) bool { return d == 0 }); len(times) < len(c.queries) {
			label += fmt.Sprintf(" (%d queries)", len(times))
		}
		return page.Point{Label: label, X: size(name), Y: stat.GeoMean(times), Highlight: name == balanced, Hollow: true}
	}
	var unpackedFirst []time.Duration
	for _, set := range c.sets {
		for _, q := range set.queries {
			if set.decompress > 0 && q.cold[xmllint] > 0 {
				unpackedFirst = append(unpackedFirst, set.decompress+q.cold[xmllint])
			}
		}
	}
	var points []page.Point
	for _, profile := range profiles {
		points = append(points, page.Point{Label: "xcask " + profile, X: size(profile), Y: cold(profile), Highlight: true})
	}
	points = append(points,
		warm(balanced, "xcask balanced, warm"),
		page.Point{Label: xmllint, X: mean(c.sets, func(set *dataSet) int64 { return set.Bytes }), Y: cold(xmllint)},
		page.Point{Label: "xz -d plus xmllint", X: size(xz), Y: stat.GeoMean(unpackedFirst)})
	for _, name := range []string{pugixml, baseX, xmlquery} {
		points = append(points, warm(name, name))
	}
	if !slices.ContainsFunc(points, func(p page.Point) bool { return p.Y > 0 }) {
		return
	}
	c.Plot = page.Plot{
		Title:  "File size against query time",
		Legend: "Filled: cold, as a whole process. Hollow: warm, in process. Down and left is better.",
		XTitle: fmt.Sprintf("Size on disk (geometric mean of %d data sets)", len(c.sets)),
		YTitle: fmt.Sprintf("Query time (geometric mean of %d queries)", len(c.queries)),
		XTick:  func(bytes float64) string { return fmt.Sprintf("%g MB", bytes/1e6) },
		YTick:  func(ns float64) string { return time.Duration(ns).String() },
		Points: points,
	}.SVG()
}
