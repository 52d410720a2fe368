package stats

import (
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// damageDepth is how many positions from each end are counted, as many as mapDamage plots.
const damageDepth = 25

const (
	fivePrime = iota
	threePrime
)

const (
	cToT = iota
	gToA
)

// damage counts as mapDamage does (Jónsson et al. 2013). Positions are the columns of the
// alignment, gaps too, from either end of its unclipped part, on the strand that was sequenced.
// It is indexed by the end and then by the change.
type damage [2][2]struct{ changed, all [damageDepth]int64 }

func (d *damage) add(other *damage) {
	for end := range d {
		for change := range d[end] {
			to, from := &d[end][change], &other[end][change]
			for i := range damageDepth {
				to.changed[i], to.all[i] = to.changed[i]+from.changed[i], to.all[i]+from.all[i]
			}
		}
	}
}

// column is a base of the read over one of the reference.
type column struct{ read, reference byte }

const gap = '-'

// damageDetails is what one batch shows.
type damageDetails struct {
	damage
	columns []column
}

func (d *damageDetails) count(r *sam.Record) {
	d.columns = appendColumns(d.columns[:0], r.Seq, r.Cigar, r.Text(hts.Tag{'M', 'D'}))
	c, g, t, a := byte('C'), byte('G'), byte('T'), byte('A')
	if r.Flags&hts.Reverse != 0 {
		slices.Reverse(d.columns)
		c, g, t, a = g, c, a, t
	}
	for i := range min(damageDepth, len(d.columns)) {
		for end, seen := range [2]column{d.columns[i], d.columns[len(d.columns)-1-i]} {
			change, changed := cToT, t
			if seen.reference == g {
				change, changed = gToA, a
			}
			isCounted := seen.read == a || seen.read == c || seen.read == g || seen.read == t || seen.read == gap
			if tally := &d.damage[end][change]; isCounted && (seen.reference == c || seen.reference == g) {
				tally.all[i]++
				if seen.read == changed {
					tally.changed[i]++
				}
			}
		}
	}
}

// appendColumns spells out an alignment from its CIGAR and MD.
func appendColumns(columns []column, bases []byte, cigar hts.Cigar, md []byte) []column {
	matches := 0
	referenceUnder := func(base byte) byte {
		for matches == 0 && len(md) > 0 && md[0] < 'A' {
			for ; len(md) > 0 && md[0] <= '9'; md = md[1:] {
				matches = 10*matches + int(md[0]-'0')
			}
		}
		if matches > 0 || len(md) == 0 {
			matches--
			return base
		}
		if md[0] == '^' {
			md = md[1:]
		}
		base, md = md[0], md[1:]
		return base
	}
	for _, op := range cigar {
		n := op.Len()
		switch op.Type() {
		case hts.CigarInsertion:
			for _, base := range bases[:n] {
				columns = append(columns, column{base, gap})
			}
		case hts.CigarDeletion:
			for range n {
				columns = append(columns, column{gap, referenceUnder(gap)})
			}
		case hts.CigarMatch, hts.CigarEqual, hts.CigarMismatch:
			for _, base := range bases[:n] {
				columns = append(columns, column{base, referenceUnder(base)})
			}
		}
		bases = bases[n*op.Type().Consumes().Query:]
	}
	return columns
}

var (
	endNames    = [2]struct{ name, title string }{{"5p", "5′"}, {"3p", "3′"}}
	changeNames = [2]struct{ name, title string }{{"c_to_t", "C to T"}, {"g_to_a", "G to A"}}
)

func (d *damage) curves(end int) (curves []curve) {
	for change, names := range changeNames {
		tally := &d[end][change]
		curves = append(curves, curve{names.name + "_" + endNames[end].name, names.title, tally.changed[:], tally.all[:]})
	}
	return curves
}

// addColumns gives the outermost bases. C to T at the 3' end marks a single-stranded library.
func (d *damage) addColumns(t *table) {
	for _, shown := range [][2]int{{fivePrime, cToT}, {threePrime, gToA}, {threePrime, cToT}} {
		end := endNames[shown[0]].title
		if c := d.curves(shown[0])[shown[1]]; c.whole[0] > 0 {
			t.add(c.name+"_percent", end+" "+c.title, c.title+" at the last base of the "+end+" end", ratio(100*c.part[0], c.whole[0]), percent...)
		}
	}
}
