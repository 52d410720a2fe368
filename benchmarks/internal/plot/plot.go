// Package plot draws the benchmarks' scatter and line charts as SVG.
package plot

import (
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strings"
)

// Point is one measurement. A Label is printed beside it.
type Point struct {
	X, Y  float64
	Label string
}

// Series is a set of points in one colour, joined in order if Line is set.
type Series struct {
	Name   string
	Points []Point
	Line   bool
}

// Axis describes one dimension. Its range comes from the data.
type Axis struct {
	Label string
	Log   bool
	// Ticks, if given, replace the round numbers that are otherwise marked.
	Ticks []float64
}

// Chart is one panel of a figure.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Sizes in pixels.
const (
	panelWidth, panelHeight = 420.0, 310.0
	marginLeft, marginRight = 70.0, 16.0
	marginTop, marginBottom = 34.0, 50.0
	legendRowHeight         = 22.0
	letterWidth             = 7.2 // a generous mean for 12-pixel text
)

// The first seven colours stay distinct under the common kinds of colour blindness (after Okabe and Ito).
var colours = []string{
	"#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
	"#888888", "#8c564b", "#7b3294", "#a6b800",
}

var markers = []string{
	"m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", // circle
	"m-4-4h8v8h-8z",                       // square
	"m0-5.5l5.5 9.5h-11z",                 // triangle
	"m0-6l5.5 6l-5.5 6l-5.5-6z",           // diamond
	"m0 5.5l5.5-9.5h-11z",                 // triangle, point down
}

// WriteSVG draws charts in a grid of the given number of columns, above one legend.
// Series of one name look the same in all charts.
func WriteSVG(w io.Writer, columns int, charts ...Chart) error {
	if len(charts) == 0 || columns < 1 {
		return errors.New("plot: nothing to draw")
	}
	columns = min(columns, len(charts))
	var f figure
	for i, chart := range charts {
		f.printf(`<g transform="translate(%g %g)">`, float64(i%columns)*panelWidth, float64(i/columns)*panelHeight)
		if err := f.panel(chart); err != nil {
			return fmt.Errorf("plot %q: %w", chart.Title, err)
		}
		f.printf(`</g>`)
	}
	width := float64(columns) * panelWidth
	height := f.legend(width, float64((len(charts)+columns-1)/columns)*panelHeight)
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g"`+
		` font-family="sans-serif" font-size="12">`+"\n"+`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n",
		width, height, f.body.String())
	return err
}

type figure struct {
	body  strings.Builder
	names []string // of the series, in order of first appearance
}

func (f *figure) printf(format string, args ...any) {
	fmt.Fprintf(&f.body, format+"\n", args...)
}

func (f *figure) text(x, y float64, attributes, text string) {
	f.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, html.EscapeString(text))
}

func (f *figure) style(name string) int {
	if !slices.Contains(f.names, name) {
		f.names = append(f.names, name)
	}
	return slices.Index(f.names, name)
}

func (f *figure) marker(style int, x, y float64) {
	f.printf(`<path d="M%.1f %.1f%s" fill="%s" stroke="white" stroke-width="0.5"/>`,
		x, y, markers[style%len(markers)], colours[style%len(colours)])
}

func (f *figure) panel(chart Chart) error {
	const left, right, top, bottom = marginLeft, panelWidth - marginRight, marginTop, panelHeight - marginBottom
	var xs, ys []float64
	for _, series := range chart.Series {
		for _, p := range series.Points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	x, errX := newScale(chart.X, xs, left, right)
	y, errY := newScale(chart.Y, ys, bottom, top)
	if err := errors.Join(errX, errY); err != nil {
		return err
	}
	for _, tick := range x.ticks() {
		f.printf(`<path d="M%.1f %gV%g" stroke="#e4e4e4"/>`, x.pixel(tick), top, bottom)
		f.text(x.pixel(tick), bottom+16, `text-anchor="middle"`, tickLabel(tick))
	}
	for _, tick := range y.ticks() {
		f.printf(`<path d="M%g %.1fH%g" stroke="#e4e4e4"/>`, left, y.pixel(tick), right)
		f.text(left-6, y.pixel(tick)+4, `text-anchor="end"`, tickLabel(tick))
	}
	f.printf(`<path d="M%g %gV%gH%g" fill="none" stroke="#444"/>`, left, top, bottom, right)
	f.text((left+right)/2, top-12, `text-anchor="middle" font-size="14" font-weight="bold"`, chart.Title)
	f.text((left+right)/2, bottom+36, `text-anchor="middle"`, chart.X.Label)
	f.text(-(top+bottom)/2, 16, `text-anchor="middle" transform="rotate(-90)"`, chart.Y.Label)

	var taken []box
	for i := range xs {
		taken = append(taken, box{x.pixel(xs[i]) - 5, y.pixel(ys[i]) - 5, 10, 10})
	}
	for _, series := range chart.Series {
		style := f.style(series.Name)
		colour := colours[style%len(colours)]
		if series.Line {
			var corners []string
			for _, p := range series.Points {
				corners = append(corners, fmt.Sprintf("%.1f,%.1f", x.pixel(p.X), y.pixel(p.Y)))
			}
			f.printf(`<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>`, strings.Join(corners, " "), colour)
		}
		for _, p := range series.Points {
			f.marker(style, x.pixel(p.X), y.pixel(p.Y))
			if p.Label != "" {
				place := placeLabel(x.pixel(p.X), y.pixel(p.Y), textWidth(p.Label), taken)
				taken = append(taken, place)
				f.text(place.x, place.y+place.height-2, `fill="`+colour+`"`, p.Label)
			}
		}
	}
	return nil
}

// legend starts at height top and returns the height at which it ends.
func (f *figure) legend(width, top float64) float64 {
	x, y := marginLeft, top+legendRowHeight/2
	for style, name := range f.names {
		if name == "" {
			continue
		}
		entry := textWidth(name) + 32
		if x > marginLeft && x+entry > width {
			x, y = marginLeft, y+legendRowHeight
		}
		f.marker(style, x, y)
		f.text(x+10, y+4, "", name)
		x += entry
	}
	return y + legendRowHeight
}

func textWidth(text string) float64 { return letterWidth * float64(len([]rune(text))) }

type box struct{ x, y, width, height float64 }

func (b box) overlap(c box) float64 {
	return max(0, min(b.x+b.width, c.x+c.width)-max(b.x, c.x)) * max(0, min(b.y+b.height, c.y+c.height)-max(b.y, c.y))
}

// placeLabel picks the place around a point that covers least and stays inside the panel.
func placeLabel(x, y, width float64, taken []box) box {
	const height, gap = 12, 8
	inside := box{marginLeft, marginTop, panelWidth - marginLeft, panelHeight - marginTop - marginBottom}
	var best box
	bestCost := math.Inf(1)
	for _, offset := range [][2]float64{
		{gap, -height / 2}, {-gap - width, -height / 2}, {-width / 2, -gap - height}, {-width / 2, gap},
		{gap / 2, gap}, {gap / 2, -gap - height}, {-width, gap}, {-width, -gap - height},
	} {
		place := box{x + offset[0], y + offset[1], width, height}
		cost := width*height - place.overlap(inside)
		for _, other := range taken {
			cost += place.overlap(other)
		}
		if math.Round(cost) < bestCost {
			best, bestCost = place, math.Round(cost)
		}
	}
	return best
}
