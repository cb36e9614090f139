package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// manuals returns pages whose paragraphs recur, in other pages and on other
// paths, or have only their phrases in common.
func manuals(r *rand.Rand, pages int) docs {
	word := func() string { return fmt.Sprintf("%x ", r.Uint32()>>r.IntN(24)) }
	phrases, notices := make([]string, 150), make([]string, 150)
	for i := range phrases {
		phrases[i] = word() + word() + word() + word() + word()
		notices[i] = fmt.Sprint(i) + " " + word() + word() + word() + word() + word() + word() + word() + word() + word()
	}
	notices[0] = strings.Repeat("0", 30) + "42" // a number, though long enough to share
	d := docs{}
	for i := range pages {
		var page strings.Builder
		fmt.Fprintf(&page, `<page id="p%d" see="%s">`, i, notices[r.IntN(len(notices))])
		for range 5 + r.IntN(10) {
			text := notices[r.IntN(len(notices))]
			if r.IntN(2) == 0 {
				text = phrases[r.IntN(len(phrases))] + word() + phrases[r.IntN(len(phrases))] + phrases[r.IntN(len(phrases))]
			}
			fmt.Fprintf(&page, "<%s>%s</%[1]s>", []string{"p", "p", "note", "tip"}[r.IntN(4)], text)
		}
		d[fmt.Sprintf("page%03d", i)] = page.String() + "</page>"
	}
	return d
}

// inOneSubset lays all containers out with the same settings.
func inOneSubset(settings manifest.Subset, segmentSize int) *Options {
	layout := func(plan *manifest.Plan) volume.Layout {
		subset := plan.Add(settings)
		return func(_ *structure.Summary, containers []*column.List) ([]volume.Group, error) {
			g := volume.Group{Subset: subset}
			for p, list := range containers {
				if list != nil {
					g.Paths = append(g.Paths, structure.PathID(p))
				}
			}
			return []volume.Group{g}, nil
		}
	}
	return &Options{tuning: tuning{layout: layout, segmentSize: segmentSize}}
}

var (
	smallBlocks = manifest.Subset{Codec: codec.ZstdBest, BlockSize: 2 << 10}
	allShared   = manifest.Subset{Codec: codec.ZstdBest, BlockSize: 2 << 10, Dictionary: 64 << 10, Table: true, TryRecords: true}

	manualQueries = []string{
		"//*[contains(text(), 'a1')]", "//*[. = 42]", "//p[. != ../@see][1]", "count(//*[starts-with(., '1')])",
		"/page[@see = note]/@id", "//tip[. > 41][last()]", "/page[@id = 'p77']",
	}
)

func storedBytes(s *Store) (n int64) {
	for _, v := range s.current.manifest.Volumes {
		n += v.Stored()
	}
	return n
}

// sharedBlocks returns the dictionaries and the parts of value tables.
func sharedBlocks(s *Store) (blocks []volume.Block) {
	for _, x := range must(s.current.indexes()) {
		blocks = append(blocks, slices.Concat(x.Segments()...)...)
	}
	return slices.DeleteFunc(blocks, func(b volume.Block) bool { return len(b.Chunks) > 0 })
}

func wantSameAnswers(t *testing.T, s *Store, want golden) {
	t.Helper()
	if got := observe(s, manualQueries); !maps.Equal(got.Documents, want.Documents) || !maps.Equal(got.Answers, want.Answers) {
		t.Errorf("got answers %v\nwant %v", got.Answers, want.Answers)
	}
}

func TestSharingSavesBytesAndChangesNothing(t *testing.T) {
	d := manuals(rand.New(rand.NewPCG(1, 0)), 300)
	plain := storeOf(t, inOneSubset(smallBlocks, 0), d)
	want := observe(plain, manualQueries, simple())
	for name, change := range map[string]func(*manifest.Subset){
		"dictionary":       func(s *manifest.Subset) { s.Dictionary = 64 << 10 },
		"table":            func(s *manifest.Subset) { s.Table = true },
		"table in records": func(s *manifest.Subset) { s.Table, s.Records = true, true },
		"all":              func(s *manifest.Subset) { *s = allShared },
	} {
		t.Run(name, func(t *testing.T) {
			settings := smallBlocks
			change(&settings)
			s := storeOf(t, inOneSubset(settings, 0), d)
			if wantSameAnswers(t, s, want); storedBytes(s) > storedBytes(plain)*9/10 {
				t.Errorf("%d bytes, and %d without", storedBytes(s), storedBytes(plain))
			}
		})
	}
}

func TestNothingIsSharedWhereNothingRecurs(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	var text strings.Builder
	for range 3000 {
		text.WriteString("<p>")
		for range 60 {
			text.WriteByte(byte('a' + r.IntN(26)))
		}
		text.WriteString("</p>")
	}
	if blocks := sharedBlocks(storeOf(t, inOneSubset(allShared, 0), docs{"a": "<r>" + text.String() + "</r>"})); len(blocks) > 0 {
		t.Errorf("%d shared blocks", len(blocks))
	}
}

