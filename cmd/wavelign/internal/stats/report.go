package stats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// multiQCSuffix is how MultiQC knows a file of "custom content".
	multiQCSuffix = "_mqc.json"
	// maxMapQ ends the axis of the plot of MAPQ.
	maxMapQ = 60
	// maxMultiQCContigs keeps the file below the 10 MB over which MultiQC passes it by.
	maxMultiQCContigs = 20_000
)

// Paths returns the files of a report that is asked for under path. MultiQC reads one section
// from each file, so a report named for it has its plots beside it.
func Paths(path string, library Library) []string {
	stem, ok := strings.CutSuffix(path, multiQCSuffix)
	if !ok {
		return []string{path}
	}
	paths := []string{path, stem + "_insert_size" + multiQCSuffix, stem + "_mapq" + multiQCSuffix}
	for _, plot := range libraryPlots[library] {
		paths = append(paths, stem+"_"+plot.id+multiQCSuffix)
	}
	return paths
}

// Report is the statistics of a finished run.
type Report struct {
	Sample, Version string
	Summary
	Totals
	Contigs []sam.Reference
	Library Library
	// These tell a count of 0 from a step that was not asked for.
	HitsListed, TailsSought, DuplicatesMarked, OpticalMarked, Filtered bool
	ForMultiQC                                                         bool
}

// object is a JSON object that keeps its order, which MultiQC shows.
type object []member

type member struct {
	name  string
	value any
}

func (o object) MarshalJSON() ([]byte, error) {
	members := make([]string, len(o))
	for i, m := range o {
		name, _ := json.Marshal(m.name) // a string always has an encoding
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		members[i] = string(name) + ":" + string(value)
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// object lists the values that occur, and the zeros beside them, so that a line drawn through
// the points is true. Each value has at least the given number of digits.
func (h histogram) object(digits int) object {
	o := object{}
	for value, count := range h {
		if slices.Max(h[max(value-1, 0):min(value+2, len(h))]) > 0 {
			o = append(o, member{fmt.Sprintf("%0*d", digits, value), count})
		}
	}
	return o
}

// plot is object for MultiQC, which from 1.25 on sorts the values as text, so they all have one
// width. The line starts at 0 and goes on to last, so that a single value stands in proportion.
func (h histogram) plot(last int) object {
	if len(h) == 0 {
		return nil
	}
	line := slices.Clone(h)
	line.add(last, 0)
	digits := len(fmt.Sprint(len(line) - 1))
	points := line.object(digits)
	if first := fmt.Sprintf("%0*d", digits, 0); points[0].name != first {
		points = slices.Insert(points, 0, member{first, 0})
	}
	if end := fmt.Sprint(len(line) - 1); points[len(points)-1].name != end {
		points = append(points, member{end, 0})
	}
	return points
}

// Files returns the content for each of Paths: the whole report, then the plots.
func (r *Report) Files() ([][]byte, error) {
	t := r.table()
	sections := []object{
		append(r.sampleSection("summary", "Summary", "What became of the reads.", "table", object{}, t.values),
			member{"headers", t.headers},
			member{"sample", r.Sample},
			member{"wavelign_version", r.Version},
			member{"histograms", object{{"insert_size", r.insertSize.object(1)}, {"mapq", r.mapQ.object(1)}}},
			member{"contigs", r.contigs()}),
		r.sampleSection("insert_size", "Insert size", "The fragment lengths of proper pairs.", "linegraph",
			object{{"xlab", "Insert size (bases)"}, {"ylab", "Pairs"}, {"ymin", 0}}, r.insertSize.plot(len(r.insertSize))),
		r.sampleSection("mapq", "Mapping quality", "The MAPQ of mapped reads.", "linegraph",
			object{{"xlab", "MAPQ"}, {"ylab", "Reads"}, {"ymin", 0}}, r.mapQ.plot(maxMapQ)),
	}
	sections[0] = append(sections[0], r.curveCounts()...)
	for _, plot := range libraryPlots[r.Library] {
		sections = append(sections, r.curveSection(plot))
	}
	var files [][]byte
	for _, section := range sections {
		text, err := json.MarshalIndent(section, "", "  ")
		if err != nil {
			return nil, err
		}
		files = append(files, append(text, '\n'))
	}
	return files, nil
}

type contigRow struct {
	Name      string  `json:"name"`
	Length    int64   `json:"length"`
	Reads     int64   `json:"reads"`
	MeanDepth float64 `json:"mean_depth"`

	MethylatedCpG *float64 `json:"cpg_methylated_percent,omitempty"`
	Conversion    *float64 `json:"conversion_percent,omitempty"`
}

// contigs lists all contigs in their order or, if MultiQC cannot take that, those with most reads.
func (r *Report) contigs() []contigRow {
	rows := make([]contigRow, len(r.Contigs))
	for i, contig := range r.Contigs {
		rows[i].Name, rows[i].Length = contig.Name, contig.Length
		if i < len(r.byContig) {
			rows[i].Reads, rows[i].MeanDepth = r.byContig[i].reads, ratio(r.byContig[i].bases, contig.Length)
		}
		r.methylation.describeContig(&rows[i], i)
	}
	if r.ForMultiQC && len(rows) > maxMultiQCContigs {
		slices.SortStableFunc(rows, func(a, b contigRow) int { return cmp.Compare(b.Reads, a.Reads) })
		return rows[:maxMultiQCContigs]
	}
	return rows
}

func (r *Report) sampleSection(id, title, description, plotType string, plot, values object) object {
	data := object{}
	if len(values) > 0 {
		data = object{{label(r.Sample), values}}
	}
	return section(id, title, description, plotType, plot, data)
}

func section(id, title, description, plotType string, plot, data object) object {
	return object{
		{"id", "wavelign_" + id},
		{"data", data},
		{"parent_id", "wavelign"},
		{"parent_name", "wavelign"},
		{"parent_description", "wavelign maps DNA reads to a reference."},
		{"section_name", title},
		{"description", description},
		{"plot_type", plotType},
		{"pconfig", append(object{{"id", "wavelign_" + id + "_plot"}, {"title", "wavelign: " + title}}, plot...)},
	}
}

// label makes a name safe for MultiQC, which puts it into HTML and scripts as it is. Its
// plots leave a name out of the legend if that is empty or starts with an underscore.
func label(sample string) string {
	safe := strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.IsMark(c) || strings.ContainsRune(" +,-.:@_", c) {
			return c
		}
		return '_'
	}, sample)
	if safe == "" || safe[0] == '_' {
		return "sample" + safe
	}
	return safe
}

