package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext/xmltest"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

var addGolden = flag.Bool("golden", false, "write those golden stores of the current format version that are missing")

// A golden is what a golden store held when it was written. Both files stay as
// they are for ever: a test that fails here means that users' stores broke.
type golden struct {
	Documents map[string]string // SHA-256 of each
	Answers   map[string]string // number of results and their SHA-256, by query
	Workload  []WorkloadQuery
}

var goldenQueries = []string{
	"//node()[not(*)] | //@*", "count(//*)", "//*[. > 1200][not(*)]", "//*[starts-with(text(), 'h')]", "//@*[contains(., '1')]/..",
	"//book[@id = 'b77']/price", "//book[250]/isbn", "id('i1') | //*[lang('en')][1]", "sum(collection()//price)",
	"//note[contains(., 'a1')]", "//page[@id = 'p77']", "//blurb[contains(., 'lantern7 ember')]/../@id",
}

func observe(s *Store, queries []string, options ...QueryOption) golden {
	g := golden{map[string]string{}, map[string]string{}, must(s.Workload(background))}
	for name, text := range must(contents(s)) {
		g.Documents[name] = fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
	}
	for _, xpath := range queries {
		results := must(describe(s.Query(background, xpath, options...), inFull))
		g.Answers[xpath] = fmt.Sprintf("%d %x", len(results), sha256.Sum256([]byte(strings.Join(results, "\n"))))
	}
	return g
}

func TestGoldenStores(t *testing.T) {
	if *addGolden {
		writeGoldenStores(t)
	}
	used := map[string]bool{}
	for _, file := range must(filepath.Glob("testdata/*.xcask")) {
		var want golden
		check(t, json.Unmarshal(must(os.ReadFile(strings.TrimSuffix(file, "xcask")+"json")), &want))
		path, stored := newPath(t), must(os.ReadFile(file))
		check(t, os.WriteFile(path, stored, 0o600))
		s := openAt(t, path, nil)
		noteFormats(s, used)
		for _, state := range []string{"as written", "after a rewrite"} {
			if got := observe(s, slices.Collect(maps.Keys(want.Answers))); !reflect.DeepEqual(got, want) {
				t.Fatalf("%s, %s:\n got %v\nwant %v", file, state, got, want)
			}
			if check(t, s.Verify(background)); state == "as written" && !bytes.Equal(must(os.ReadFile(path)), stored) {
				t.Errorf("reading has changed %s", file)
			}
			put(t, s, "added", catalog(3))
			check(t, s.Delete(background, "added"))
			must(s.Replan(background, &ReplanOptions{Planning: Planning{Profile: Fast}}))
			check(t, s.Compact(background))
		}
	}
	all := append(column.AllEncodings(), "filter", "shared block", "borrowed blob", "index", "samples", "tuned subset", "other order")
	for _, c := range codec.All() {
		all = append(all, c.String())
	}
	if missing := slices.DeleteFunc(all, func(name string) bool { return used[name] }); len(missing) > 0 {
		t.Errorf("no golden store uses %v", missing)
	}
}

func noteFormats(s *Store, used map[string]bool) {
	m := s.current.manifest
	note := func(name string, found bool) { used[name] = used[name] || found }
	note("shared block", len(sharedBlocks(s)) > 0)
	note("tuned subset", len(m.Plan.Tuning.Subsets) > 0)
	note("samples", slices.ContainsFunc(m.Workload, func(q manifest.Query) bool { return len(q.Samples) > 0 }))
	note("other order", !slices.Equal(must(s.List(background)), must(s.ListAsStored(background))) && len(m.Volumes) == 1 && m.Version > 1)
	for _, v := range m.Volumes {
		note("index", len(v.Indexes) > 0)
		note("borrowed blob", slices.ContainsFunc(v.Segments[0].Shared, func(b manifest.SharedBlob) bool { return b.Size == 0 }))
	}
	for _, source := range must(s.current.sources(background, nil)) {
		var chunks []volume.Chunk
		for _, b := range slices.Concat(source.Index.Segments()...) {
			chunks = append(chunks, b.Chunks...)
		}
		for _, c := range chunks {
			values, _ := source.Values(structure.Node{Path: c.Path, Ordinal: c.First})
			for _, name := range append(values.Encodings(), c.Block.Codec.String()) {
				used[name] = true
			}
			note("filter", c.FilterSize() > 0)
		}
	}
}

func writeGoldenStores(t *testing.T) {
	for name, write := range map[string]func(*testing.T, string) (*Store, docs){
		"columns": writeColumns, "history": writeHistory, "shared": writeShared, "tuned": writeTuned,
	} {
		base := fmt.Sprintf("testdata/v%d-%s", manifest.Version, name)
		if _, err := os.Stat(base + ".xcask"); err == nil {
			continue
		}
		s, d := write(t, base+".xcask")
		wantContents(t, s, d)
		plain := openAt(t, newPath(t), nil)
		must(plain.Load(background, nil, d.fillLeniently))
		want := observe(plain, goldenQueries, simple())
		want.Workload = must(s.Workload(background))
		check(t, os.WriteFile(base+".json", append(must(json.MarshalIndent(want, "", "\t")), '\n'), 0o644))
		check(t, s.Close())
	}
}

