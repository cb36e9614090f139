package corpus

import (
	"io/fs"
	"testing"
	"testing/fstest"
)

func TestSets(t *testing.T) {
	sets, err := Sets()
	queries, workloads, xqueries := map[bool]int{}, 0, 0
	for _, set := range sets {
		queries[set.Regular] += len(set.Queries)
		workloads, xqueries = workloads+len(set.Workloads), xqueries+len(set.XQueries)
	}
	if err != nil || len(sets) != 11 || queries[true] != 25 || queries[false] != 81 || workloads != 12 || xqueries != 12 {
		t.Errorf("%d sets, %v queries, %d workloads, %d XQueries, %v", len(sets), queries, workloads, xqueries, err)
	}
}

func TestTake(t *testing.T) {
	dir := t.TempDir()
	from := fstest.MapFS{"a/1": {Data: []byte("<a/>")}, "a/index": {}, "2": {Data: []byte("a/1"), Mode: fs.ModeSymlink}}
	if err := take(from, "[0-9]*", dir, ".xml"); err != nil {
		t.Fatal(err)
	}
	set, err := At(dir)
	if err != nil || len(set.Files) != 1 || set.Document(set.Files[0]) != "a/1.xml" || set.Bytes != 4 {
		t.Errorf("%+v, %v", set, err)
	}
}

func TestCheck(t *testing.T) {
	var seven Answer
	seven.Add("7")
	for i, c := range []struct {
		query Query
		right bool
	}{{Query{Nodes: 1}, true}, {Query{Nodes: 7}, false}, {Query{Number: new(7.0)}, true}, {Query{Number: new(1.0)}, false},
		{Query{Items: []string{"7"}}, true}, {Query{Items: []string{"8"}}, false}} {
		if err := c.query.Check(seven); (err == nil) != c.right {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
