package store

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xcask/xcask/store/internal/planning"
)

// articles returns records with a key and mixed content. Every 500th has a word that markup splits.
func articles(first, n int) string {
	r := rand.New(rand.NewPCG(uint64(first), 7))
	var out strings.Builder
	out.WriteString("<all>")
	for i := first; i < first+n; i++ {
		fmt.Fprintf(&out, `<article key="%s"><p>`, keyOf(i))
		for range 12 {
			fmt.Fprintf(&out, "w%x ", r.IntN(1+r.IntN(300))*7919)
		}
		if i%500 == 0 {
			fmt.Fprintf(&out, "need<b>le%dx</b>", i)
		}
		fmt.Fprintf(&out, "</p><note>%x</note></article>", r.Uint64())
	}
	return out.String() + "</all>"
}

func keyOf(i int) string { return fmt.Sprintf("%x", rand.New(rand.NewPCG(uint64(i), 1)).Uint64()) }

const (
	byKey  = "//article[@key = $k]"
	byText = "//p[contains(., $k)]"
)

func sampled(xpath string, values ...string) WorkloadQuery {
	q := WorkloadQuery{XPath: xpath}
	for _, v := range values {
		q.Samples = append(q.Samples, Sample{"k": {Text: v}})
	}
	return q
}

// coldBytes returns what a query with one result decodes in a newly opened store.
func coldBytes(t *testing.T, s *Store, xpath, k string) int64 {
	t.Helper()
	var stats QueryStats
	cold := openAt(t, s.file.Path(), &Options{ReadOnly: true})
	if got := answer(t, cold, xpath, Var("k", k), Measure(&stats)); len(got) != 1 {
		t.Fatalf("%s for %q gave %q", xpath, k, got)
	}
	check(t, cold.Close())
	return stats.BytesDecoded
}

func leverKinds(t *testing.T, s *Store) (kinds []string) {
	t.Helper()
	for _, l := range must(s.Plan(background)).Levers {
		kinds = append(kinds, l.Kind)
	}
	return slices.Compact(kinds)
}

func TestLeversAreBoughtKeptAndDropped(t *testing.T) {
	d := docs{"a": articles(0, 6000)}
	s := openAt(t, newPath(t), nil)
	must(s.Load(background, &LoadOptions{Planning: Planning{Profile: Fast}}, d.fill))
	check(t, s.Compact(background))
	plain, keyed, searched := fileSize(t, s), coldBytes(t, s, byKey, keyOf(4321)), coldBytes(t, s, byText, "needle3500x")
	replan := func(growth float64, workload ...WorkloadQuery) *ReplanReport {
		t.Helper()
		check(t, s.SetWorkload(background, workload))
		report := must(s.Replan(background, &ReplanOptions{Planning: Planning{MaxGrowth: &growth}}))
		if size := fileSize(t, s); !report.Kept && (float64(size) > (1+growth)*float64(plain) || report.Predicted.FileBytes < size*98/100 || report.Predicted.FileBytes > size*102/100) {
			t.Errorf("under a cap of %v, %d bytes became %d; predicted %d", growth, plain, size, report.Predicted.FileBytes)
		}
		return report
	}

	// Without samples, the planner draws keys from the data.
	q := replan(0.2, sampled(byKey)).Workload.Queries[0]
	got := coldBytes(t, s, byKey, keyOf(4321))
	if 5*got > keyed || q.Runs != 8 || q.After.BytesDecoded > 2*got || got > 2*q.After.BytesDecoded || !slices.Contains(leverKinds(t, s), "value index") {
		t.Errorf("a record went from %d to %d bytes with %q; reported %+v", keyed, got, leverKinds(t, s), q)
	}
	if x := must(s.Explain(background, byKey)); len(x.Indexes) != 1 || x.Measured != q.After {
		t.Errorf("explain gave %+v and %+v", x.Indexes, x.Measured)
	}
	if !replan(0.2, sampled(byKey)).Kept {
		t.Error("a second replan changed the plan")
	}

	replan(0.3, sampled(byText, "needle500x", "needle1000x", "needle5000x"))
	kinds := leverKinds(t, s)
	if got := coldBytes(t, s, byText, "needle3500x"); 4*got > searched || !slices.Contains(kinds, "n-gram index") || slices.Contains(kinds, "value index") {
		t.Errorf("a search went from %d to %d bytes with %q", searched, got, kinds)
	}

	d["b"], d["c"] = articles(6000, 3000), articles(9000, 400)
	put(t, s, "b", d["b"])
	put(t, s, "c", d["c"])
	check(t, s.Delete(background, "b"))
	check(t, s.Compact(background))
	delete(d, "b")
	if got := coldBytes(t, s, byText, "needle9000x"); 4*got > searched {
		t.Errorf("after loads, a removal and compaction, a search decodes %d bytes", got)
	}
	check(t, s.Delete(background, "c"))
	check(t, s.Compact(background))
	delete(d, "c")

	if replan(0.03); leverKinds(t, s) != nil {
		t.Errorf("without a workload, %q are left", leverKinds(t, s))
	}
	wantContents(t, s, d)
}

