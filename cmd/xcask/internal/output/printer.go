// Package output prints the results of a query as XML, text, JSON or CSV.
package output

import (
	"fmt"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// A Format is a way of printing results.
type Format string

// The formats.
const (
	XML  Format = "xml"
	Text Format = "text"
	JSON Format = "json"
	CSV  Format = "csv"
)

// Formats returns all formats.
func Formats() []Format { return []Format{XML, Text, JSON, CSV} }

// A Field is an expression that is evaluated on each result.
type Field struct{ Name, XPath string }

// Options say how to print results.
type Options struct {
	Format Format
	Fields []Field // for JSON and CSV
	Pretty bool    // for XML
	Exact  bool    // for CSV: no apostrophe before what a spreadsheet might run
	// Join, if not nil, stands between all the values of a field. Otherwise the first counts.
	Join *string
	// WithName and NoName force the document's name on or off.
	WithName, NoName bool
}

// A Printer prints the results of one query.
type Printer struct {
	out     *terminal.Stream
	options Options
	cells   []string
	scratch []byte
	started bool
	forks   []*Printer
	filled  []bool // for each field, whether it has found something
	cut     []bool // and whether it has left values out
}

// NewPrinter returns a printer that writes to out.
func NewPrinter(out *terminal.Stream, options Options) *Printer {
	return &Printer{out: out, options: options, filled: make([]bool, len(options.Fields)), cut: make([]bool, len(options.Fields))}
}

// Print prints a result. several says whether more than one document was selected.
func (p *Printer) Print(item store.Item, several bool) (err error) {
	switch p.options.Format {
	case JSON:
		err = p.printJSON(item)
	case CSV:
		err = p.printCSV(item)
	default:
		err = p.printLine(item, several)
	}
	if err != nil {
		return err
	}
	return p.out.Err()
}

// Fork returns a printer for later results, which writes to out.
func (p *Printer) Fork(out *terminal.Stream) *Printer {
	fork := NewPrinter(out, p.options)
	fork.started, p.forks = true, append(p.forks, fork)
	return fork
}

// Finish ends the results, of which there may have been none.
func (p *Printer) Finish() {
	for _, fork := range p.forks {
		for i := range p.options.Fields {
			p.filled[i], p.cut[i] = p.filled[i] || fork.filled[i], p.cut[i] || fork.cut[i]
		}
	}
	if p.options.Format == CSV {
		p.startCSV()
	}
}

// IsScalar reports whether a result is a number, string or boolean.
func IsScalar(item store.Item) bool {
	kind := item.Kind()
	return kind == store.KindNumber || kind == store.KindString || kind == store.KindBoolean
}

func (p *Printer) printLine(item store.Item, several bool) (err error) {
	named := !p.options.NoName && (p.options.WithName || several && IsScalar(item))
	if named && item.Document() != "" {
		p.out.Styled(terminal.Magenta, p.out.Name(item.Document()))
		p.out.Print(":")
	}
	indent := ""
	if p.options.Pretty {
		indent = "  "
	}
	switch {
	case p.options.Format == Text:
		err = item.WriteText(p.out)
	case p.out.Colored() && !IsScalar(item):
		h := newHighlighter(p.out, item.Kind())
		err = item.WriteXML(h, indent)
		p.out.SetStyle(terminal.Plain)
	default:
		err = item.WriteXML(p.out, indent)
	}
	if err == nil {
		p.out.Print("\n")
	}
	return err
}

// appendFields appends the value of each field.
func (p *Printer) appendFields(values []string, item store.Item) ([]string, error) {
	for i, field := range p.options.Fields {
		value, err := p.field(i, item)
		if err != nil {
			return nil, fmt.Errorf("field %s: %w", field.Name, err)
		}
		values, p.filled[i] = append(values, value), p.filled[i] || !IsBlank(value)
	}
	return values, nil
}

func (p *Printer) field(i int, item store.Item) (string, error) {
	xpath := p.options.Fields[i].XPath
	if p.options.Join == nil {
		value, more, err := item.First(xpath)
		p.cut[i] = p.cut[i] || more
		return value, err
	}
	var values []string
	for result, err := range item.Query(xpath) {
		text := ""
		if err == nil {
			text, err = result.Text()
		}
		if err != nil {
			return "", err
		}
		values = append(values, text)
	}
	return strings.Join(values, *p.options.Join), nil
}

// CutFields returns the names of the fields that have had several values in some result.
func (p *Printer) CutFields() (names []string) {
	for i, field := range p.options.Fields {
		if p.cut[i] {
			names = append(names, field.Name)
		}
	}
	return names
}

// IsBlank reports whether a value is what an expression gives for no nodes.
func IsBlank(value string) bool {
	return value == "" || value == "0" || value == "NaN" || value == "false"
}

// BlankFields returns the fields that have been blank in every result.
func (p *Printer) BlankFields() (blank []Field) {
	for i, field := range p.options.Fields {
		if !p.filled[i] {
			blank = append(blank, field)
		}
	}
	return blank
}
