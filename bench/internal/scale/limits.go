package scale

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/query/syntax"
)

// An extreme is a shape within the limits. Each of its queries gives n.
type extreme struct {
	name    string
	shape   generate.Shape
	n       int
	queries []string
}

var extremes = []extreme{
	{"Depth", generate.Deep, 2000, []string{"count(//a[. = 'x'])", "count(//a/ancestor::a) + 1"}},
	{"Distinct paths", generate.Paths, 100_000, []string{"count(//*[contains(text(), ' ')])"}},
	{"Attributes of one element", generate.Attributes, 10_000, []string{"count(/r/@*[. >= 0])"}},
	{"Characters of one text", generate.Text, 50_000_000, []string{"string-length(/r)"}},
	{"Siblings", generate.Siblings, 1_000_000, []string{
		"count(/r/a/following-sibling::a) + 1", "count(/r/a[preceding-sibling::a[1] = . - 1]) + 1", "count(/r/a[following-sibling::a]) + 1"}},
	{"Entity references", generate.References, 3_000_000, []string{"string-length(/r) - string-length(translate(/r, 'é', ''))"}},
}

func (s study) shapes() error {
	t := page.NewTable("Shape", "n", "Step", "Time", "Memory", "Time, n/10", "Ratio of times", "Ratio of memory")
	for _, e := range extremes {
		n := max(s.Scaled(e.n), 10)
		tenth, err := s.runShape(e, n/10)
		if s.Failed(err, e.name) {
			continue
		}
		whole, err := s.runShape(e, n)
		if s.Failed(err, e.name) {
			continue
		}
		for i, st := range whole {
			row := []string{e.name, page.Count(n), st.name, page.Time(st.Time), page.MB(st.Memory),
				page.Time(tenth[i].Time), page.Figure(stat.Ratio(st.Time, tenth[i].Time)), page.Figure(stat.Ratio(st.Memory, tenth[i].Memory))}
			if i > 0 {
				row[0], row[1] = "", ""
			}
			t.Row(row...)
		}
	}
	s.Page.Heading("Within the limits")
	s.Page.Text("Each query gave n, and `get` the original bytes. A ratio of 10 is linear, and of 100 quadratic.")
	s.Page.Add(t)
	return nil
}

func (s study) runShape(e extreme, n int) ([]step, error) {
	set, err := s.Generate("shape.xml", func(w io.Writer) error { return e.shape.Write(w, n) })
	if err != nil {
		return nil, err
	}
	doc := site{study: s, path: s.Path("shape.xcask")}
	err = doc.measure("`load`", s.Load(doc.path, set))
	for _, xpath := range e.queries {
		if err == nil {
			err = doc.measure(page.Code(xpath), func() (lab.Usage, error) { return s.expect(doc.path, xpath, n) })
		}
	}
	if err == nil {
		err = doc.measure("`get`", func() (lab.Usage, error) { return s.WriteBack(doc.path, set) })
	}
	return doc.steps, err
}

func (s study) refusals() error {
	path := s.Path("refusals.xcask")
	small, err := s.Generate("small.xml", func(w io.Writer) error { return generate.Deep.Write(w, 1) })
	if err != nil {
		return err
	}
	if _, err := s.Load(path, small)(); err != nil {
		return err
	}
	var seconds []float64
	t := page.NewTable("Input", "n", "Time", "Memory", "Message")
	refuse := func(name string, n int, c lab.Command) error {
		o, message, err := s.refused(c)
		t.Row(name, page.Count(n), page.Time(o.Time), page.MB(o.Memory), page.Code(message))
		seconds = append(seconds, o.Time.Seconds())
		return err
	}
	for _, e := range []extreme{
		{name: "Depth", shape: generate.Deep, n: 100 * xmltext.MaxDepth},
		{name: "Attributes of one element", shape: generate.Attributes, n: 5 * xmltext.MaxAttributes},
		{name: "Characters of one text", shape: generate.Text, n: 2 * xmltext.MaxValueSize},
		{name: "Levels of entities, each tenfold", shape: generate.Expansion, n: 12},
	} {
		set, err := s.Generate("shape.xml", func(w io.Writer) error { return e.shape.Write(w, e.n) })
		if err != nil {
			return err
		}
		if err := refuse(e.name, e.n, s.Xcask("load", path, set.Path)); err != nil {
			return err
		}
	}
	const depth = 10 * syntax.MaxDepth
	nested := corpus.Query{XPath: strings.Repeat("(", depth) + "1" + strings.Repeat(")", depth)}
	if err := refuse("Depth of an expression", depth, s.Query(path, nested)); err != nil {
		return err
	}
	s.Page.Heading("Past the limits")
	s.Page.Text("Each input was refused with exit status 2, and the store kept its one document.")
	s.Page.Add(t)
	s.Summary.Add("Seconds to refuse what passes a limit, at worst", slices.Max(seconds), page.Figure)
	_, err = s.expect(path, "count(collection())", 1)
	return err
}

// refused runs a command that must fail, and returns the cause in its message.
func (s study) refused(c lab.Command) (o lab.Outcome, cause string, err error) {
	c.Allow = []int{2}
	if o, err = s.Run(c); err != nil {
		return o, "", err
	}
	line, _, _ := strings.Cut(o.Stderr, "\n")
	if o.Status == 0 || !strings.Contains(line, "limit") {
		return o, "", fmt.Errorf("%s: no limit is named, with exit status %d: %.300s", c, o.Status, line)
	}
	parts := strings.Split(line, ": ")
	for strings.Contains(parts[0], "xcask") || strings.Contains(parts[0], ".xml") {
		parts = parts[1:] // the program and the place, which has this machine's paths
	}
	return o, strings.Join(parts, ": "), nil
}
