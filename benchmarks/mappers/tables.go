package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// table is printed as Markdown that also lines up on a terminal. Its first row is the heading.
type table [][]string

func (t table) String() string {
	widths := make([]int, len(t[0]))
	for _, row := range t {
		for i, cell := range row {
			widths[i] = max(widths[i], len([]rune(cell)))
		}
	}
	var text []byte
	for n, row := range t {
		text = fmt.Appendf(text, "| %-*s |", widths[0], row[0])
		for i := 1; i < len(row); i++ {
			text = fmt.Appendf(text, " %*s |", widths[i], row[i])
		}
		if n == 0 {
			text = fmt.Appendf(text, "\n|%s|", strings.Repeat("-", widths[0]+2))
			for _, width := range widths[1:] {
				text = fmt.Appendf(text, "%s:|", strings.Repeat("-", width+1))
			}
		}
		text = append(text, '\n')
	}
	return string(text) + "\n"
}

// cells formats one row; the format has a bar between cells.
func cells(format string, args ...any) []string {
	return strings.Split(fmt.Sprintf(format, args...), "|")
}

// printResults prints the tables of one set.
func printResults(w io.Writer, results []result) error {
	first := results[0]
	text := fmt.Sprintf("## %s: %d reads, seed %d", first.Set, first.Reads, first.Seed)
	if len(first.Runs) > 0 {
		text += fmt.Sprintf(", %d threads\n\n%s", first.Threads, costTable(results))
	} else {
		text += "\n\n"
	}
	text += accuracyTable(results).String()
	switch first.Truth {
	case dataset.Origin, dataset.Allele:
		text += calibrationTable(results).String()
	case dataset.Variant:
		text += variantTable(results).String()
	case dataset.Unknown:
		if t := peerTable(results); len(t) > 1 {
			text += t.String()
		}
	}
	for _, r := range results {
		if r.Accuracy.Reads != r.Reads {
			text += fmt.Sprintf("%s wrote %d primary records for %d reads.\n\n", r.Mapper, r.Accuracy.Reads, r.Reads)
		}
		if !r.Started.Equal(first.Started) {
			text += fmt.Sprintf("%s was timed in another run than %s.\n\n", r.Mapper, first.Mapper)
		}
	}
	_, err := io.WriteString(w, text)
	return err
}

// costTable gives ratios to the first mapper.
func costTable(results []result) table {
	t := table{cells("mapper|runs|CPU s|CPU ratio|CPU µs a read|wall s|wall ratio|peak MiB")}
	base := results[0].typical()
	for _, r := range results {
		c := r.typical()
		t = append(t, cells("%s|%d|%.2f|%.2f|%.1f|%.2f|%.2f|%.0f", r.Mapper, len(r.Runs), c.CPUSeconds,
			c.CPUSeconds/base.CPUSeconds, r.microsecondsPerRead(), c.WallSeconds, c.WallSeconds/base.WallSeconds, c.PeakMiB))
	}
	return t
}

func accuracyTable(results []result) table {
	t := table{cells("mapper|mapped %%|mapped at MAPQ 20+ %%")}
	if results[0].Truth.HasPlace() {
		t = table{cells("mapper|mapped %%|correct %%|correct at MAPQ 20+ %%|wrong at MAPQ 20+")}
	}
	for _, r := range results {
		confident := r.Accuracy.From(score.ConfidentMapQ)
		row := cells("%s|%.3f", r.Mapper, r.percent(r.Accuracy.From(0).Mapped))
		if r.Truth.HasPlace() {
			row = append(row, cells("%.3f|%.3f|%d", r.correctPercent(0), r.correctPercent(score.ConfidentMapQ), confident.Wrong)...)
		} else {
			row = append(row, cells("%.3f", r.percent(confident.Mapped))...)
		}
		t = append(t, row)
	}
	// addColumn leaves out a column that no mapper has a figure for.
	addColumn := func(heading, format string, figure func(result) float64) {
		if slices.ContainsFunc(results, func(r result) bool { return figure(r) > 0 }) {
			t[0] = append(t[0], heading)
			for i, r := range results {
				t[i+1] = append(t[i+1], strings.Replace(fmt.Sprintf(format, figure(r)), "NaN", "", 1))
			}
		}
	}
	if results[0].Truth == dataset.Unknown {
		addColumn("properly paired %", "%.3f", func(r result) float64 { return r.percent(r.Accuracy.Proper) })
	}
	addColumn("duplicates", "%.0f", func(r result) float64 { return float64(r.Accuracy.Duplicates) })
	addColumn("methylated CpG %", "%.2f", func(r result) float64 { return r.MethylatedCpG.Percent() })
	addColumn("other allele at MAPQ 25+ %", "%.2f", func(r result) float64 { return r.OtherAllele.Percent() })
	return t
}

func peerTable(results []result) table {
	t := table{cells("mapper|peer|lost|gained|worse|better")}
	for _, r := range results {
		for _, peer := range slices.Sorted(maps.Keys(r.Peers)) {
			c := r.Peers[peer]
			t = append(t, append([]string{r.Mapper, peer}, cells("%d|%d|%d|%d", c.Lost, c.Gained, c.Worse, c.Better)...))
		}
	}
	return t
}

func calibrationTable(results []result) table {
	t := table{cells("wrong/mapped at MAPQ|0|1-9|10-19|20-29|30-39|40+")}
	for _, r := range results {
		row := []string{r.Mapper}
		for i, bin := range r.Accuracy.Bins {
			cell := fmt.Sprintf("%d/%d", bin.Wrong, bin.Mapped)
			if overconfident(bin, score.BinFloors[i]) {
				cell += " (!)"
			}
			row = append(row, cell)
		}
		t = append(t, row)
	}
	return t
}

// overconfident reports more errors than twice what a MAPQ claims, by over two standard deviations
// of a count of that size.
func overconfident(bin score.Bin, mapQ int) bool {
	allowed := 2 * float64(bin.Mapped) * math.Pow(10, -float64(mapQ)/10)
	return float64(bin.Wrong) > math.Ceil(allowed+2*math.Sqrt(allowed))
}

func variantTable(results []result) table {
	t := table{{"in CIGAR + as split / all"}}
	for _, class := range results[0].Variants {
		size := fmt.Sprintf("<%d", score.LargeVariant)
		if class.Large {
			size = fmt.Sprintf("%d+", score.LargeVariant)
		}
		t[0] = append(t[0], cmp.Or(string(class.Locus), string(class.Kind)+" "+size))
	}
	t[0] = append(t[0], "shown", "false")
	for _, r := range results {
		row, shown, wrong := []string{r.Mapper}, 0, 0
		for _, class := range r.Variants {
			row = append(row, fmt.Sprintf("%d+%d/%d", class.InCigar, class.AsSplit, class.Total))
			shown, wrong = shown+class.InCigar+class.AsSplit, wrong+class.False
		}
		t = append(t, append(row, cells("%d|%d", shown, wrong)...))
	}
	return t
}
