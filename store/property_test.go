package store

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
	"github.com/xcask/xcask/query/xpathtest"
	"github.com/xcask/xcask/store/internal/volume"
)

// randomDocs returns up to n documents, each of at most size bytes.
func randomDocs(r *rand.Rand, n, size int) docs {
	d := docs{}
	for n = 1 + r.IntN(n); len(d) < n; {
		if text := xmltest.Document(r); len(text) <= size {
			d[fmt.Sprint("d", r.IntN(20))] = string(text)
		}
	}
	return d
}

// scattered returns a store with random plans, several loads and perhaps removed documents.
func scattered(t *testing.T, r *rand.Rand, size int) (*Store, docs) {
	s, all := openAt(t, newPath(t), randomPlans(r)), docs{}
	for range 1 + r.IntN(3) {
		d := randomDocs(r, 3, size)
		must(s.Load(background, nil, d.fill))
		maps.Copy(all, d)
	}
	return s, all
}

func TestRandomDocumentsComeBack(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, r *rand.Rand) {
		s, want := scattered(t, r, 1<<20)
		wantContents(t, s, want)
		check(t, s.Compact(background))
		wantContents(t, s, want)
	})
}

// answer is the results, or that the query was refused.
func answer(t *testing.T, s *Store, xpath string, options ...QueryOption) []string {
	t.Helper()
	results, err := describe(s.Query(background, xpath, options...), inFull)
	if _, refused := errors.AsType[*QueryError](err); refused {
		return []string{"refused"}
	} else if err != nil {
		t.Fatalf("%s: %v", xpath, err)
	}
	return results
}

func TestNoPlanChangesAnAnswer(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, r *rand.Rand) {
		s, all := scattered(t, r, 600)
		plain := storeOf(t, nil, all)
		for range 60 {
			xpath, limit := xpathtest.Expr(r), Limit([]int{-1, -1, 1, 3}[r.IntN(4)])
			if got, want := answer(t, s, xpath, limit), answer(t, plain, xpath, limit, simple()); !slices.Equal(got, want) {
				t.Fatalf("%s\n got %q\nwant %q\non %q", xpath, got, want, all)
			}
		}
	})
}

func TestElementsAreWellFormedAlone(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, r *rand.Rand) {
		s, parts := storeOf(t, nil, randomDocs(r, 2, 3000)), docs{}
		const names = "descendant-or-self::*/@* | descendant-or-self::node()"
		spell := func(item Item) (string, error) { return item.Field("concat(name(), ' ', namespace-uri(), ' ', .)") }
		var want []string
		for element, err := range s.Query(background, "//*") {
			check(t, err)
			parts[fmt.Sprintf("%05d", len(parts))] = `<?xml version="1.1"?>` + must(element.XML())
			want = append(want, must(describe(element.Query(names), spell))...)
		}
		var got []string
		for element, err := range storeOf(t, nil, parts).Query(background, "/*") {
			check(t, err)
			got = append(got, must(describe(element.Query(names), spell))...)
		}
		if !slices.Equal(got, want) || len(got) == 0 {
			t.Errorf("got %q\nwant %q", got, want)
		}
	})
}

// subsetsRead runs a query on an empty cache, and reads its results.
func subsetsRead(t *testing.T, s *Store, xpath string) (subsets []int, stats QueryStats) {
	t.Helper()
	s.cache = volume.NewCache(defaultCacheSize)
	s.current = s.newSnapshot(s.current.manifest, nil)
	e, program, err := s.prepare(background, xpath, []QueryOption{Measure(&stats)})
	check(t, err)
	e.emit(e.newMerger(program).fill, func(item Item, err error) bool {
		check(t, err)
		return must(inFull(item)) != ""
	})
	e.end()
	ids, _, _ := e.meter.Read()
	for _, id := range ids {
		subsets = append(subsets, int(id))
	}
	return subsets, stats
}

func TestQueriesReadOnlyWhatExplainNames(t *testing.T) {
	eachSeed(t, 40, func(t *testing.T, r *rand.Rand) {
		s := openAt(t, newPath(t), nil)
		for range 1 + r.IntN(3) {
			must(s.Load(background, &LoadOptions{Planning: Planning{Search: PerPath}}, randomDocs(r, 3, 900).fill))
		}
		for range 60 {
			xpath := xpathtest.Expr(r)
			x, err := s.Explain(background, xpath)
			if err != nil {
				continue // a prefix that these documents lack
			}
			read, _ := subsetsRead(t, s, xpath)
			for _, id := range read {
				if !slices.ContainsFunc(x.Subsets, func(named SubsetRead) bool { return named.ID == id }) {
					subsets := must(s.Plan(background)).Subsets
					t.Fatalf("%s read %+v", xpath, subsets[slices.IndexFunc(subsets, func(s Subset) bool { return s.ID == id })].Containers)
				}
			}
		}
	})
}

func TestQueriesDecodeNoMoreBlocksThanExplainCounts(t *testing.T) {
	eachSeed(t, 20, func(t *testing.T, r *rand.Rand) {
		s, _ := scattered(t, r, 900)
		for range 40 {
			xpath := xpathtest.Expr(r)
			x, err := s.Explain(background, xpath)
			if err != nil {
				continue // a prefix that these documents lack
			}
			blocks, bytes := 0, int64(0)
			for _, subset := range x.Subsets {
				blocks, bytes = blocks+subset.Blocks, bytes+subset.DecodedBytes
			}
			if _, stats := subsetsRead(t, s, xpath); stats.BlocksRead > blocks || stats.BytesDecoded > bytes {
				t.Fatalf("%s decoded %d blocks of %d bytes, and explain has %d of %d", xpath, stats.BlocksRead, stats.BytesDecoded, blocks, bytes)
			}
		}
	})
}
