package compare

import (
	"fmt"
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

// slowPeersUpTo is the largest set that zstd and PPMd get. On the others they would take minutes.
const slowPeersUpTo = 30e6

type sizeStudy struct {
	*comparison
	compressors map[string]*peer.Compressor
}

// Sizes measures the files, and putting documents in and getting them out, and fills in the lab's page.
func Sizes(l *lab.Lab) error {
	c, err := open(l)
	if err != nil {
		return err
	}
	defer c.close()
	s := sizeStudy{c, map[string]*peer.Compressor{}}
	find := map[string]func(*lab.Lab) (*peer.Compressor, error){xz: peer.Xz, zstd: peer.Zstd, ppmd: peer.PPMd}
	for _, name := range []string{xz, zstd, ppmd} {
		s.compressors[name], err = find[name](l)
		peer.Skip(l, name, err)
	}
	l.Page.Text(dataNote + l.ContestMethod())
	return l.RunParts(
		lab.Part{Name: "size", Run: s.sizes},
		lab.Part{Name: "small", Run: s.small},
		lab.Part{Name: "load", Run: s.loads},
		lab.Part{Name: "get", Run: s.gets},
		lab.Part{Name: "page", Run: s.onePage},
	)
}

func sizeRatio(a, b string) func(*dataSet) float64 {
	return func(set *dataSet) float64 { return stat.Ratio(set.size[a], set.size[b]) }
}

// weigh makes the stores, one at a time since loads are timed. Side by side, it then
// runs the compressors and takes every document back. It says how many came back.
func (s sizeStudy) weigh(sets []*dataSet) string {
	var jobs []func()
	var sizes sync.Mutex
	var tried, whole atomic.Int64
	for _, set := range sets {
		for name, compressor := range s.compressors {
			if name != xz && set.Bytes > slowPeersUpTo {
				continue
			}
			jobs = append(jobs, func() {
				size, err := compressor.Size(set.Set)
				s.Failed(err, set.Name, name)
				sizes.Lock()
				defer sizes.Unlock()
				set.size[name] = size
			})
		}
		for _, profile := range profiles {
			if tried.Add(int64(len(set.Files))); !s.stored(set, profile) {
				continue
			}
			jobs = append(jobs, func() {
				if _, err := s.WriteBack(s.storeOf(set.Set, profile), set.Set); !s.Failed(err, set.Name, profile) {
					whole.Add(int64(len(set.Files)))
				}
			})
		}
	}
	var group errgroup.Group
	group.SetLimit(min(runtime.NumCPU(), 4)) // xz -9 takes 700 MB
	for i := range jobs {
		group.Go(func() error { jobs[len(jobs)-1-i](); return nil }) // the large sets first
	}
	_ = group.Wait() // the jobs note their own failures
	if whole.Load() < tried.Load() {
		return "**Not every document came back; see the failures above.**"
	}
	return fmt.Sprintf("All %s documents came back byte for byte under each profile.", page.Count(whole.Load()/int64(len(profiles))))
}

// sizeTable lists the sizes of some competitors, and then the ratios of pairs.
func sizeTable(sets []*dataSet, names []string, ratios ...[2]string) *page.Table {
	header := append([]string{"Data", "XML"}, names...)
	for _, r := range ratios {
		header = append(header, r[0]+" / "+r[1])
	}
	t := page.NewTable(header...)
	for _, set := range sets {
		row := []string{set.Name, page.Bytes(set.Bytes)}
		for _, name := range names {
			row = append(row, page.Bytes(set.size[name]))
		}
		for _, r := range ratios {
			row = append(row, page.Figure(sizeRatio(r[0], r[1])(set)))
		}
		t.Row(row...)
	}
	return t
}

func (s sizeStudy) sizes() error {
	outcome := s.weigh(s.sets)
	s.Page.Heading("Size")
	s.Page.Text("Bytes of the whole file, with parity and the documents' names. The compressors get a collection as one stream, without the names. " +
		"PPMd is `7zz a -m0=PPMd -mx=9`; it and zstd get the sets of up to " + page.MB(slowPeersUpTo) + ". Where a ratio is above 1, the peer wins. " + outcome)
	s.Page.Add(sizeTable(s.sets, []string{xz, zstd, ppmd, fast, balanced, archive},
		[2]string{fast, xz}, [2]string{balanced, xz}, [2]string{archive, xz}, [2]string{archive, ppmd}))
	for _, profile := range profiles {
		measure, ratio := "Size over `xz -9`, `"+profile+"`, ", sizeRatio(profile, xz)
		page.Mean(s.Summary, measure+"regular sets", only(s.sets, isRegular), ratio)
		page.Mean(s.Summary, measure+"irregular sets", only(s.sets, isIrregular), ratio)
		page.Extreme(s.Summary, measure+"at worst", s.sets, ratio, 1)
	}
	return nil
}

func released(profile string) string { return release + ", " + profile }

func (s sizeStudy) small() error {
	var sets []*dataSet
	for _, kind := range generate.LookAlikes {
		set, err := s.Generate(kind.Name+".xml", func(w io.Writer) error { return kind.Write(w, 1_500_000, s.Seed) })
		if err != nil {
			return err
		}
		d := newDataSet(set)
		for _, profile := range profiles {
			if s.release != nil {
				d.size[released(profile)], err = s.release.Lab.LoadedSize(s.Path("small.xcask"), set, "--profile", profile)
				s.Failed(err, set.Name, release)
			}
		}
		sets = append(sets, d)
	}
	outcome := s.weigh(sets)
	s.Page.Heading("Small documents")
	s.Page.Text("These documents are synthetic: `go run ./bench generate -kind NAME` makes them in the style of the real thing, " +
		"from made-up words. Real ones may compress differently. " + outcome)
	s.Page.Add(sizeTable(sets, []string{xz, zstd, ppmd, fast, released(fast), balanced, released(balanced), archive, released(archive)}))
	for _, profile := range profiles {
		measure := "Synthetic 1.5 MB documents, `" + profile + "`, size over "
		page.Mean(s.Summary, measure+"`xz -9`", sets, sizeRatio(profile, xz))
		page.Extreme(s.Summary, measure+"the release's at worst", sets, sizeRatio(profile, released(profile)), 1)
	}
	return s.empty()
}

func (s sizeStudy) empty() error {
	path := s.Path("empty.xcask")
	if err := lab.Write(path, func(*store.Store) error { return nil }); err != nil {
		return err
	}
	size, err := lab.FileSize(path)
	if err != nil {
		return err
	}
	s.Summary.Add("Bytes of an empty store", float64(size), page.Figure)
	if s.release != nil {
		size, err = s.release.Create(s.Path("empty-release.xcask"))
		s.Summary.Add("The same for the release", stat.Ratio(size, 1), page.Figure)
	}
	return err
}
