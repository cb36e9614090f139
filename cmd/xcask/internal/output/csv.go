package output

import (
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// hasDocColumn: with fields, the columns are just those unless a name is asked for.
func (p *Printer) hasDocColumn() bool {
	return !p.options.NoName && (p.options.WithName || len(p.options.Fields) == 0)
}

func (p *Printer) startCSV() {
	if p.started {
		return
	}
	p.started = true
	var header []string
	if p.hasDocColumn() {
		header = append(header, "doc")
	}
	if len(p.options.Fields) == 0 {
		header = append(header, "type", "name", "value")
	}
	for _, field := range p.options.Fields {
		header = append(header, field.Name)
	}
	p.out.SetStyle(terminal.Bold)
	p.printRow(header)
	p.out.SetStyle(terminal.Plain)
}

func (p *Printer) printCSV(item store.Item) (err error) {
	row := p.cells[:0]
	if p.hasDocColumn() {
		row = append(row, item.Document())
	}
	if len(p.options.Fields) == 0 {
		text, err := item.Text()
		if err != nil {
			return err
		}
		row = append(row, string(item.Kind()), item.Name(), text)
	}
	if p.cells, err = p.appendFields(row, item); err != nil {
		return err
	}
	p.startCSV()
	p.printRow(p.cells)
	return nil
}

// printRow does without encoding/csv, which writes a row of one empty cell as a
// blank line that readers skip.
func (p *Printer) printRow(row []string) {
	line := p.scratch[:0]
	for i, cell := range row {
		if i > 0 {
			line = append(line, ',')
		}
		if !p.options.Exact && isFormula(cell) {
			cell = "'" + cell
		}
		if needsQuotes(cell) || cell == "" && len(row) == 1 {
			line = append(append(append(line, '"'), strings.ReplaceAll(cell, `"`, `""`)...), '"')
		} else {
			line = append(line, cell...)
		}
	}
	p.scratch = append(line, '\n')
	_, _ = p.out.Write(p.scratch) // the stream keeps the error
}

// needsQuotes allows for spreadsheets that also split at semicolons and tabs.
func needsQuotes(cell string) bool {
	const special uint64 = 1<<'"' | 1<<',' | 1<<';' | 1<<'\t' | 1<<'\r' | 1<<'\n'
	for i := range len(cell) {
		if special>>cell[i]&1 != 0 {
			return true
		}
	}
	return false
}

// isFormula reports whether a spreadsheet might run a cell.
func isFormula(cell string) bool {
	trimmed := strings.TrimSpace(cell)
	switch {
	case cell != "" && (cell[0] == '\t' || cell[0] == '\r'):
		return true
	case trimmed == "":
		return false
	case trimmed[0] == '-':
		return !isNumber(trimmed[1:])
	}
	return trimmed[0] == '=' || trimmed[0] == '+' || trimmed[0] == '@'
}

// isNumber accepts digits with a point and an exponent, each optional.
func isNumber(text string) bool {
	mantissa, exponent, scaled := strings.Cut(strings.ToLower(text), "e")
	if scaled && !isDigits(strings.TrimPrefix(strings.TrimPrefix(exponent, "+"), "-")) {
		return false
	}
	return isDigits(strings.Replace(mantissa, ".", "", 1))
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
