package planner

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// doublingWorth is the share of the store's bytes that is worth spending to keep
// the heaviest query's time from doubling.
const doublingWorth = 0.4

// A query stands for all those of the workload that have the same reads.
type query struct {
	weight float64
	price  price // of its decode time
}

// A use is one query's read of a container.
type use struct {
	query  int
	access Access
}

// noteWorkload tells each container which queries read it.
func (p *planning) noteWorkload(workload []Query) {
	numbers := map[string]int{}
	for _, q := range workload {
		if q.Weight == 0 || len(q.Reads) == 0 {
			continue
		}
		// Of two reads of one container, the one that decodes more counts.
		reads := slices.SortedFunc(slices.Values(q.Reads), func(a, b Read) int {
			return cmp.Or(a.Container-b.Container, cmp.Compare(a.Access, b.Access))
		})
		reads = slices.CompactFunc(reads, func(a, b Read) bool { return a.Container == b.Container })
		var key []byte
		for _, r := range reads {
			key = append(binary.AppendUvarint(key, uint64(r.Container)), byte(r.Access))
		}
		n, ok := numbers[string(key)]
		if !ok {
			n = len(p.queries)
			numbers[string(key)] = n
			p.queries = append(p.queries, query{})
			for _, r := range reads {
				c := &p.containers[r.Container]
				c.uses = append(c.uses, use{n, r.Access})
			}
		}
		p.queries[n].weight = min(p.queries[n].weight+q.Weight, 1e300)
	}
}

// heaviest returns the greatest weight.
func (p *planning) heaviest() float64 {
	most := 0.0
	for _, q := range p.queries {
		most = max(most, q.weight)
	}
	return most
}

// priceWorkload sets the price of each query's time. A millisecond is worth
// more in a larger store, and less to a query that has much to scan anyway.
// The prices are then lowered until the workload adds no more than the profile's premium.
func (p *planning) priceWorkload() error {
	if len(p.queries) == 0 {
		return nil
	}
	plain, err := p.estimateBytes()
	if err != nil {
		return err
	}
	scanned := make([]float64, len(p.queries))
	for i := range p.containers {
		for _, u := range p.containers[i].uses {
			if u.access == Scan {
				scanned[u.query] += p.containers[i].decoded
			}
		}
	}
	heaviest := p.heaviest()
	setPrices := func(worth float64) {
		for i, q := range p.queries {
			usual := p.terms.startTime + p.terms.usual.DecompressTime(int(scanned[i]))
			p.queries[i].price = price(worth * plain * (q.weight / heaviest) / float64(usual))
		}
	}
	low, high := doublingWorth/4096, doublingWorth
	for worth, steps := high, 0; steps < 8 && low < high; worth, steps = math.Sqrt(low*high), steps+1 {
		setPrices(worth)
		bytes, err := p.estimateBytes()
		if err != nil {
			return err
		}
		if bytes <= (1+p.terms.premium)*plain {
			low = worth
		} else {
			high = worth
		}
	}
	setPrices(low)
	return nil
}
