package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/plot"
)

type row struct {
	contender
	measurement
}

type textResult struct {
	*text
	rows []row
}

// figure is one column of the table and one panel of the plot.
type figure struct {
	title, unit string
	value       func(m measurement, symbols int) float64
	// isTime figures are set against the rival's as a speed-up, and a size as a share.
	isTime bool
	// tableOnly figures get no panel.
	tableOnly bool
}

var figures = []figure{
	{"size", "bits a symbol", func(m measurement, symbols int) float64 { return 8 * float64(m.Bytes) / float64(symbols) }, false, false},
	{"BWT alone", "bits a symbol", func(m measurement, symbols int) float64 { return 8 * float64(m.BWTBytes) / float64(symbols) }, false, true},
	{"count", "ns a pattern symbol", func(m measurement, _ int) float64 { return m.Count }, true, false},
	{"locate", "µs an occurrence", func(m measurement, _ int) float64 { return m.Locate / 1000 }, true, false},
	{"extract", "ns a symbol", func(m measurement, _ int) float64 { return m.Extract }, true, false},
}

func table(results []textResult) string {
	var out strings.Builder
	line := func(cells ...string) { out.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	head := []string{"text", "index"}
	for _, f := range figures {
		head = append(head, f.title+", "+f.unit)
	}
	line(head...)
	out.WriteString("|---|---|" + strings.Repeat("--:|", len(figures)) + "\n")
	for _, result := range results {
		var names, values []string
		for i, k := range entropyOrders {
			names, values = append(names, fmt.Sprint("H_", k)), append(values, rounded(result.work.Entropies[i]))
		}
		title := fmt.Sprintf("**%s**, %.1f M symbols of %d kinds", result.title, float64(len(result.bytes))/1e6, result.work.AlphabetSize)
		line(title, "entropy "+strings.Join(names, " / "), "", strings.Join(values, " / "), "", "", "")
		for _, r := range result.rows {
			cells := []string{"", r.title}
			for _, f := range figures {
				cells = append(cells, result.cell(r, f))
			}
			line(cells...)
		}
	}
	return out.String() + "\nIn brackets: the size as a share of SDSL's and the speed as a multiple of it;" +
		" compact is set against RRR bit vectors, and fast against plain ones.\n"
}

func (result textResult) cell(r row, f figure) string {
	value := f.value(r.measurement, len(result.bytes))
	if value == 0 {
		return ""
	}
	for _, rival := range result.rows {
		theirs := f.value(rival.measurement, len(result.bytes))
		if r.rival == "" || rival.id != r.rival || theirs == 0 {
			continue
		}
		ratio := value / theirs
		if f.isTime {
			return fmt.Sprintf("%s (%s×)", rounded(value), rounded(1/ratio))
		}
		return fmt.Sprintf("%s (%.3f)", rounded(value), ratio)
	}
	return rounded(value)
}

// rounded writes three significant digits, or all those before the point.
func rounded(value float64) string {
	if value == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'f', max(0, 2-int(math.Floor(math.Log10(value)))), 64)
}

func drawPlot(w io.Writer, results []textResult) error {
	alphabet := plot.Axis{Label: "symbols in the alphabet", Log: true}
	for _, result := range results {
		alphabet.Ticks = append(alphabet.Ticks, float64(result.work.AlphabetSize))
	}
	series := func(name string, value func(textResult) float64) plot.Series {
		s := plot.Series{Name: name, Line: true}
		for i, result := range results {
			if y := value(result); y > 0 {
				s.Points = append(s.Points, plot.Point{X: alphabet.Ticks[i], Y: y})
			}
		}
		return s
	}
	var charts []plot.Chart
	for _, f := range figures {
		chart := plot.Chart{Title: f.title, X: alphabet, Y: plot.Axis{Label: f.unit, Log: true}}
		for i, r := range results[0].rows {
			s := series(r.title, func(t textResult) float64 { return f.value(t.rows[i].measurement, len(t.bytes)) })
			if len(s.Points) > 0 {
				chart.Series = append(chart.Series, s)
			}
		}
		if last := len(entropyOrders) - 1; !f.isTime {
			name := fmt.Sprint("entropy H_", entropyOrders[last])
			chart.Series = append(chart.Series, series(name, func(t textResult) float64 { return t.work.Entropies[last] }))
		}
		if len(chart.Series) > 0 && !f.tableOnly {
			charts = append(charts, chart)
		}
	}
	return plot.WriteSVG(w, 2, charts...)
}
