package store

import (
	"bytes"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	byISBN  = "//book[isbn = '0000000000000']/@id"
	byBlurb = "count(//blurb[contains(., 'ember1 ember2')])"
)

// holder returns the subset that has a container.
func holder(t *testing.T, s *Store, path string) Subset {
	t.Helper()
	for _, subset := range must(s.Plan(background)).Subsets {
		if slices.ContainsFunc(subset.Containers, func(c Container) bool { return c.Path == path }) {
			return subset
		}
	}
	t.Fatalf("no subset has %s", path)
	return Subset{}
}

func TestQueryDecodesOnlyWhatItNeeds(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	must(s.Load(background, &LoadOptions{Planning: Planning{Search: PerPath}}, docs{"a": catalog(2000)}.fill))
	read, stats := subsetsRead(t, s, "/catalog/book[@id = 'b7']/price")
	var needed []int
	for _, path := range []string{"/catalog/book/@id", "/catalog/book/price", "/catalog/book/price/text()"} {
		needed = append(needed, holder(t, s, path).ID)
	}
	slices.Sort(read)
	if slices.Sort(needed); !slices.Equal(read, needed) || stats.BytesDecoded > stats.BytesTotal/10 {
		t.Errorf("read the subsets %v, %+v; needs %v", read, stats, needed)
	}
	if _, stats = subsetsRead(t, s, "count(//blurb)"); stats.BlocksRead != 0 {
		t.Errorf("a count read %d blocks", stats.BlocksRead)
	}
}

func TestWorkload(t *testing.T) {
	var warnings []string
	s := storeOf(t, &Options{Notify: func(m string) { warnings = append(warnings, m) }}, docs{"a": catalog(3)})
	check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: "//book[@id = $id]", Weight: 2.5}, {XPath: "//bok"}}))
	check(t, s.Record(background, WorkloadQuery{XPath: "//bok"}))
	want := []WorkloadQuery{{XPath: "//book[@id = $id]", Weight: 2.5}, {XPath: "//bok", Weight: 2}}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "//bok touches nothing") {
		t.Errorf("got the warnings %q", warnings)
	}
	for _, weight := range []float64{-1, math.NaN(), math.Inf(1)} {
		wantError(t, s.Record(background, WorkloadQuery{XPath: "/", Weight: weight}), ErrInvalid, "weight")
	}
	for _, xpath := range []string{"//book[", "//p:book"} {
		if _, ok := errors.AsType[*QueryError](s.SetWorkload(background, []WorkloadQuery{{XPath: xpath}})); !ok {
			t.Errorf("%s was not refused", xpath)
		}
	}
	if got := must(s.Workload(background)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReplanFollowsTheWorkload(t *testing.T) {
	d := docs{"a": catalog(5000)}
	var stages []string
	s := openAt(t, newPath(t), &Options{Progress: func(stage string, _, _ int64) { stages = append(stages, stage) }})
	must(s.Load(background, &LoadOptions{Planning: Planning{Profile: Archive}}, d.fill))
	answers := answer(t, s, byBlurb)
	for _, xpath := range []string{byBlurb, byISBN} {
		check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: xpath}}))
		if must(s.Stats(background)).Drift == "" {
			t.Errorf("%s: no drift before the replan", xpath)
		}
		report := must(s.Replan(background, nil))
		if xpath == byBlurb && report.After.Cost > report.Before.Cost/2 || report.After.FileBytes != fileSize(t, s) || report.Kept {
			t.Errorf("%s: got %+v", xpath, report)
		}
		if stats := must(s.Stats(background)); stats.Drift != "" || stats.Profile != Archive || stats.ReclaimableBytes > 2<<10 {
			t.Errorf("%s: after the replan, got %+v", xpath, stats)
		}
		if wantContents(t, s, d); !slices.Equal(answer(t, s, byBlurb), answers) {
			t.Error("an answer changed")
		}
	}
	if want := []string{"planning", "rewriting", "checking"}; !slices.Equal(slices.Compact(stages)[:3], want) {
		t.Errorf("got the stages %v", stages)
	}
	if report := must(s.Replan(background, nil)); !report.Kept {
		t.Errorf("a second replan gave %+v", report)
	}
}

func TestDryRunsAndRefusalsWriteNothing(t *testing.T) {
	s := storeOf(t, nil, docs{"a": catalog(500)})
	before := must(os.ReadFile(s.file.Path()))
	report := must(s.Replan(background, &ReplanOptions{Planning: Planning{Search: PerPath}, DryRun: true}))
	_, err := s.Replan(background, &ReplanOptions{Planning: Planning{MaxDecompress: time.Nanosecond}})
	refusal, ok := errors.AsType[*BudgetError](err)
	if !ok || refusal.Compress {
		t.Fatalf("got %v, want a BudgetError", err)
	}
	_, err = s.Replan(background, &ReplanOptions{Planning: Planning{Delta: new(-1.0)}})
	wantError(t, err, ErrInvalid, "")
	if !bytes.Equal(must(os.ReadFile(s.file.Path())), before) {
		t.Error("the file changed")
	}
	if done := must(s.Replan(background, &ReplanOptions{Planning: Planning{Search: PerPath}})); done.Predicted != report.After || report.Kept {
		t.Errorf("the dry run gave %+v, and the real one %+v", report, done)
	}
}

func TestLaterLoadsFollowThePlan(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	options := &LoadOptions{Planning{Profile: Fast, Search: PerPath}, []WorkloadQuery{{XPath: byISBN}}}
	must(s.Load(background, options, docs{"a": catalog(1000)}.fill))
	before := holder(t, s, "/catalog/book/isbn/text()")
	put(t, s, "b", strings.Replace(catalog(1500), "<price>", "<note>new</note><price>", 1))
	after := holder(t, s, "/catalog/book/isbn/text()")
	if after.ID != before.ID || after.Containers[0].Values != 2500 || !slices.Equal(after.Queries, []int{0}) {
		t.Errorf("the subset was %+v, and is %+v", before, after)
	}
	if note := holder(t, s, "/catalog/book/note/text()"); len(note.Queries) > 0 {
		t.Errorf("a new path went where the workload reads: %+v", note)
	}
	if stats := must(s.Stats(background)); stats.Profile != Fast || !strings.Contains(stats.Drift, "times as much data") {
		t.Errorf("got %+v", stats)
	}
}

func TestPathsShowOnlyLiveDocuments(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<r k="secret"><gone/></r>`, "b": `<r k="1"> <v>x</v><v>x</v><v>y</v><v>z</v></r>`, "c": `<r k="2"/>` + strings.Repeat(" ", 99)})
	check(t, s.Delete(background, "a"))
	got := must(s.Paths(background, 2))
	for i := range got {
		got[i].StoredBytes, got[i].DecodedBytes = 0, 0
	}
	want := []Path{
		{Path: "/r", Kind: KindElement, Count: 2},
		{Path: "/r/@k", Kind: KindAttribute, Count: 2, Samples: []string{"1", "2"}},
		{Path: "/r/v", Kind: KindElement, Count: 4},
		{Path: "/r/v/text()", Kind: KindText, Count: 4, Samples: []string{"x", "y"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}
