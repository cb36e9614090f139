// Package page writes measurements as Markdown tables and SVG plots.
package page

import (
	"fmt"
	"regexp"
	"strings"
)

// A Page is Markdown. The zero Page is empty and ready.
type Page struct{ blocks []string }

// Heading starts a section.
func (p *Page) Heading(title string) { p.Text("## " + title) }

// Text adds a paragraph of Markdown.
func (p *Page) Text(markdown string) { p.blocks = append(p.blocks, markdown+"\n") }

// Add adds a table, unless it has no rows.
func (p *Page) Add(t *Table) {
	if len(t.rows) > 1 {
		p.blocks = append(p.blocks, t.String())
	}
}

// Append adds all of another page.
func (p *Page) Append(other *Page) { p.blocks = append(p.blocks, other.blocks...) }

func (p *Page) String() string { return strings.Join(p.blocks, "\n") }

// A Table has a header and rows of as many cells.
type Table struct{ rows [][]string }

// NewTable returns a table with the given header.
func NewTable(header ...string) *Table { return &Table{[][]string{header}} }

// Row adds a row. Cells that are left out at its end stay empty.
func (t *Table) Row(cells ...string) {
	row := make([]string, len(t.rows[0]))
	for i, cell := range cells {
		row[i] = cellEscaper.Replace(cell)
	}
	t.rows = append(t.rows, row)
}

var (
	cellEscaper = strings.NewReplacer("|", `\|`, "\n", " ")
	figure      = regexp.MustCompile(`^[-+]?[\d,.]+( ?\S{1,2})?$`)
)

// String aligns the columns that hold figures to the right, and pads the cells
// so that the table also reads well in a terminal.
func (t *Table) String() string {
	const widest = 40
	rule := make([]string, len(t.rows[0]))
	widths := make([]int, len(rule))
	for c := range rule {
		figures := 0
		for _, row := range t.rows {
			widths[c] = min(max(widths[c], len([]rune(row[c])), 3), widest)
			if figure.MatchString(row[c]) {
				figures++
			}
		}
		if rule[c] = strings.Repeat("-", widths[c]-1) + ":"; figures == 0 {
			rule[c], widths[c] = strings.Repeat("-", widths[c]), -widths[c]
		}
	}
	var b strings.Builder
	for _, row := range append([][]string{t.rows[0], rule}, t.rows[1:]...) {
		for c, cell := range row {
			fmt.Fprintf(&b, "| %*s ", widths[c], cell)
		}
		b.WriteString("|\n")
	}
	return b.String()
}
