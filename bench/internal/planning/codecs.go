package planning

import (
	"strings"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/codec"
)

func (s *study) codecs() error {
	header := []string{"Profile"}
	for _, id := range codec.All() {
		header = append(header, id.String())
	}
	t := page.NewTable(header...)
	for _, profile := range lab.Profiles {
		bytes, subsets, total := map[string]int64{}, map[string]int{}, int64(0)
		for _, set := range s.sets {
			r, err := s.load(set, defaults(profile))
			if err != nil {
				return err
			}
			for _, subset := range r.plan.Subsets {
				bytes[subset.Codec] += subset.DecodedBytes
				subsets[subset.Codec]++
				total += subset.DecodedBytes
			}
		}
		row := []string{string(profile)}
		for _, name := range header[1:] {
			cell := page.Percent(stat.Ratio(bytes[name], total)) + " (" + page.Count(subsets[name]) + ")"
			row = append(row, strings.TrimSuffix(cell, " (0)"))
		}
		t.Row(row...)
	}
	s.Page.Heading("Codecs picked")
	s.Page.Text("Each codec's share of the decoded bytes of the regular sets together, without a workload, and in brackets its number of subsets.")
	s.Page.Add(t)
	return nil
}
