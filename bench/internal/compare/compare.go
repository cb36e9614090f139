// Package compare runs xcask beside its release and other tools.
package compare

import (
	"slices"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

// The competitors, by the names in the tables. A profile's name stands for xcask.
const (
	fast     = string(store.Fast)
	balanced = string(store.Balanced)
	archive  = string(store.Archive)
	release  = "release"
	xz       = "xz -9"
	zstd     = "zstd -19"
	ppmd     = "PPMd"
	xmllint  = "xmllint"
	pugixml  = "pugixml"
	baseX    = "BaseX"
)

var profiles = []string{fast, balanced, archive}

const dataNote = "The data comes from Debian's packages: six regular sets, mostly records of one shape, and five irregular ones " +
	"(kjv.xml, haarcascades, gnome-help, monodoc, papirus) of prose, numbers in text and many small files. " +
	"Figures above are geometric means, unless they say otherwise. The stores have no workload, and files are in the page cache. "

type comparison struct {
	*lab.Lab
	sets    []*dataSet
	release *peer.Xcask   // nil if missing
	xmllint *peer.Xmllint // nil if missing
}

// A dataSet has what was measured on it, by competitor.
type dataSet struct {
	corpus.Set
	size map[string]int64
	load map[string]lab.Usage
}

func newDataSet(set corpus.Set) *dataSet {
	return &dataSet{Set: set, size: map[string]int64{}, load: map[string]lab.Usage{}}
}

func (d *dataSet) String() string { return d.Name }

func open(l *lab.Lab) (*comparison, error) {
	sets, err := lab.Fetch(l.Context, l.Cache, l.Data...)
	if err != nil {
		return nil, err
	}
	c := &comparison{Lab: l}
	for _, set := range sets {
		c.sets = append(c.sets, newDataSet(set))
	}
	c.release, err = peer.Release(l)
	peer.Skip(l, "the release", err)
	c.xmllint, err = peer.FindXmllint(l)
	peer.Skip(l, xmllint, err)
	return c, nil
}

func (c *comparison) close() {
	if c.release != nil {
		_ = c.release.Close() // every answer has been read by now
	}
}

func (c *comparison) storeOf(set corpus.Set, profile string) string {
	return c.Path(set.Name + "." + profile + ".xcask")
}

// loader returns a contender that makes the set's store of a profile anew.
func (c *comparison) loader(set *dataSet, profile string) lab.Contender {
	path := c.storeOf(set.Set, profile)
	return func() (u lab.Usage, err error) {
		if u, err = c.Load(path, set.Set, "--profile", profile)(); err == nil {
			set.size[profile], err = lab.FileSize(path)
		}
		return u, err
	}
}

// stored makes the set's store of a profile, unless that has been tried, and reports whether it is there.
func (c *comparison) stored(set *dataSet, profile string) bool {
	if _, tried := set.load[profile]; !tried {
		u, err := c.loader(set, profile)()
		set.load[profile] = u
		c.Failed(err, set.Name, profile)
	}
	return set.size[profile] > 0
}

// releasedStore returns the release's store of a set, and whether there is one.
func (c *comparison) releasedStore(set *dataSet, profile string) (string, bool) {
	if c.release == nil {
		return "", false
	}
	path, err := c.release.KeptStore(set.Set, profile)
	return path, !c.Failed(err, set.Name, release)
}

func only[E any](items []E, keep func(E) bool) []E {
	return slices.DeleteFunc(slices.Clone(items), func(item E) bool { return !keep(item) })
}

func isRegular(set *dataSet) bool   { return set.Regular }
func isIrregular(set *dataSet) bool { return !set.Regular }

func timeRatio(a, b lab.Usage) float64 { return stat.Ratio(a.Time, b.Time) }