func TestARecordIsInOneGroup(t *testing.T) {
	blocksRead := func(records bool, segmentSize int) int {
		settings := smallBlocks
		settings.Records = records
		s := storeOf(t, inOneSubset(settings, segmentSize), docs{"a": catalog(2000)})
		var stats QueryStats
		results := must(describe(s.Query(background, "/catalog/book[1200]", Measure(&stats)), Item.XML))
		if len(results) != 1 || !strings.Contains(results[0], `"b1199"`) {
			t.Errorf("got %q", results)
		}
		return stats.BlocksRead
	}
	for _, segmentSize := range []int{0, 50 << 10} {
		// The streams above the records take blocks of their own.
		if grouped, apart := blocksRead(true, segmentSize), blocksRead(false, segmentSize); grouped > 3 || grouped >= apart {
			t.Errorf("a record takes %d blocks, and %d without record groups", grouped, apart)
		}
	}
}

func TestSegmentsBorrowFromEarlierOnes(t *testing.T) {
	pages := manuals(rand.New(rand.NewPCG(3, 0)), 900)
	joined := docs{"all": "<all>" + strings.Join(slices.Sorted(maps.Values(pages)), "") + "</all>"}
	for name, d := range map[string]docs{"volumes": pages, "one document": joined} {
		t.Run(name, func(t *testing.T) {
			whole, s := storeOf(t, inOneSubset(allShared, 0), d), storeOf(t, inOneSubset(allShared, 220<<10), d)
			values := func(s *Store) (n int) {
				for _, b := range sharedBlocks(s) {
					n += b.Decoded
				}
				return n
			}
			if segments, _, _ := s.current.manifest.Totals(); segments < 3 || values(s) > values(whole)*3/2 {
				t.Errorf("%d segments share %d bytes, and a single one %d", segments, values(s), values(whole))
			}
			wantSameAnswers(t, s, observe(whole, manualQueries, simple()))
		})
	}
}

func TestBorrowedBlobsOutliveTheirVolume(t *testing.T) {
	d := manuals(rand.New(rand.NewPCG(3, 0)), 700)
	s := storeOf(t, inOneSubset(allShared, 300<<10), d)
	lent := s.current.manifest.Volumes[0].Segments[0].Shared[0].ID
	var names []string
	catalog := must(s.current.volumes[0].Catalog())
	for _, ordinal := range catalog.ByName {
		document := catalog.At(ordinal)
		names = append(names, document.Name)
		delete(d, document.Name)
	}
	check(t, s.Delete(background, names...))
	if !slices.Contains(s.current.manifest.Volumes[0].Blobs(), lent) {
		t.Fatal("nothing was borrowed")
	}
	check(t, s.Close())
	s = openAt(t, s.file.Path(), nil)
	wantContents(t, s, d)
	must(s.Replan(background, &ReplanOptions{Planning: Planning{Profile: Fast}}))
	wantContents(t, s, d)
	if _, kept := s.file.Blobs()[lent]; kept {
		t.Error("a blob that nothing uses is still there")
	}
}

// A rewrite copies the subsets that stay, with their dictionaries and tables.
func TestRewritesKeepWhatIsShared(t *testing.T) {
	d := manuals(rand.New(rand.NewPCG(4, 0)), 700)
	for _, segmentSize := range []int{0, 300 << 10} {
		s := storeOf(t, inOneSubset(allShared, segmentSize), d)
		before := storedBytes(s)
		check(t, s.write(background, func(tx *transaction) error {
			rewriter := volume.Rewriter{Change: tx.change, Next: tx.next}
			for v, source := range must(tx.base.sources(background, nil)) {
				same := source.Index.Revise(0, func(paths []structure.PathID) []volume.Group {
					return []volume.Group{{Subset: tx.next.Plan.Subsets[0], Paths: paths}}
				})
				tx.next.Volumes[v].Segments = []manifest.Segment{must(rewriter.Rewrite(source, same))}
			}
			return nil
		}))
		if wantContents(t, s, d); storedBytes(s) > before+100 || storedBytes(s) < before-100 {
			t.Errorf("%d bytes have become %d", before, storedBytes(s))
		}
	}
}

func TestDamageToWhatIsSharedIsAnError(t *testing.T) {
	d := manuals(rand.New(rand.NewPCG(5, 0)), 300)
	settings := allShared
	settings.BlockSize = 8 << 10
	named := map[string]bool{}
	for i := range 2 { // the dictionary, then the table
		s := storeOf(t, inOneSubset(settings, 0), d)
		s = damaged(t, s, sharedBlocks(s)[i].Ref)
		_, err := contents(s)
		_, queryErr := describe(s.Query(background, "//p[contains(., 'a')]"), Item.Text)
		if !errors.Is(err, ErrDamaged) || !errors.Is(queryErr, ErrDamaged) || !errors.Is(s.Verify(background), ErrDamaged) {
			t.Fatalf("got %v and %v", err, queryErr)
		}
		for _, name := range []string{"a dictionary", "a value table"} {
			named[name] = named[name] || strings.Contains(err.Error(), name)
		}
		check(t, s.Close())
	}
	if !named["a dictionary"] || !named["a value table"] {
		t.Errorf("the errors name %v", named)
	}
}

func TestSharingIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	d := manuals(rand.New(rand.NewPCG(6, 0)), 500)
	var manifests [][]byte // whose checksums cover all the rest
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		manifests = append(manifests, storeOf(t, inOneSubset(allShared, 300<<10), d).file.Manifest())
	}
	if !bytes.Equal(manifests[0], manifests[1]) {
		t.Error("the stores differ")
	}
}
