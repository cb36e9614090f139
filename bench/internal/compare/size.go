package compare

import (
	"io"

	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

func sizeRatio(a, b string) func(*dataSet) float64 {
	return func(set *dataSet) float64 { return stat.Ratio(set.size[a], set.size[b]) }
}

// sizeTable runs the compressors, and lists their sizes beside those of the stores.
func (c *comparison) sizeTable(sets []*dataSet) (err error) {
	t := page.NewTable("Data", "XML", xz, zstd, ppmd, fast, balanced, archive, "balanced / xz", "archive / xz", "archive / PPMd")
	for _, set := range sets {
		row := []string{set.Name, page.Bytes(set.Bytes)}
		for _, name := range []string{xz, zstd, ppmd} {
			if set.size[name], err = c.compressors[name].Size(set.Set); err != nil {
				return err
			}
			row = append(row, page.Bytes(set.size[name]))
		}
		for _, profile := range profiles {
			row = append(row, page.Bytes(set.size[profile]))
		}
		t.Row(append(row, page.Figure(sizeRatio(balanced, xz)(set)), page.Figure(sizeRatio(archive, xz)(set)),
			page.Figure(sizeRatio(archive, ppmd)(set)))...)
	}
	c.Page.Add(t)
	return nil
}

func (c *comparison) sizes() error {
	c.Page.Heading("Size")
	c.Page.Text("Bytes of the whole file. The compressors get a collection as one stream, without the documents' names. " +
		"PPMd is `7zz a -m0=PPMd -mx=9`. Where a ratio is above 1, the peer wins.")
	if err := c.sizeTable(c.sets); err != nil {
		return err
	}
	c.Targets.AtMost("Size over `xz -9`, `balanced`", mean(c.sets, sizeRatio(balanced, xz)), 0.92, page.Figure)
	c.Targets.AtMost("Size over `xz -9`, `archive`", mean(c.sets, sizeRatio(archive, xz)), 0.70, page.Figure)
	c.Targets.Below("Size over PPMd, `archive`", mean(c.sets, sizeRatio(archive, ppmd)), 1, page.Figure)
	return nil
}

func (c *comparison) small() error {
	var sets []*dataSet
	for _, kind := range generate.LookAlikes {
		set, err := c.Generate(kind.Name+".xml", func(w io.Writer) error { return kind.Write(w, 1_500_000, c.Seed) })
		if err != nil {
			return err
		}
		d := &dataSet{Set: set, size: map[string]int64{}, load: map[string]lab.Usage{}}
		for _, profile := range profiles {
			if err := c.makeStore(d, profile); err != nil {
				return err
			}
		}
		sets = append(sets, d)
	}
	c.Page.Heading("Small documents")
	c.Page.Text("These documents are synthetic: `go run ./bench generate -kind NAME` makes them in the style of the real thing, " +
		"from made-up words. Real ones may compress differently.")
	if err := c.sizeTable(sets); err != nil {
		return err
	}
	c.Targets.AtMost("Synthetic 1.5 MB documents over `xz -9`, `balanced`", mean(sets, sizeRatio(balanced, xz)), 1.10, page.Figure)
	c.Targets.AtMost("Synthetic 1.5 MB documents over `xz -9`, `archive`", mean(sets, sizeRatio(archive, xz)), 0.85, page.Figure)

	empty := c.Path("empty.xcask")
	if err := lab.Write(empty, func(*store.Store) error { return nil }); err != nil {
		return err
	}
	size, err := lab.FileSize(empty)
	c.Targets.AtMost("Bytes of an empty store", float64(size), 16<<10, page.Figure)
	return err
}
