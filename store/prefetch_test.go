package store

import (
	"io"
	"runtime"
	"slices"
	"testing"
	"time"
)

const scatteredBooks = "//book[position() mod 100 = 1]"

// coldStores returns a function that opens one file anew, and so with an empty cache.
func coldStores(t *testing.T) func() *Store {
	procs := runtime.GOMAXPROCS(2)
	t.Cleanup(func() { runtime.GOMAXPROCS(procs) })
	s := storeOf(t, nil, docs{"a": catalog(8000)})
	path := s.file.Path()
	check(t, s.Close())
	return func() *Store { return openAt(t, path, readOnly()) }
}

func TestReadingOneResultPrefetchesItsBatch(t *testing.T) {
	cold := coldStores(t)
	var all QueryStats
	want := must(describe(cold().Query(background, scatteredBooks, Measure(&all)), Item.XML))

	s := cold()
	for item, err := range s.Query(background, scatteredBooks) {
		check(t, err)
		for range 2 { // the first time shows that the cache is cold
			check(t, item.WriteXML(io.Discard, ""))
		}
		for giveUp := time.Now().Add(10 * time.Second); s.cache.Len() < all.BlocksRead; time.Sleep(time.Millisecond) {
			if time.Now().After(giveUp) {
				t.Fatalf("the cache has %d blocks, want the %d of all results", s.cache.Len(), all.BlocksRead)
			}
		}
		break
	}
	for _, s := range []*Store{s, cold()} {
		if got := must(describe(s.Query(background, scatteredBooks), Item.XML)); !slices.Equal(got, want) {
			t.Errorf("got %.80q, want %.80q", got, want)
		}
	}
}

func TestMeasuredQueryDecodesOnlyWhatIsRead(t *testing.T) {
	cold := coldStores(t)
	var all, first QueryStats
	must(describe(cold().Query(background, scatteredBooks, Measure(&all)), Item.XML))
	s := cold()
	for item, err := range s.Query(background, scatteredBooks, Measure(&first)) {
		check(t, err)
		for range 2 {
			check(t, item.WriteXML(io.Discard, ""))
		}
		time.Sleep(50 * time.Millisecond) // for a prefetch to show itself
		break
	}
	if first.BlocksRead >= all.BlocksRead || s.cache.Len() != first.BlocksRead {
		t.Errorf("one result took %d blocks of %d, and the cache has %d", first.BlocksRead, all.BlocksRead, s.cache.Len())
	}
}

func TestCloseDuringAPrefetch(t *testing.T) {
	cold := coldStores(t)
	for range 10 {
		s := cold()
		for item, err := range s.Query(background, scatteredBooks) {
			check(t, err)
			must(item.Text())
			must(item.XML())
			break
		}
		check(t, s.Close())
	}
	must(describe(cold().Query(background, scatteredBooks), Item.XML))
}