func TestADamagedIndexChangesNoAnswerAndIsBuiltAgain(t *testing.T) {
	path := newPath(t)
	s := openAt(t, path, nil)
	options := &LoadOptions{Planning{Profile: Fast, MaxGrowth: new(0.5)}, []WorkloadQuery{sampled(byKey, keyOf(5))}}
	must(s.Load(background, options, docs{"a": articles(0, 4000)}.fill))
	head := s.current.manifest.Volumes[0].Indexes[0].Head
	pages := must(s.file.Read(head.Blob, 0, head.Offset))
	check(t, s.Close())
	file := must(os.ReadFile(path))
	at := bytes.Index(file, pages)
	for i := range pages {
		file[at+i] ^= 0x55
	}
	check(t, os.WriteFile(path, file, 0o600))

	s = openAt(t, path, nil)
	scanned := coldBytes(t, s, byKey, keyOf(3000))
	if damage, ok := errors.AsType[*DamageError](s.Verify(background)); !ok || len(damage.Documents) > 0 {
		t.Errorf("verify gave %v", damage)
	}
	check(t, s.Compact(background))
	check(t, s.Verify(background))
	if got := coldBytes(t, s, byKey, keyOf(3000)); got >= scanned {
		t.Errorf("the new index leaves %d bytes of %d", got, scanned)
	}
}

func TestAQueryThatFailsIsCostedByEstimate(t *testing.T) {
	var warnings []string
	s := storeOf(t, &Options{Notify: func(m string) { warnings = append(warnings, m) }}, docs{"a": articles(0, 300)})
	check(t, s.SetWorkload(background, []WorkloadQuery{
		sampled("//p[matches(., $k)]", "("), {XPath: "//article[@key = 'a']"}, {XPath: "//article[@key = 'b']", Weight: 2},
	}))
	queries := must(s.Replan(background, nil)).Workload.Queries
	if len(queries) != 2 || queries[0].Estimated == "" || queries[0].Before.BytesDecoded == 0 || len(warnings) != 1 || !strings.Contains(warnings[0], "by estimate") {
		t.Fatalf("got %+v, with the warnings %q", queries, warnings)
	}
	if q := queries[1]; q.XPath != "//article[@key = $_1]" || q.Weight != 3 || q.Runs != 2 || q.Estimated != "" {
		t.Errorf("the queries that differ in a literal gave %+v", q)
	}
}

func TestBudgetsCoverAWholeLoad(t *testing.T) {
	load := func(p Planning) (compress, decode time.Duration, _ error) {
		s := openAt(t, newPath(t), &Options{tuning: tuning{segmentSize: 64 << 10}})
		if _, err := s.Load(background, &LoadOptions{Planning: p}, docs{"a": articles(0, 2500)}.fill); err != nil {
			return 0, 0, err
		}
		return planning.CompressTime(must(s.current.indexes())), must(s.Plan(background)).Cost, nil
	}
	compress, decode, err := load(Planning{})
	check(t, err)
	// Either budget is ample for the first segment.
	if got, _, err := load(Planning{MaxCompress: compress / 2}); err != nil || got > compress/2 {
		t.Errorf("compressing takes %v under a budget of %v: %v", got, compress/2, err)
	}
	if _, got, err := load(Planning{MaxDecompress: decode * 3 / 4}); err != nil || got > decode*85/100 {
		t.Errorf("decoding takes %v under a budget of %v: %v", got, decode*3/4, err)
	}
	if _, _, err := load(Planning{MaxDecompress: decode / 1000}); err == nil {
		t.Error("a budget that nothing meets was taken")
	}
}

func TestThePaperSearchGroupsManyContainers(t *testing.T) {
	d := docs{"a": catalog(300), "b": articles(0, 300)}
	s := openAt(t, newPath(t), nil)
	must(s.Load(background, &LoadOptions{Planning: Planning{Search: Paper}}, d.fill))
	if stats := must(s.Stats(background)); stats.Containers <= 11 || stats.Subsets >= stats.Containers {
		t.Errorf("got %+v", stats)
	}
	wantContents(t, s, d)
}