// writeColumns stores the example of each encoding, and some prose under each codec.
func writeColumns(t *testing.T, path string) (*Store, docs) {
	var next codec.ID
	layout := func(plan *manifest.Plan) volume.Layout {
		return func(s *structure.Summary, containers []*column.List) ([]volume.Group, error) {
			values := volume.Group{Subset: plan.Add(manifest.Subset{Codec: next, BlockSize: 1 << 20})}
			rest := volume.Group{Subset: plan.Add(manifest.Subset{Codec: codec.Zstd, BlockSize: 1 << 20})}
			for p, list := range containers {
				if g := &rest; list != nil {
					if s.Paths[p].Kind == structure.Text {
						g = &values
					}
					g.Paths = append(g.Paths, structure.PathID(p))
				}
			}
			return []volume.Group{values, rest}, nil
		}
	}
	s, all := openAt(t, path, &Options{tuning: tuning{layout: layout}}), docs{}
	add := func(c codec.ID, name, text string) {
		next, all[name] = c, text
		// Not through Load, which would merge the volumes.
		check(t, s.write(background, func(tx *transaction) error {
			_, err := tx.load(&LoadOptions{}, docs{name: text}.fill)
			return err
		}))
	}
	for _, example := range columntest.Examples() {
		if example.Binary {
			continue // structure streams get that encoding
		}
		var text strings.Builder
		for i, values := range example.Columns {
			for _, value := range values {
				fmt.Fprintf(&text, "<c%d>%s</c%[1]d>", i, value)
			}
		}
		add(codec.Zstd, example.Name, "<r>"+text.String()+"</r>")
	}
	for _, c := range codec.All() {
		add(c, "codec/"+c.String(), catalog(60))
	}
	return s, all
}

// writeHistory stores odd spellings and encodings, in segments, with removals and a workload.
func writeHistory(t *testing.T, path string) (*Store, docs) {
	r, all := rand.New(rand.NewPCG(1, 0)), docs{
		"sjis":   "<?xml version='1.0' encoding='Shift_JIS'?>\r\n<a>\x94\x4c\x87\x90</a>",
		"utf-16": "\xff\xfe<\x00a\x00>\x00\xe9\x00<\x00/\x00a\x00>\x00",
	}
	for i := range 40 {
		all[fmt.Sprint("random/", i)] = string(xmltest.Document(r))
	}
	s := openAt(t, path, nil)
	workload := []WorkloadQuery{{XPath: "//book[@id = $id]", Weight: 2.5}, {XPath: "//p:a", Namespaces: map[string]string{"p": xmltest.NamespaceP}}}
	must(s.Load(background, &LoadOptions{Planning{Profile: Archive}, workload}, all.fill))
	s.options = *randomPlans(r)
	s.options.tuning.segmentSize, all["catalog"] = 16<<10, catalog(300)
	put(t, s, "catalog", all["catalog"])
	check(t, s.Delete(background, "random/7"))
	delete(all, "random/7")
	check(t, s.shrink(background))
	return s, all
}

// fillLeniently puts the documents, and not in the order of their names.
func (d docs) fillLeniently(b *Batch) error {
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(d))) {
		if err := b.Put(name, strings.NewReader(d[name]), Lenient()); err != nil {
			return err
		}
	}
	return nil
}

// writeShared stores volumes that borrow a dictionary and a value table, in record groups.
func writeShared(t *testing.T, path string) (*Store, docs) {
	all, settings := manuals(rand.New(rand.NewPCG(1, 0)), 450), allShared
	settings.Records = true
	s := openAt(t, path, inOneSubset(settings, 220<<10))
	must(s.Load(background, nil, all.fill))
	check(t, s.shrink(background))
	return s, all
}

// writeTuned stores untidy documents, and a plan for a workload with samples.
func writeTuned(t *testing.T, path string) (*Store, docs) {
	all := docs{
		"catalog":  catalog(2000),
		"controls": "\n<?xml version='1.0'?><a x:k='\x01'>&#14;&#xD83D;&#xDE00;&nbsp;</a>\x00\x00",
		"joined":   "<?xml version='1.0'?><a>1</a>\n<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e '2'>]><a>&e;</a>",
	}
	s := openAt(t, path, nil)
	must(s.Load(background, nil, all.fillLeniently))
	for _, key := range []string{"b77", "b1500"} {
		check(t, s.Record(background, WorkloadQuery{XPath: "//book[@id = $id]", Samples: []Sample{{"id": {key, KindString}}}}))
	}
	check(t, s.Record(background, WorkloadQuery{XPath: "for $b in //book where contains($b/blurb, 'harbour9') return $b/price"}))
	must(s.Replan(background, &ReplanOptions{Planning: Planning{MaxGrowth: new(0.5)}}))
	return s, all
}
