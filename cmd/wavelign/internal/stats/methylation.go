package stats

import (
	"fmt"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// A cytosine's context, in which H is any base but G.
const (
	cpg = iota
	chg
	chh
)

var contexts = [...]struct{ name, title string }{cpg: {"cpg", "CpG"}, chg: {"chg", "CHG"}, chh: {"chh", "CHH"}}

// calls counts the letters of XM: for each context the converted cytosines and then the methylated
// ones, and last all other letters.
type calls [2*len(contexts) + 1]int64

// callNumbers gives each letter's place in calls.
var callNumbers = func() (table [256]uint8) {
	const letters = "zZxXhH"
	for letter := range table {
		table[letter] = uint8(len(letters))
	}
	for number, letter := range letters {
		table[letter] = uint8(number)
	}
	return table
}()

func (c *calls) add(other *calls) {
	for i := range c {
		c[i] += other[i]
	}
}

func (c *calls) methylated(context int) int64 { return c[2*context+1] }
func (c *calls) all(context int) int64        { return c[2*context] + c[2*context+1] }

func (c *calls) percent(context int) float64 { return ratio(100*c.methylated(context), c.all(context)) }

// conversionPercent takes every cytosine outside CpG for unmethylated. It returns nil if there is none.
func (c *calls) conversionPercent() *float64 {
	all := c.all(chg) + c.all(chh)
	if all == 0 {
		return nil
	}
	return new(ratio(100*(all-c.methylated(chg)-c.methylated(chh)), all))
}

// maxPosition bounds the positions in a read that are told apart.
const maxPosition = 1000

// byPosition holds the calls at each base from the 5' end, for first or single reads and for second ones.
type byPosition [2][]calls

// stretch is a part of one original strand.
type stretch struct {
	contig     int
	start, end int64
	isBottom   bool
}

type contigCalls struct {
	contig int
	calls
}

// methylationDetails is what one batch shows.
type methylationDetails struct {
	byPosition
	byContig []contigCalls
	// firstMate holds what the parts of the pair's first read cover.
	firstMate []stretch
}

func (m *methylationDetails) reset() {
	*m = methylationDetails{byPosition{m.byPosition[0][:0], m.byPosition[1][:0]}, m.byContig[:0], m.firstMate[:0]}
}

// count takes the records in the order of the reads.
func (m *methylationDetails) count(r *sam.Record, isWanted bool) {
	if r.Flags&(hts.Read2|hts.Secondary|hts.Supplementary) == 0 {
		m.firstMate = m.firstMate[:0]
	}
	letters := r.Text(hts.Tag{'X', 'M'})
	if !isWanted || len(letters) == 0 {
		return
	}
	if last := len(m.byContig) - 1; last < 0 || m.byContig[last].contig != r.Ref {
		m.byContig = append(m.byContig, contigCalls{contig: r.Ref})
	}
	total := &m.byContig[len(m.byContig)-1].calls
	for _, letter := range letters {
		total[callNumbers[letter]]++
	}
	m.countByPosition(r, letters)

	span, _ := r.Cigar.Lengths()
	own := stretch{r.Ref, r.Pos, r.Pos + int64(span), string(r.Text(hts.Tag{'X', 'G'})) == "GA"}
	if r.Flags&hts.Read2 == 0 {
		m.firstMate = appendExons(m.firstMate, own, r.Cigar)
	} else if m.meetsFirstMate(own) {
		m.discountOverlap(total, own, r.Cigar, letters)
	}
}

// appendExons appends what a record covers of its stretch, which is all but its introns.
func appendExons(exons []stretch, exon stretch, cigar hts.Cigar) []stretch {
	exon.end = exon.start
	for _, op := range cigar {
		length := int64(op.Len() * op.Type().Consumes().Reference)
		if op.Type() == hts.CigarSkipped {
			exons = append(exons, exon)
			exon.start = exon.end + length
		}
		exon.end += length
	}
	return append(exons, exon)
}

func (m *methylationDetails) countByPosition(r *sam.Record, letters []byte) {
	positions, fivePrime, isReverse := &m.byPosition[0], r.Cigar[0], r.Flags&hts.Reverse != 0
	if r.Flags&hts.Read2 != 0 {
		positions = &m.byPosition[1]
	}
	at, step := 0, 1
	if isReverse {
		at, step, fivePrime = len(letters)-1, -1, r.Cigar[len(r.Cigar)-1]
	}
	first := 0
	if fivePrime.Type() == hts.CigarHardClipped {
		first = fivePrime.Len()
	}
	end := min(first+len(letters), maxPosition)
	lengthen(positions, end)
	for position := first; position < end; position, at = position+1, at+step {
		(*positions)[position][callNumbers[letters[at]]]++
	}
}

func (m *methylationDetails) meetsFirstMate(s stretch) bool {
	return slices.ContainsFunc(m.firstMate, func(first stretch) bool {
		return first.contig == s.contig && first.isBottom == s.isBottom && first.start < s.end && s.start < first.end
	})
}

// discountOverlap takes back a second read's calls where the first has read the same molecule.
func (m *methylationDetails) discountOverlap(total *calls, base stretch, cigar hts.Cigar, letters []byte) {
	for _, op := range cigar {
		consumes := op.Type().Consumes()
		for i := 0; consumes.Query+consumes.Reference == 2 && i < op.Len(); i++ {
			at := base.start + int64(i)
			if letters[i] != '.' && m.meetsFirstMate(stretch{base.contig, at, at + 1, base.isBottom}) {
				total[callNumbers[letters[i]]]--
			}
		}
		letters, base.start = letters[consumes.Query*op.Len():], base.start+int64(consumes.Reference*op.Len())
	}
}

// methylation is what a whole run shows.
type methylation struct {
	byPosition
	byContig []calls
	total    calls
}

func (m *methylation) add(batch *methylationDetails) {
	for mate, positions := range batch.byPosition {
		lengthen(&m.byPosition[mate], len(positions))
		for i := range positions {
			m.byPosition[mate][i].add(&positions[i])
		}
	}
	for i := range batch.byContig {
		c := &batch.byContig[i]
		lengthen(&m.byContig, c.contig+1)
		m.byContig[c.contig].add(&c.calls)
		m.total.add(&c.calls)
	}
}

func (m *methylation) addColumns(t *table) {
	for context, names := range contexts {
		t.add(names.name+"_calls", names.title+" calls", "Readings of a cytosine in "+names.title, m.total.all(context), whole, hidden)
		if m.total.all(context) > 0 {
			t.add(names.name+"_methylated_percent", "m"+names.title, "Methylated share of the calls in "+names.title, m.total.percent(context), percent...)
		}
	}
	if rate := m.total.conversionPercent(); rate != nil {
		t.add("conversion_percent", "Conversion", "Converted share of the calls outside CpG", *rate, percent...)
	}
}

// describeContig lets a spiked-in control tell the conversion rate.
func (m *methylation) describeContig(row *contigRow, contig int) {
	if contig >= len(m.byContig) {
		return
	}
	c := &m.byContig[contig]
	row.Conversion = c.conversionPercent()
	if c.all(cpg) > 0 {
		row.MethylatedCpG = new(c.percent(cpg))
	}
}

// curves gives the level of methylation along each mate, which is known as M-bias.
func (m *methylation) curves() (curves []curve) {
	for mate, positions := range m.byPosition {
		for context, names := range contexts {
			c := curve{name: fmt.Sprintf("%s_read_%d", names.name, mate+1), title: fmt.Sprintf("%s read %d", names.title, mate+1)}
			for i := range positions {
				c.part, c.whole = append(c.part, positions[i].methylated(context)), append(c.whole, positions[i].all(context))
			}
			if len(positions) > 0 {
				curves = append(curves, c)
			}
		}
	}
	return curves
}
