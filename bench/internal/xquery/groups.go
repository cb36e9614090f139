package xquery

import (
	"fmt"
	"os"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/page"
)

const countByGroup = "for $s in /sales/sale group by $k := string($s/%s) return count($s)"

func (s study) groups() error {
	t := page.NewTable("XML", "Records", "Key", "Groups", "Time", "Memory")
	for _, size := range []int{100e6, 1e9} {
		set, err := s.generated(generate.Sales, size)
		if err != nil {
			return err
		}
		if err := os.Remove(set.Path); err != nil {
			return err
		}
		store := s.xcask.StoreOf(set)
		records, err := s.Ask(store, corpus.Query{XPath: "count(/sales/sale)"})
		if err != nil {
			return err
		}
		for _, key := range []string{"shop", "customer"} {
			reply, err := s.Ask(store, corpus.Query{XPath: fmt.Sprintf(countByGroup, key)}, "--timeout", "30s")
			if err == nil && reply.Sum != records.Sum {
				err = fmt.Errorf("the counts add up to %v in place of %v", reply.Sum, records.Sum)
			}
			if s.Failed(err, "grouping by "+key, page.MB(set.Bytes)) {
				continue
			}
			t.Row(page.MB(set.Bytes), page.Whole(records.Sum), key, page.Count(reply.Answer.Items), page.Time(reply.Time), page.MB(reply.Memory))
			if size == 1e9 && key == "shop" {
				s.Summary.Row(fmt.Sprintf("Memory to count %s groups in %s", page.Count(reply.Answer.Items), page.MB(set.Bytes)), page.MB(reply.Memory))
			}
		}
	}
	s.Page.Heading("Counting by group")
	s.Page.Text(page.Code(fmt.Sprintf(countByGroup, "KEY")) + " once as a whole process, on synthetic documents from `go run ./bench generate -kind sales`. " +
		"The counts added up to the number of records.")
	s.Page.Add(t)
	return nil
}
