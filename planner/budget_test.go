package planner

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"
)

func TestBudgetsCostBytes(t *testing.T) {
	skipIfShort(t)
	containers := catalog(3000)
	free := mustMake(t, containers, nil, Options{Profile: Archive})
	for _, o := range []Options{{MaxCompress: free.CompressTime / 4}, {MaxDecompress: free.WorkloadTime / 4}} {
		o.Profile = Archive
		if plan := mustMake(t, containers, nil, o); plan.Bytes <= free.Bytes || plan.Bytes > free.Bytes*3/2 {
			t.Errorf("%+v: %d bytes, against %d with no budget", o, plan.Bytes, free.Bytes)
		}
	}
}

func TestTheLeastBudgetNamedCanBeMet(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for round := range rounds(15) {
		containers, workload := randomInput(r, 2+r.IntN(6), 600)
		containers[0], workload = filled("@a", 0, 500, digest), append(workload, fetching(0, 1))
		o := Options{Profile: Profile(round % 3), Search: Search(round % 5), MaxCompress: 1, MaxDecompress: 1}
		for _, compress := range []bool{true, false} {
			var tight *BudgetError
			if _, err := Make(t.Context(), containers, workload, o); !errors.As(err, &tight) || tight.Compress != compress || tight.Least <= 1 {
				t.Fatalf("round %d, %+v: got %v", round, o, err)
			}
			if compress {
				o.MaxCompress = tight.Least
			} else {
				o.MaxDecompress = tight.Least
			}
		}
		mustMake(t, containers, workload, o)
		o.MaxDecompress -= 1 + o.MaxDecompress/50
		if _, err := Make(t.Context(), containers, workload, o); err == nil {
			t.Errorf("round %d: less than the least was met", round)
		}
	}
}

func TestRoundUp(t *testing.T) {
	for from, want := range map[time.Duration]string{0: "0s", 999: "999ns", 1001: "1.01µs", 12_300_000: "12.3ms", 12_300_001: "12.4ms", 999_500_000: "1s"} {
		if got := roundUp(from).String(); got != want {
			t.Errorf("%d ns: got %s, want %s", from, got, want)
		}
	}
}

func TestALooseBudgetChangesNothing(t *testing.T) {
	containers, workload := catalog(2000), []Query{fetching(title, 1)}
	free := mustMake(t, containers, workload, Options{})
	if got := mustMake(t, containers, workload, Options{MaxCompress: time.Hour, MaxDecompress: time.Hour}); !reflect.DeepEqual(got, free) {
		t.Errorf("got %+v, want %+v", got, free)
	}
}
