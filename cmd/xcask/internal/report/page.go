package report

import (
	_ "embed" // for the style sheet
	"fmt"
	"html"
	"strings"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
)

//go:embed style.css
var style string

type page struct {
	*Facts
	out         strings.Builder
	highestCost time.Duration // of a subset
}

// printf escapes every argument that is a string, so that only the format can be
// markup. html/template would do the same, but it slows the start of every command.
func (p *page) printf(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = html.EscapeString(terminal.Safe(text))
		}
	}
	fmt.Fprintf(&p.out, format, args...)
}

// HTML returns the page.
func (f *Facts) HTML() string {
	p := &page{Facts: f}
	for _, s := range f.Plan.Subsets {
		p.highestCost = max(p.highestCost, s.Cost)
	}
	p.printf(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s · xcask</title><style>`, f.Name)
	p.out.WriteString(style)
	p.printf(`</style></head><body><h1>%s <small>xcask store, profile %s</small></h1>`, f.Name, string(f.Stats.Profile))
	sections := []func(){p.figures, p.treemap, p.workload, p.replan, p.subsets}
	if len(f.Plan.Subsets) == 0 {
		sections = []func(){p.figures, p.workload}
	}
	for _, section := range sections {
		p.printf("\n<section>")
		section()
		p.printf("</section>")
	}
	p.printf("</body></html>\n")
	return p.out.String()
}

func (p *page) figures() {
	s := p.Stats
	p.printf(`<dl>`)
	for _, figure := range [][2]string{
		{"documents", human.Number(s.Documents)},
		{"original", human.Bytes(s.InputBytes)},
		{"file", human.Bytes(s.FileBytes)},
		{"ratio", human.Ratio(s.InputBytes, s.FileBytes)},
		{"containers", human.Number(s.Containers)},
		{"subsets", human.Number(s.Subsets)},
		{"blocks", human.Number(s.Blocks)},
	} {
		p.printf(`<div><dt>%s</dt><dd>%s</dd></div>`, figure[0], figure[1])
	}
	p.printf(`</dl>`)
}

func (p *page) levers() {
	if len(p.Plan.Levers) == 0 {
		return
	}
	p.printf(`<h2>What the workload has</h2><p>What each part of the plan adds to the file, and what the workload would cost more without it.</p>`)
	p.printf(`<table><tr><th class="path">Lever</th><th>Adds</th><th>Saves</th><th>Paths</th><th class="path">The largest</th></tr>`)
	for _, l := range p.Plan.Levers {
		p.printf(`<tr><td class="path">%d: %s</td><td>%s</td><td>%s</td><td>%s</td><td class="path">%s</td></tr>`,
			l.ID, l.String(), human.SignedBytes(l.Bytes), human.Duration(l.Saves), human.Number(len(l.Paths)), strings.Join(l.Paths[:min(len(l.Paths), 1)], ""))
	}
	p.printf(`</table>`)
}

func (p *page) replan() {
	r := p.Replan
	p.levers()
	p.printf(`<h2>What a replan would gain</h2>`)
	if r.Kept {
		p.printf(`<p>Nothing: the stored plan is the best that the planner finds for this workload.</p>`)
		return
	}
	p.printf(`<p><code>xcask replan</code> would rewrite %s. The figures are predicted, and answers never change.</p><div class="gains">`,
		human.Count(r.Rewritten, "subset"))
	gain(p, "Workload cost", r.Before.Cost, r.After.Cost, human.Duration)
	gain(p, "File size", r.Before.FileBytes, r.After.FileBytes, human.Bytes)
	p.printf(`</div>`)
	if r.Workload == nil {
		return
	}
	p.printf(`<table><tr><th class="path">Query, from a cold start</th><th>Now</th><th>After</th><th>Decodes now</th><th>After</th></tr>`)
	for _, q := range r.Workload.Queries {
		p.printf(`<tr><td class="path">%s</td><td>%s</td><td>%s</td><td>%s</td><td>%s</td></tr>`, q.XPath,
			human.Duration(q.Before.Time), human.Duration(q.After.Time), human.Bytes(q.Before.BytesDecoded), human.Bytes(q.After.BytesDecoded))
	}
	p.printf(`</table>`)
}

// gain draws a bar for a figure before a replan, and one for after.
func gain[T ~int64](p *page, name string, before, after T, spell func(T) string) {
	const longest = 360
	verdict := "better"
	if after > before {
		verdict = "worse"
	}
	p.printf(`<div><h3>%s <span class="%s">%s</span></h3><svg viewBox="0 0 540 52">`, name, verdict, human.Change(before, after))
	for i, value := range []T{before, after} {
		y, length := 26*i, max(2, longest*human.Quotient(value, max(before, after)))
		p.printf(`<text y="%d">%s</text><rect class="%[2]s" x="46" y="%d" width="%.1f" height="20" rx="3"/><text x="%.1f" y="%[1]d">%[6]s</text>`,
			y+15, [...]string{"now", "after"}[i], y, length, 54+length, spell(value))
	}
	p.printf(`</svg></div>`)
}

func (p *page) subsets() {
	p.printf(`<h2>Subsets</h2><p>The largest first. Open one for all its containers.</p>`)
	for _, s := range p.bySize() {
		p.printf(`<details><summary><i style="background:%s"></i><b>Subset %d</b><span>%s</span><span>%s</span><span>%s</span>`+
			`<span>%s stored</span><span>%s of the cost</span></summary>`,
			heat(human.Quotient(s.Cost, p.highestCost)), s.ID, s.Codec, human.Count(len(s.Containers), "container"),
			human.Count(s.Blocks, "block"), human.Bytes(s.StoredBytes), human.Percent(s.Cost, p.Plan.Cost))
		p.printf(`<table><tr><th class="path">Path</th><th>Holds</th><th>Values</th><th>Stored</th><th>Decoded</th></tr>`)
		for _, c := range s.Containers {
			p.printf(`<tr><td class="path">%s</td><td>%s</td><td>%s</td><td>%s</td><td>%s</td></tr>`,
				c.Path, c.Holds, human.Number(c.Values), human.Bytes(c.StoredBytes), human.Bytes(c.DecodedBytes))
		}
		p.printf("</table></details>\n")
	}
}
