package planner

import (
	"errors"
	"math/rand/v2"
	"testing"
)

func TestBudgetsCostBytes(t *testing.T) {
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
	for round := range 15 {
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
