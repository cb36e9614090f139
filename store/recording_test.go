package store

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestRecordFoldsLiteralsAndKeepsTheLastSamples(t *testing.T) {
	s := storeOf(t, nil, docs{"a": catalog(3)})
	var want []Sample
	for i := range 12 {
		text := fmt.Sprintf("//book[@id = 'secret%d'][price < $p][1]", i)
		check(t, s.Record(background, WorkloadQuery{XPath: text, Samples: []Sample{{"p": {"7", KindNumber}}}}))
		want = append(want, Sample{"_1": {fmt.Sprint("secret", i), KindString}, "p": {"7", KindNumber}})
	}
	got := must(s.Workload(background))
	if !reflect.DeepEqual(got, []WorkloadQuery{{XPath: "//book[@id = $_1][price < $p][1]", Weight: 12, Samples: want[4:]}}) {
		t.Fatalf("got %+v", got)
	}
	wantError(t, s.Record(background, WorkloadQuery{XPath: "$p", Samples: []Sample{{"p": {"x", KindNumber}}}}), ErrInvalid, `sample "x"`)
	wantError(t, s.Record(background, WorkloadQuery{XPath: "$p", Samples: []Sample{{"p": {"x", KindText}}}}), ErrInvalid, `kind "text"`)

	got[0].Samples = nil
	check(t, s.SetWorkload(background, got))
	if bytes.Contains(must(os.ReadFile(s.file.Path())), []byte("secret")) {
		t.Error("a sample that was removed is still in the file")
	}
}

func weights(queries []WorkloadQuery) string {
	var parts []string
	for _, q := range queries {
		parts = append(parts, fmt.Sprintf("%.4g %s", q.Weight, q.XPath))
	}
	return strings.Join(parts, "; ")
}

func TestRecordingWritesInBatchesAndFades(t *testing.T) {
	path := newPath(t)
	s := openAt(t, path, &Options{Recording: &Recording{Interval: time.Hour, MaxQueries: 2, HalfLife: 100}})
	put(t, s, "a", catalog(3))
	check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: "//isbn", Weight: 0.5}}))
	run := func(times int, xpath string) {
		for i := range times {
			must(s.Count(background, xpath, Var("n", i)))
		}
	}
	written := func() string { return weights(must(s.Plan(background)).Workload) }

	run(90, "//book[$n]")
	run(9, "//price")
	run(1, "//blurb")
	const first = "0.5 //isbn; 90 //book[$n]; 9 //price"
	if got := must(s.Workload(background)); weights(got) != first || written() != "0.5 //isbn" {
		t.Fatalf("before the batch: noted %s, and wrote %s", weights(got), written())
	} else if last := got[1].Samples[7]; last["n"] != (SampleValue{"89", KindNumber}) {
		t.Errorf("the last sample is %v", last)
	}
	s.recorder.timer.Reset(0) // the hour has passed
	for written() == "0.5 //isbn" {
		time.Sleep(time.Millisecond)
	}
	if written() != first {
		t.Fatalf("after the batch: %s", written())
	}

	run(200, "//blurb")
	check(t, s.Close())
	s = openAt(t, path, &Options{ReadOnly: true})
	if got := written(); got != "0.5 //isbn; 22.5 //book[$n]; 200 //blurb" {
		t.Errorf("after Close: %s", got)
	}
}

func TestRecordingRefusesBadOptions(t *testing.T) {
	_, err := Open(newPath(t), &Options{ReadOnly: true, Recording: &Recording{}})
	wantError(t, err, ErrInvalid, "read-only")
	_, err = Open(newPath(t), &Options{Recording: &Recording{HalfLife: -1}})
	wantError(t, err, ErrInvalid, "negative")
}

func TestRecordingCountsConcurrentQueries(t *testing.T) {
	s := storeOf(t, &Options{Recording: &Recording{Interval: time.Microsecond, HalfLife: 1 << 60}}, docs{"a": catalog(3)})
	t.Run("queries", func(t *testing.T) {
		for worker := range 4 {
			t.Run("", func(t *testing.T) {
				t.Parallel()
				for i := range 100 {
					must(s.Count(background, fmt.Sprintf("//book[@id = 'b%d']", 100*worker+i)))
				}
			})
		}
	})
	s.writeNoted()
	check(t, s.Compact(background)) // waits for a batch that is under way
	if got := must(s.Workload(background)); weights(got) != "400 //book[@id = $_1]" {
		t.Errorf("got %s", weights(got))
	}
}
