package store

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/skipindex"
	"github.com/xcask/xcask/store/internal/volume"
)

var (
	firstSeed = flag.Uint64("seed", 0, "first seed of the random tests")
	seedScale = flag.Uint64("scale", 1, "multiplies the number of seeds of the random tests")
)

// background also serves clean-ups, for which a test's own context has ended.
var background = context.Background()

// eachSeed runs a random test, a quarter as often under -short.
func eachSeed(t *testing.T, seeds uint64, test func(*testing.T, *rand.Rand)) {
	if seeds *= *seedScale; testing.Short() {
		seeds = (seeds + 3) / 4
	}
	for seed := *firstSeed; seed < *firstSeed+seeds; seed++ {
		if !t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 0))) }) {
			return
		}
	}
}

// docs maps names to the text of documents.
type docs map[string]string

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// must is for calls whose failure is not what a test is about.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func wantError(t *testing.T, got, want error, text string) {
	t.Helper()
	if !errors.Is(got, want) || !strings.Contains(got.Error(), text) {
		t.Errorf("got error %v, want %v with %q", got, want, text)
	}
}

func newPath(t testing.TB) string { return filepath.Join(t.TempDir(), "test.xcask") }

// openAt opens a store that is verified, if it is still open, when the test ends.
func openAt(t testing.TB, path string, o *Options) *Store {
	t.Helper()
	s, err := Open(path, o)
	check(t, err)
	t.Cleanup(func() {
		s.options.Progress = nil
		if err := s.Verify(background); err != nil && !errors.Is(err, ErrClosed) {
			t.Error(err)
		}
		check(t, s.Close())
	})
	return s
}

func storeOf(t testing.TB, o *Options, d docs) *Store {
	t.Helper()
	s := openAt(t, newPath(t), o)
	must(s.Load(background, nil, d.fill))
	return s
}

func (d docs) fill(b *Batch) error {
	for _, name := range slices.Sorted(maps.Keys(d)) {
		if err := b.Put(name, strings.NewReader(d[name])); err != nil {
			return err
		}
	}
	return nil
}

func put(t testing.TB, s *Store, name, text string) {
	t.Helper()
	check(t, s.Put(background, name, strings.NewReader(text)))
}

func contents(s *Store) (docs, error) {
	list, err := s.List(background)
	d := docs{}
	for i := 0; i < len(list) && err == nil; i++ {
		var text strings.Builder
		err = s.Get(background, list[i].Name, &text)
		d[list[i].Name] = text.String()
	}
	return d, err
}

func wantContents(t testing.TB, s *Store, want docs) {
	t.Helper()
	got, err := contents(s)
	check(t, err)
	if !maps.Equal(got, want) {
		t.Fatalf("the store has\n%.200q\nwant\n%.200q", got, want)
	}
}

// describe spells out each result, up to the first error.
func describe(items iter.Seq2[Item, error], spell func(Item) (string, error)) (results []string, _ error) {
	for item, err := range items {
		var text string
		if err == nil {
			text, err = spell(item)
		}
		if err != nil {
			return results, err
		}
		results = append(results, text)
	}
	return results, nil
}

func inFull(item Item) (string, error) {
	text, err := item.Text()
	xml, xmlErr := item.XML()
	return fmt.Sprintf("%s %s %s %q %s", item.Document(), item.Kind(), item.Name(), text, xml), errors.Join(err, xmlErr)
}

func wantTexts(t *testing.T, items iter.Seq2[Item, error], want ...string) {
	t.Helper()
	if got, err := describe(items, Item.Text); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func simple() QueryOption { return func(o *queryOptions) { o.Simple = true } }

func fileSize(t testing.TB, s *Store) int64 {
	t.Helper()
	info, err := os.Stat(s.file.Path())
	check(t, err)
	return info.Size()
}

// randomPlans has a store cut segments, group containers, and pick codecs and indexes at random.
func randomPlans(r *rand.Rand) *Options {
	// The slow codecs are slow to start, so they are left to the codec tests.
	codecs := []codec.ID{codec.Raw, codec.Raw, codec.ZstdFast, codec.ZstdBest}
	layout := func(plan *manifest.Plan) volume.Layout {
		subsets := make([]manifest.Subset, 1+r.IntN(6))
		for i := range subsets {
			subsets[i] = plan.Add(manifest.Subset{
				Codec: codecs[r.IntN(len(codecs))], BlockSize: 1 << r.IntN(14), Filters: r.IntN(2) == 0,
				Dictionary: r.IntN(2) << 16, Table: r.IntN(2) == 0, Records: r.IntN(2) == 0,
			})
		}
		plan.Tuning.Indexes = nil
		return func(s *structure.Summary, containers []*column.List) ([]volume.Group, error) {
			if len(plan.Tuning.Indexes) < 3 {
				plan.Tuning.Indexes = append(plan.Tuning.Indexes, randomIndex(r, s))
			}
			groups := make([]volume.Group, len(subsets))
			for i, subset := range subsets {
				groups[i] = volume.Group{Subset: subset, Filtered: map[structure.PathID]bool{}}
			}
			for _, p := range r.Perm(len(containers)) {
				if g := &groups[r.IntN(len(groups))]; containers[p] != nil {
					g.Paths, g.Filtered[structure.PathID(p)] = append(g.Paths, structure.PathID(p)), g.Filters
				}
			}
			return slices.DeleteFunc(groups, func(g volume.Group) bool { return len(g.Paths) == 0 }), nil
		}
	}
	return &Options{CacheSize: 1 << (12 + 4*r.IntN(4)), tuning: tuning{segmentSize: 1 << (9 + 2*r.IntN(6)), layout: layout}}
}

func randomIndex(r *rand.Rand, s *structure.Summary) manifest.Index {
	var paths []structure.PathID
	for p := range s.Paths {
		if r.IntN(4) > 0 {
			paths = append(paths, structure.PathID(p))
		}
	}
	settings := skipindex.Settings{Gram: r.IntN(4), Sparsity: []float64{1, 4, 1000}[r.IntN(3)]}
	return manifest.Index{Settings: settings, Targets: volume.Targets(s, paths)}
}

// catalog returns a document of n records with a key, a number and prose.
func catalog(n int) string {
	r := rand.New(rand.NewPCG(uint64(n), 0))
	words := strings.Fields("river stone lantern winter harbour quiet copper meadow signal orchard ember violet")
	var out strings.Builder
	out.WriteString("<catalog>\n")
	for i := range n {
		fmt.Fprintf(&out, "  <book id=\"b%d\"><isbn>%013d</isbn><price>%d</price><blurb>", i, r.Int64N(1e13), r.IntN(100))
		for range 5 + r.IntN(20) {
			fmt.Fprintf(&out, "%s%d ", words[r.IntN(len(words))], r.IntN(9))
		}
		out.WriteString("</blurb></book>\n")
	}
	return out.String() + "</catalog>\n"
}
