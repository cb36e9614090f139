package store

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xcask/xcask/query/xpathtest"
)

func TestRandomOperationsMatchAMap(t *testing.T) {
	eachSeed(t, 8, func(t *testing.T, r *rand.Rand) {
		path, model := newPath(t), docs{}
		options := &Options{
			Notify: func(m string) {
				if strings.Contains(m, "could not tidy") {
					t.Error(m)
				}
			},
			tuning: tuning{segmentSize: 1 << (11 + 3*r.IntN(3))},
		}
		s := openAt(t, path, options)
		for range 50 {
			switch op := r.IntN(12); {
			case op < 6:
				d := randomDocs(r, 1+op%2*4, 1500)
				must(s.Load(background, nil, d.fill))
				maps.Copy(model, d)
			case op < 8 && len(model) > 0:
				name := slices.Sorted(maps.Keys(model))[r.IntN(len(model))]
				check(t, s.Delete(background, name))
				delete(model, name)
			case op == 8:
				check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: xpathtest.StandardExpr(r), Weight: r.Float64()}, {XPath: "//a[@k = 1]"}}))
			case op == 9:
				p := Planning{Profile: []Profile{"", Fast, Balanced, Archive}[r.IntN(4)], Search: []Search{"", "", Greedy, Single}[r.IntN(4)]}
				must(s.Replan(background, &ReplanOptions{Planning: p}))
			case op == 10:
				check(t, s.Compact(background))
			default:
				check(t, s.Close())
				s = openAt(t, path, options)
			}
			wantContents(t, s, model)
		}
		plain := storeOf(t, nil, model)
		for _, xpath := range []string{"//node() | //@*", "//a[@k = 1]", "count(collection()//b)"} {
			if got, want := answer(t, s, xpath), answer(t, plain, xpath, simple()); !slices.Equal(got, want) {
				t.Errorf("%s\n got %q\nwant %q", xpath, got, want)
			}
		}
		if got, want := pathCounts(s), pathCounts(plain); !maps.Equal(got, want) {
			t.Errorf("got the paths %v, want %v", got, want)
		}
	})
}

func pathCounts(s *Store) map[string]int64 {
	counts := map[string]int64{}
	for _, p := range must(s.Paths(background, 0)) {
		counts[p.Path] += p.Count
	}
	return counts
}

func TestConcurrentQueriesSeeOneSnapshot(t *testing.T) {
	version := func(n int) docs {
		text := "<r>" + strings.Repeat(fmt.Sprintf("<v>%d</v>", n), 300) + "</r>"
		return docs{"a": text, "b": text}
	}
	s := storeOf(t, &Options{CacheSize: 4 << 10, tuning: tuning{segmentSize: 2 << 10}}, version(0))
	var readers sync.WaitGroup
	done := make(chan struct{})
	for range 4 {
		readers.Go(func() {
			for stop := false; !stop; {
				got, err := describe(s.Query(background, "//v"), Item.Text)
				if err != nil || len(got) != 600 || len(slices.Compact(got)) != 1 {
					t.Errorf("got %d results, %v, that are not of one version", len(got), err)
					return
				}
				select {
				case <-done:
					stop = true
				default:
				}
			}
		})
	}
	var writers sync.WaitGroup
	for w := range 2 {
		writers.Go(func() {
			for n := range 8 {
				must(s.Load(background, nil, version(2*n+w).fill))
				must(s.Replan(background, &ReplanOptions{Planning: Planning{Search: []Search{Single, PerPath}[n%2]}}))
				if err := s.Compact(background); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	close(done)
	readers.Wait()
}
