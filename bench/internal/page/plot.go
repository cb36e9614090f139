package page

import (
	"fmt"
	"html"
	"image"
	"math"
	"slices"
	"strings"
)

// A Plot shows labelled points on logarithmic axes.
type Plot struct {
	Title, Legend  string
	XTitle, YTitle string
	XTick, YTick   func(float64) string
	Points         []Point
}

// A Point is left out unless both its coordinates are positive.
type Point struct {
	Label             string
	X, Y              float64
	Highlight, Hollow bool
}

const (
	plotWidth, plotHeight    = 760, 520
	left, right, top, bottom = 84, 728, 64, 460
	letterWidth, lineHeight  = 7, 16
)

// An axis maps whole decades to pixels.
type axis struct{ low, high, from, to int }

func newAxis(values []float64, from, to int) axis {
	if len(values) == 0 {
		return axis{0, 1, from, to}
	}
	const margin = 0.05 // of a decade, to keep points off the frame
	low, high := math.Log10(slices.Min(values))-margin, math.Log10(slices.Max(values))+margin
	return axis{int(math.Floor(low)), int(math.Ceil(high)), from, to}
}

func (a axis) pixel(v float64) int {
	return a.from + int(math.Round((math.Log10(v)-float64(a.low))/float64(a.high-a.low)*float64(a.to-a.from)))
}

// SVG draws the plot.
func (p Plot) SVG() string {
	var (
		points []Point
		xs, ys []float64
	)
	for _, point := range p.Points {
		if point.X > 0 && point.Y > 0 {
			points, xs, ys = append(points, point), append(xs, point.X), append(ys, point.Y)
		}
	}
	x, y := newAxis(xs, left, right), newAxis(ys, bottom, top)
	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="13" fill="#222">`+"\n", plotWidth, plotHeight)
	c.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	c.text(left, 26, `font-size="17" font-weight="bold"`, p.Title)
	c.text(left, 47, `fill="#555"`, p.Legend)
	c.text((left+right)/2, plotHeight-14, `text-anchor="middle"`, p.XTitle)
	c.text(-(top+bottom)/2, 20, `text-anchor="middle" transform="rotate(-90)"`, p.YTitle)
	for decade := x.low; decade <= x.high; decade++ {
		at := x.pixel(math.Pow10(decade))
		c.gridLine(at, top, at, bottom)
		c.text(at, bottom+20, `text-anchor="middle" fill="#555"`, p.XTick(math.Pow10(decade)))
	}
	for decade := y.low; decade <= y.high; decade++ {
		at := y.pixel(math.Pow10(decade))
		c.gridLine(left, at, right, at)
		c.text(left-8, at+4, `text-anchor="end" fill="#555"`, p.YTick(math.Pow10(decade)))
	}
	for _, point := range points {
		c.dot(x.pixel(point.X), y.pixel(point.Y), point)
	}
	for _, point := range points {
		c.label(x.pixel(point.X), y.pixel(point.Y), point)
	}
	return c.String() + "</svg>\n"
}

type canvas struct {
	strings.Builder
	taken []image.Rectangle
}

func (c *canvas) text(x, y int, attributes, text string) {
	fmt.Fprintf(c, `<text x="%d" y="%d" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(text))
}

func (c *canvas) gridLine(x1, y1, x2, y2 int) {
	fmt.Fprintf(c, `<path d="M%d %dL%d %d" stroke="#ddd"/>`+"\n", x1, y1, x2, y2)
}

func (p Point) colour() string {
	if p.Highlight {
		return "#0b62c4"
	}
	return "#444"
}

func (c *canvas) dot(x, y int, p Point) {
	fill := p.colour()
	if p.Hollow {
		fill = "#fff"
	}
	fmt.Fprintf(c, `<circle cx="%d" cy="%d" r="5" fill="%s" stroke="%s" stroke-width="2"/>`+"\n", x, y, fill, p.colour())
	c.taken = append(c.taken, image.Rect(x-6, y-6, x+6, y+6))
}

// label writes beside the point, in the nearest place that is free and inside the frame.
func (c *canvas) label(x, y int, p Point) {
	width := letterWidth * len([]rune(p.Label))
	var places []image.Rectangle
	for _, dy := range []int{0, -lineHeight, lineHeight, -2 * lineHeight, 2 * lineHeight} {
		for _, dx := range []int{10, -10 - width} {
			places = append(places, image.Rect(0, -lineHeight/2, width, lineHeight/2).Add(image.Pt(x+dx, y+dy)))
		}
	}
	free := slices.IndexFunc(places, func(r image.Rectangle) bool {
		return r.Min.X >= left && r.Max.X <= plotWidth && !slices.ContainsFunc(c.taken, r.Overlaps)
	})
	place := places[max(free, 0)]
	c.taken = append(c.taken, place)
	start, anchor := place.Min.X, "start"
	if start < x {
		start, anchor = place.Max.X, "end"
	}
	c.text(start, place.Max.Y-4, fmt.Sprintf(`stroke="#fff" stroke-width="4" paint-order="stroke" text-anchor="%s" fill="%s"`, anchor, p.colour()), p.Label)
}