// table is the sample's row in the summary, with the descriptions of its columns.
type table struct{ values, headers object }

// The styles of columns.
var (
	whole, hidden = member{"format", "{:,.0f}"}, member{"hidden", true}
	percent       = []member{{"format", "{:,.2f}"}, {"suffix", "%"}, {"min", 0}, {"max", 100}}
)

func (t *table) add(name, title, description string, value any, style ...member) {
	t.values = append(t.values, member{name, value})
	t.headers = append(t.headers, member{name, append(object{{"title", title}, {"description", description}}, style...)})
}

func (r *Report) table() (t table) {
	t.add("reads", "Reads", "Reads in the input; a pair is two", r.Reads, whole)
	t.add("mapped", "Mapped reads", "Reads with an alignment", r.Mapped, whole, hidden)
	t.add("mapped_percent", "Mapped", "Share of all reads", ratio(100*r.Mapped, r.Reads), percent...)
	t.add("paired", "Paired reads", "Reads with a mate in the input", r.Paired, whole, hidden)
	t.add("properly_paired", "Properly paired reads", "Reads in proper pairs", r.ProperlyPaired, whole, hidden)
	if r.Paired > 0 {
		t.add("properly_paired_percent", "Properly paired", "Share of paired reads", ratio(100*r.ProperlyPaired, r.Paired), percent...)
		t.add("median_insert_size", "Insert size", "Median over proper pairs", r.insertSize.median(), whole)
	}
	if r.HitsListed {
		t.add("hits_cut", "Cut lists", "Reads that may have more equally good places than were written", r.HitsCut, whole)
	}
	if r.TailsSought {
		t.add("trimmed", "Trimmed reads", "Reads with an adapter or a poly-G tail", r.Trimmed, whole, hidden)
		t.add("trimmed_percent", "Trimmed", "Share of all reads", ratio(100*r.Trimmed, r.Reads), percent...)
		t.add("trimmed_bases", "Trimmed bases", "Bases in adapters and poly-G tails", r.TrimmedBases, whole, hidden)
	}
	if r.DuplicatesMarked {
		t.add("duplicates", "Duplicate reads", "Reads marked as duplicates", r.Duplicates, whole, hidden)
		t.add("duplicates_percent", "Duplicates", "Share of all reads", ratio(100*r.Duplicates, r.Reads), percent...)
	}
	if r.OpticalMarked {
		t.add("optical_duplicates", "Optical duplicates", "Duplicate reads that were copied on the flow cell", r.OpticalDuplicates, whole, hidden)
	}
	if size := r.Marking.LibrarySize(); size > 0 {
		t.add("estimated_library_size", "Library size", "Estimated number of molecules in the library", size, whole)
	}
	if r.Filtered {
		t.add("written", "Written reads", "Reads in the output", r.ByFate[Written], whole)
		t.add("below_min_mapq", "Below MAPQ", "Reads left out for their MAPQ", r.ByFate[LeftOut], whole)
		t.add("unmapped_to_fastq", "To FASTQ", "Reads of fragments with no mapped read, written as FASTQ", r.ByFate[SetAside], whole)
	}
	t.add("aligned_bases", "Aligned bases", "Bases of reads within alignments", r.alignedBases, whole, hidden)
	t.add("error_rate", "Error rate", "Edits (NM) per aligned base", ratio(r.edits, r.alignedBases), member{"format", "{:.5f}"}, member{"min", 0})
	switch r.Library {
	case Bisulfite:
		r.methylation.addColumns(&t)
	case Ancient:
		r.damage.addColumns(&t)
	}
	return t
}

// ratio divides to six decimals. Nothing out of nothing is 0.
func ratio(part, whole int64) float64 {
	return math.Round(1e6*float64(part)/float64(max(whole, 1))) / 1e6
}
