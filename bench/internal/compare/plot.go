package compare

import (
	"fmt"
	"slices"
	"time"

	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

// plot draws each competitor that was timed on all queries of the regular sets.
func (s *queryStudy) plot() {
	sets, queries := only(s.sets, isRegular), only(s.queries, func(q *query) bool { return q.set.Regular })
	point := func(label, name string, warm bool) page.Point {
		size := stat.GeoMean(stat.Each(sets, func(set *dataSet) int64 {
			if name == xmllint {
				return set.Bytes
			}
			return set.size[name]
		}))
		took := stat.GeoMean(stat.Each(queries, func(q *query) time.Duration {
			if warm {
				return q.warm[name].Time
			}
			return q.cold[name].Time
		}))
		return page.Point{Label: label, X: size, Y: took, Highlight: slices.Contains(profiles, name), Hollow: warm}
	}
	var points []page.Point
	for _, profile := range profiles {
		points = append(points, point("xcask "+profile, profile, false))
	}
	points = append(points, point("xcask balanced, warm", balanced, true), point(xmllint, xmllint, false), point(pugixml, pugixml, true), point(baseX, baseX, true))
	if !slices.ContainsFunc(points, func(p page.Point) bool { return p.Y > 0 }) {
		return
	}
	s.Plot = page.Plot{
		Title:  "File size against query time",
		Legend: "Filled: cold, as a whole process. Hollow: warm, in process. Down and left is better.",
		XTitle: fmt.Sprintf("Size on disk (geometric mean of %d regular data sets)", len(sets)),
		YTitle: fmt.Sprintf("Query time (geometric mean of %d queries)", len(queries)),
		XTick:  func(bytes float64) string { return fmt.Sprintf("%g MB", bytes/1e6) },
		YTick:  func(ns float64) string { return time.Duration(ns).String() },
		Points: points,
	}.SVG()
}
