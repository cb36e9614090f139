package output

import (
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// printJSON does without encoding/json, so that a value of any size can stream.
func (p *Printer) printJSON(item store.Item) (err error) {
	if p.cells, err = p.appendFields(p.cells[:0], item); err != nil {
		return err
	}
	p.member("{", "doc", item.Document(), terminal.Magenta)
	p.member(",", "type", string(item.Kind()), terminal.Plain)
	if name := item.Name(); name != "" {
		p.member(",", "name", name, terminal.Blue)
	}
	if err := p.value(item); err != nil {
		return err
	}
	separator := `,"fields":{`
	for i, field := range p.options.Fields {
		p.member(separator, field.Name, p.cells[i], terminal.Green)
		separator = ","
	}
	if len(p.options.Fields) > 0 {
		p.out.Print("}")
	}
	p.out.Print("}\n")
	return nil
}

func (p *Printer) value(item store.Item) error {
	if IsScalar(item) { // which may hold any bytes of the command line
		text, err := item.Text()
		p.member(",", "value", text, terminal.Green)
		return err
	}
	p.out.Print(`,"value":`)
	p.out.SetStyle(terminal.Green)
	defer p.out.SetStyle(terminal.Plain)
	p.out.Print(`"`)
	if err := item.WriteText(jsonText{p.out}); err != nil {
		return err
	}
	p.out.Print(`"`)
	return nil
}

func (p *Printer) member(separator, key, value string, style terminal.Style) {
	p.out.Print(separator)
	p.quoted(key)
	p.out.Print(":")
	p.out.SetStyle(style)
	p.quoted(value)
	p.out.SetStyle(terminal.Plain)
}

func (p *Printer) quoted(text string) {
	p.scratch = append(p.scratch[:0], strings.ToValidUTF8(text, "\ufffd")...)
	p.out.Print(`"`)
	_, _ = jsonText{p.out}.Write(p.scratch) // the stream keeps the error
	p.out.Print(`"`)
}

// A jsonText writes UTF-8 as the inside of a JSON string.
type jsonText struct{ out *terminal.Stream }

func (j jsonText) Write(text []byte) (int, error) {
	start := 0
	for i, c := range text {
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		_, _ = j.out.Write(text[start:i])
		start = i + 1
		if at := strings.IndexByte("\n\t\r\"\\", c); at >= 0 {
			j.out.Print(`\n\t\r\"\\`[2*at : 2*at+2])
		} else {
			j.out.Printf(`\u%04x`, c)
		}
	}
	_, err := j.out.Write(text[start:])
	return len(text), err
}
