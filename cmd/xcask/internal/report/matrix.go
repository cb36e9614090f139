package report

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

// workload draws a row for each query, and a column for each subset that one reads.
func (p *page) workload() {
	p.printf(`<h2>Which query touches which subset</h2>`)
	if len(p.Plan.Workload) == 0 {
		p.printf(`<p>There is no workload. Name the queries that matter with <code>xcask workload add</code>, ` +
			`and <code>xcask replan</code> lays the data out for them.</p>`)
		return
	}
	columns := slices.DeleteFunc(slices.Clone(p.Plan.Subsets), func(s store.Subset) bool { return len(s.Queries) == 0 })
	slices.SortStableFunc(columns, func(a, b store.Subset) int { return cmp.Compare(b.Cost, a.Cost) })
	p.printf(`<p>The subsets that are read, costliest first; no query reads the other %s. `+
		`Darker is more cost: weight times predicted decode time.</p>`+
		`<div class="wide"><table class="matrix"><tr><th class="path">Query</th><th>Weight</th><th>Decode time</th>`,
		human.Number(len(p.Plan.Subsets)-len(columns)))
	for _, s := range columns {
		p.printf(`<th class="cell" title="Subset %d, %s">%[1]d</th>`, s.ID, s.Codec)
	}
	p.printf(`</tr>`)
	for i, q := range p.Plan.Workload {
		p.printf(`<tr><td class="path">%s</td><td>%s</td><td>%s</td>`, q.XPath, human.Weight(q.Weight), human.Duration(p.queryTime(i)))
		for _, s := range columns {
			p.cell(i, s.ID)
		}
		p.printf("</tr>\n")
	}
	p.printf(`</table></div>`)
}

func (p *page) cell(query, subset int) {
	reads := p.Reads[query].Subsets
	at := slices.IndexFunc(reads, func(r store.SubsetRead) bool { return r.ID == subset })
	if at < 0 {
		p.printf(`<td class="cell"></td>`)
		return
	}
	r := reads[at]
	share := p.Plan.Workload[query].Weight * human.Quotient(r.DecodeTime, p.highestCost)
	p.printf(`<td class="cell" title="Subset %d: %s, %s"><i style="background:%s"></i></td>`,
		subset, human.Count(len(r.Containers), "container"), human.Duration(r.DecodeTime), heat(max(share, 1e-9)))
}
