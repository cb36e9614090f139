package corpus

import "testing"

func TestSets(t *testing.T) {
	sets, err := Sets()
	queries := 0
	for _, set := range sets {
		queries += len(set.Queries)
	}
	if err != nil || len(sets) != 6 || queries != 25 {
		t.Errorf("%d sets, %d queries, %v", len(sets), queries, err)
	}
}

func TestCheck(t *testing.T) {
	var seven Answer
	seven.Add("7")
	for i, c := range []struct {
		query Query
		right bool
	}{{Query{Nodes: 1}, true}, {Query{Nodes: 7}, false}, {Query{Number: new(7.0)}, true}, {Query{Number: new(1.0)}, false}} {
		if err := c.query.Check(seven); (err == nil) != c.right {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
