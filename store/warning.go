package store

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// Warning says why the answer of a query may mislead although it follows XPath 1.0,
// and names the way out: the query compares text by order, or computes with values
// such as 5.0E-1 or dates, all of which are NaN there. Otherwise Warning returns "".
//
// Call it just after the query, whose decoded blocks it looks at.
func (s *Store) Warning(ctx context.Context, xpath string, options ...QueryOption) (string, error) {
	o := collectOptions(options)
	program, err := o.compile(xpath)
	if err != nil {
		return "", exported(err)
	}
	if text, found := program.TextInOrder(); found {
		return fmt.Sprintf("XPath 1.0 has < and > only for numbers and takes %q for NaN, so that comparison never holds; %s",
			text, wayOut(text, remedy.UseXQuery+" compares it as text")), nil
	}
	containers := program.ReadAsNumbers()
	if containers == nil {
		return "", nil
	}
	return read(ctx, s, func(snap *snapshot) (_ string, err error) {
		defer fault.Catch(&err)
		choices, err := snap.choose(o.patterns)
		if err != nil {
			return "", err
		}
		for _, c := range choices {
			source, err := snap.volumes[c.volume].NewSource(ctx, nil)
			if err != nil {
				return "", err
			}
			format1 := slices.ContainsFunc(snap.manifest.Volumes[c.volume].Segments, func(s manifest.Segment) bool { return s.Format < 2 })
			for _, p := range containers(source.Summary()) {
				if value, found := misreadIn(source, p, c.docs, format1); found {
					return fmt.Sprintf("XPath 1.0 takes values such as %q in %s for NaN, which spoils sums and fails comparisons; %s",
						value, source.Summary().Name(p), wayOut(value, remedy.UseXQuery+" compares them as text, with a value in quotes")), nil
				}
			}
		}
		return "", nil
	})
}

func wayOut(value, forText string) string {
	if column.IsMisread(value) && !strings.Contains(value, ":") && strings.ContainsAny(value, "+eE") {
		return remedy.UseXQuery + " reads such numbers"
	}
	return forText
}

// misreadIn looks for such a value in some documents.
func misreadIn(source *volume.Source, p structure.PathID, docs []int32, format1 bool) (string, bool) {
	paths := source.Summary().Paths
	var firstBelow func(p structure.PathID, doc int32) int32
	firstBelow = func(p structure.PathID, doc int32) int32 {
		if p == structure.Root {
			return doc
		}
		return source.FirstChild(p, firstBelow(paths[p].Parent, doc))
	}
	at, value, found := source.FindMisread(p, 0, format1)
	if !found || len(docs) == int(paths[structure.Root].Count) {
		return value, found
	}
	for _, doc := range slices.Sorted(slices.Values(docs)) {
		if from := firstBelow(p, doc); at < from {
			at, value, found = source.FindMisread(p, from, format1)
		}
		if !found || at < firstBelow(p, doc+1) {
			return value, found
		}
	}
	return "", false
}
