package planning

import "testing"

func TestSpan(t *testing.T) {
	for _, row := range []struct {
		name    string
		amounts [][]int // by segment
		want    int
	}{
		{"nothing", nil, 1},
		{"one segment in parts", [][]int{{5, 5, 5}}, 1},
		{"three alike", [][]int{{10}, {}, {4, 6}, {10}}, 3},
		{"a large load and single puts", [][]int{{1000}, {1}, {1}, {1}}, 1},
	} {
		var s span
		for segment, amounts := range row.amounts {
			for _, amount := range amounts {
				s.add(segment, amount)
			}
		}
		if got := s.segments(); got != row.want {
			t.Errorf("%s: %d segments, want %d", row.name, got, row.want)
		}
	}
}
