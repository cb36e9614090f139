package page

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Count(999), "999"}, {Count(1234567), "1,234,567"}, {Count(-123456), "-123,456"},
		{Figure(0), "0"}, {Figure(0.92), "0.920"}, {Figure(9.9999), "10.0"}, {Figure(99.99), "100"}, {Figure(1234.5), "1,235"},
		{Figure(math.NaN()), Missing}, {Percent(0.00123), "0.123%"}, {Bytes(0), Missing}, {MB(15_637_543), "15.6 MB"},
		{Time(1500), "1.50 µs"}, {Time(25 * time.Millisecond), "25.0 ms"}, {Time(2 * time.Minute), "120 s"},
		{Code("a`b"), "`` a`b ``"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestPage(t *testing.T) {
	table := NewTable("Query", "Time")
	table.Row("a|b", "1.50 µs")
	table.Row("c")
	var p Page
	p.Heading("Title")
	p.Add(NewTable("No", "rows"))
	p.Add(table)
	const want = `## Title

| Query |    Time |
| ----- | ------: |
| a\|b  | 1.50 µs |
| c     |         |
`
	if got := p.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestSummary(t *testing.T) {
	s := NewSummary()
	s.Add("not measured", math.NaN(), Figure)
	s.Add("a", 2, Figure)
	if len(s.rows) != 2 || s.rows[1][0] != "a" || s.rows[1][1] != "2.00" {
		t.Errorf("got %q", s.rows)
	}
}

func TestPlot(t *testing.T) {
	tick := func(v float64) string { return strconv.Itoa(int(v)) }
	svg := Plot{XTick: tick, YTick: tick, Points: []Point{
		{Label: "<a & b>", X: 2, Y: 2}, {Label: "twin", X: 2, Y: 2}, {X: 20, Y: 20}, {X: 200, Y: 200}, {Label: "unmeasured", X: 1, Y: math.NaN()},
	}}.SVG()
	var got struct {
		Dots []struct {
			X int `xml:"cx,attr"`
			Y int `xml:"cy,attr"`
		} `xml:"circle"`
		Texts []struct {
			Y    int    `xml:"y,attr"`
			Text string `xml:",chardata"`
		} `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(svg), &got); err != nil {
		t.Fatal(err)
	}
	if len(got.Dots) != 4 || strings.Contains(svg, "unmeasured") {
		t.Fatalf("want the four measured points in\n%s", svg)
	}
	a, b, c := got.Dots[1], got.Dots[2], got.Dots[3]
	if bend := a.X - 2*b.X + c.X; a.X >= b.X || a.Y <= b.Y || bend*bend > 1 {
		t.Errorf("equal factors are not equal steps up and to the right: %v", got.Dots)
	}
	heights := map[string]int{}
	for _, text := range got.Texts {
		heights[text.Text] = text.Y
	}
	if heights["<a & b>"] == 0 || !strings.Contains(svg, `text-anchor="end" fill="#444">twin`) && heights["<a & b>"] == heights["twin"] {
		t.Errorf("a label is lost or covered in\n%s", svg)
	}
}
