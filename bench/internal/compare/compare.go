// Package compare runs xcask beside its peers.
package compare

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

// The competitors, by the names in the tables. A profile's name stands for xcask.
const (
	fast     = string(store.Fast)
	balanced = string(store.Balanced)
	archive  = string(store.Archive)
	xz       = "xz -9"
	zstd     = "zstd -19"
	ppmd     = "PPMd"
	xmllint  = "xmllint"
	pugixml  = "pugixml"
	baseX    = "BaseX"
	xmlquery = "xmlquery"
)

var profiles = []string{fast, balanced, archive}

type comparison struct {
	*lab.Lab
	sets        []*dataSet
	queries     []*query
	compressors map[string]*peer.Compressor
	xmllint     *peer.Xmllint // nil if missing
}

// A dataSet has what was measured on it, by competitor.
type dataSet struct {
	corpus.Set
	queries    []*query
	size       map[string]int64
	load       map[string]lab.Usage
	decompress time.Duration // by xz
}

// A query has what was measured on it, by competitor.
type query struct {
	corpus.Query
	answer     corpus.Answer
	decoded    float64
	cold, warm map[string]time.Duration
}

// Run measures, and fills in the lab's page.
func Run(l *lab.Lab) error {
	c := &comparison{Lab: l, compressors: map[string]*peer.Compressor{}}
	if err := errors.Join(c.fetch(), c.findPeers()); err != nil {
		return err
	}
	l.Page.Text("Figures above are geometric means over the data sets or their queries, unless they say otherwise. " +
		"The data comes from Debian's packages, and the stores have no workload. " + l.RaceMethod() + " Files are in the page cache. " +
		"See also [the planner](benchmarks-planner.md), [scale](benchmarks-scale.md) and [faults](benchmarks-faults.md).")
	err := l.RunParts(
		lab.Part{Name: "size", Run: c.onStores(c.sizes, profiles...)},
		lab.Part{Name: "small", Run: c.small},
		lab.Part{Name: "load", Run: c.loads},
		lab.Part{Name: "get", Run: c.onStores(c.gets, balanced)},
		lab.Part{Name: "cold", Run: c.onStores(c.cold, profiles...)},
		lab.Part{Name: "warm", Run: c.onStores(c.warm, balanced)},
	)
	if err == nil {
		c.listQueries()
		c.plot()
	}
	return err
}

func (c *comparison) fetch() error {
	sets, err := lab.Fetch(c.Context, c.Cache, c.Data...)
	for _, set := range sets {
		d := &dataSet{Set: set, size: map[string]int64{}, load: map[string]lab.Usage{}}
		for _, q := range set.Queries {
			d.queries = append(d.queries, &query{Query: q, cold: map[string]time.Duration{}, warm: map[string]time.Duration{}})
		}
		c.sets, c.queries = append(c.sets, d), append(c.queries, d.queries...)
	}
	return err
}

func (c *comparison) findPeers() error {
	var errs [4]error
	c.compressors[xz], errs[0] = peer.Xz(c.Lab)
	c.compressors[zstd], errs[1] = peer.Zstd(c.Lab)
	c.compressors[ppmd], errs[2] = peer.PPMd(c.Lab)
	c.xmllint, errs[3] = peer.FindXmllint(c.Lab)
	return errors.Join(c.skip(xz, errs[0]), c.skip(zstd, errs[1]), c.skip(ppmd, errs[2]), c.skip(xmllint, errs[3]))
}

// skip turns the error of a missing peer into a message.
func (c *comparison) skip(name string, err error) error {
	if !errors.Is(err, peer.ErrMissing) {
		return err
	}
	log.Printf("skipping %s: %v", name, err)
	c.Versions = append(c.Versions, name+" skipped")
	return nil
}

func (c *comparison) storeOf(set corpus.Set, profile string) string {
	return c.Path(set.Name + "." + profile + ".xcask")
}

// onStores returns a part that first makes the stores, unless another has.
func (c *comparison) onStores(run func() error, needed ...string) func() error {
	return func() error {
		for _, set := range c.sets {
			for _, profile := range needed {
				if err := c.makeStore(set, profile); err != nil {
					return fmt.Errorf("%s, %s: %w", set.Name, profile, err)
				}
			}
		}
		return run()
	}
}

// makeStore loads a set, and checks its bytes and answers.
func (c *comparison) makeStore(set *dataSet, profile string) (err error) {
	if set.size[profile] > 0 {
		return nil
	}
	path := c.storeOf(set.Set, profile)
	if set.load[profile], err = c.Load(path, set.Set, "--profile", profile)(); err != nil {
		return err
	}
	if _, err := c.WriteBack(path, set.Set); err != nil {
		return err
	}
	for _, q := range set.queries {
		reply, err := c.Ask(path, q.Query)
		if err != nil {
			return err
		}
		if err := q.agree(reply.Answer); err != nil {
			return err
		}
		if profile == balanced {
			q.decoded = reply.Decoded
		}
	}
	set.size[profile], err = lab.FileSize(path)
	return err
}

// agree returns an error unless an answer is the listed one, and the same as the first.
func (q *query) agree(a corpus.Answer) error {
	if err := q.Check(a); err != nil {
		return err
	}
	if q.answer == (corpus.Answer{}) {
		q.answer = a
	}
	if a != q.answer {
		return fmt.Errorf("%s gives other values than in xcask's first store", q.XPath)
	}
	return nil
}

// mean returns the geometric mean of a measure.
func mean[E any, T stat.Number](items []E, measure func(E) T) float64 {
	return stat.GeoMean(stat.Each(items, measure))
}

func (c *comparison) listQueries() {
	if c.sets[0].size[balanced] == 0 {
		return
	}
	documents, checked := 0, "each profile"
	if c.sets[0].size[archive] == 0 {
		checked = "`balanced`"
	}
	for _, set := range c.sets {
		documents += len(set.Files)
	}
	c.Page.Heading("The queries")
	c.Page.Text(fmt.Sprintf("Under %s, all %d documents came back byte for byte, and each query gave the result below. "+
		"So did each peer that has a time for it: xmllint is checked by the number of nodes, the others by the nodes' string values too.", checked, documents))
	t := page.NewTable("Data", "Query", "XPath", "Result")
	for _, q := range c.queries {
		result := page.Count(q.Nodes) + " nodes"
		if q.Number != nil {
			result = page.Figure(*q.Number)
		} else if q.Nodes == 1 {
			result = "1 node"
		}
		t.Row(q.Data, q.Kind, page.Code(q.XPath), result)
	}
	c.Page.Add(t)
}
