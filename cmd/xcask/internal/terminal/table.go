package terminal

import (
	"strings"

	"golang.org/x/text/width"
)

// maxColumn keeps one long cell from pushing all other rows aside.
const maxColumn = 64

// A Table is rows in aligned columns.
type Table struct {
	// Align has a letter for each column: 'l' for left, 'r' for right.
	Align  string
	Indent string
	Header []string
	rows   [][]string
}

// Add adds a row. Each cell is shown in one line.
func (t *Table) Add(cells ...string) {
	for i := range cells {
		cells[i] = Line(cells[i])
	}
	t.rows = append(t.rows, cells)
}

// Print writes the table.
func (t *Table) Print(s *Stream) {
	widths := make([]int, len(t.Align))
	for _, row := range append(t.rows, t.Header) {
		for i, cell := range row {
			widths[i] = max(widths[i], min(cells(cell), maxColumn))
		}
	}
	if t.Header != nil {
		s.Styled(Bold, t.line(t.Header, widths))
		s.Print("\n")
	}
	for _, row := range t.rows {
		s.Print(t.line(row, widths) + "\n")
	}
}

func (t *Table) line(row []string, widths []int) string {
	padded := make([]string, len(row))
	for i, cell := range row {
		padding := strings.Repeat(" ", max(0, widths[i]-cells(cell)))
		if padded[i] = cell + padding; t.Align[i] == 'r' {
			padded[i] = padding + cell
		}
	}
	return strings.TrimRight(t.Indent+strings.Join(padded, "  "), " ")
}

// cells returns the columns that text takes on a terminal.
func cells(text string) (n int) {
	for _, r := range text {
		n++
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n++
		}
	}
	return n
}
