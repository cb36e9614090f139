package store

import (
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
		path := newPath(t)
		check(t, os.WriteFile(path, must(os.ReadFile(file)), 0o600))
		s := openAt(t, path, nil)
		noteFormats(s, used)
		for _, state := range []string{"as written", "after a rewrite"} {
			if got := observe(s, slices.Collect(maps.Keys(want.Answers))); !reflect.DeepEqual(got, want) {
				t.Fatalf("%s, %s:\n got %v\nwant %v", file, state, got, want)
			}
			check(t, s.Verify(background))
			must(s.Replan(background, &ReplanOptions{Planning: Planning{Profile: Fast}}))
			check(t, s.Compact(background))
		}
	}
	all := append(column.AllEncodings(), "filter")
	if len(must(filepath.Glob("testdata/v2-*.xcask"))) == 0 {
		const format1Encodings = 17
		all = append(all[:format1Encodings], "filter")
	}
	for _, c := range codec.All() {
		all = append(all, c.String())
	}
	if missing := slices.DeleteFunc(all, func(name string) bool { return used[name] }); len(missing) > 0 {
		t.Errorf("no golden store uses %v", missing)
	}
}

func noteFormats(s *Store, used map[string]bool) {
	for _, source := range must(s.current.sources(background, nil)) {
		for _, c := range slices.Concat(source.Index.Chunks...) {
			values, _ := source.Values(structure.Node{Path: c.Path, Ordinal: c.First})
			for _, name := range append(values.Encodings(), c.Block.Codec.String()) {
				used[name] = true
			}
			used["filter"] = used["filter"] || c.FilterSize() > 0
		}
	}
}

func writeGoldenStores(t *testing.T) {
	for name, write := range map[string]func(*testing.T, string) (*Store, docs){"columns": writeColumns, "history": writeHistory} {
		base := fmt.Sprintf("testdata/v%d-%s", manifest.Version, name)
		if _, err := os.Stat(base + ".xcask"); err == nil {
			continue
		}
		s, d := write(t, base+".xcask")
		wantContents(t, s, d)
		want := observe(storeOf(t, nil, d), goldenQueries, simple())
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
