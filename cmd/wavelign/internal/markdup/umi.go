package markdup

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// UMIInName is the value of Rules.UMI that takes the UMI from the end of the read's name.
const UMIInName = "name"

// umiBases are the letters that can be misread as each other.
const umiBases = "ACGTN"

func isUMIBase(letter byte) bool { return strings.IndexByte(umiBases, letter) >= 0 }

func (r Rules) lackOfUMIs() error {
	if r.UMI == UMIInName {
		return errors.New("--umi name: none of the first reads has a UMI at the end of its name, as in read1:ACGTAC or read1_ACGTAC; name the tag that holds it, or leave out --umi")
	}
	return fmt.Errorf("--umi %s: none of the first reads has a %[1]s:Z tag; add --comments if it is in the comments of a FASTQ file", r.UMI)
}

func (l *Layout) umiOf(r *sam.Record) []byte {
	switch l.UMI {
	case "":
		return nil
	case UMIInName:
		return umiInName(r.Name)
	}
	return r.Text(hts.Tag{l.UMI[0], l.UMI[1]})
}

// umiInName returns what follows the seven fields of an Illumina name, or else the bases after a
// colon or an underscore at the name's end, where fastp and UMI-tools put them. These may be in
// two parts, one from each mate.
func umiInName(name []byte) []byte {
	name = bytes.TrimSuffix(bytes.TrimSuffix(name, []byte("/1")), []byte("/2"))
	const illuminaFields = 7
	if colons := bytes.Count(name, []byte{':'}); colons >= illuminaFields {
		start := len(name)
		for range colons - illuminaFields + 1 {
			start = bytes.LastIndexByte(name[:start], ':')
		}
		return name[start+1:]
	}
	start := len(bytes.TrimRight(name, umiBases+"+-_"))
	if start > 0 && name[start-1] == ':' {
		return name[start:]
	}
	_, umi, _ := bytes.Cut(name[start:], []byte{'_'})
	return umi
}

// misreadings finds the UMIs that are misreadings of others in their class. As in the directional
// method of UMI-tools (Smith et al. 2017), such a UMI is one error away from one with about twice
// its count or more. An error must also explain it better than chance does, which spares the
// neighbours at a site with thousands of molecules, and in a run whose UMIs have no errors.
type misreadings struct {
	umiSurvey

	// byUMI indexes a class that is too large to scan.
	byUMI   map[string]*family
	variant []byte
	queue   []*family
}

// umiSurvey counts the UMIs' bases, the UMIs that are one error apart, and how many of those chance would give.
type umiSurvey struct{ bases, neighbours, byChance float64 }

// measure returns the fragments of a class, the bases of its UMI, and the chance of each random UMI.
func measure(families []*family) (fragments, bases, chance float64) {
	for _, f := range families {
		fragments += float64(f.fragments)
	}
	for _, f := range families {
		if len(f.umi) > 0 {
			for _, letter := range f.umi {
				if isUMIBase(letter) {
					bases++
				}
			}
			break
		}
	}
	return fragments, bases, math.Ldexp(1, -2*int(bases))
}

func (m *misreadings) survey(families []*family) {
	fragments, bases, chance := measure(families)
	if fragments < 2 {
		return // an error in a molecule's only read cannot be seen
	}
	m.index(families)
	for _, f := range families {
		m.eachNeighbour(f, families, func(*family) { m.neighbours += 0.5 })
	}
	n := float64(len(families))
	m.bases += float64(fragments * bases)
	m.byChance += float64(n * (n - 1) / 2 * 3 * bases * chance)
}

// A survey of fewer bases than this cannot show that UMIs are free of errors, so they are taken
// to have a sequencer's usual share.
const (
	minSurveyedBases = 2000
	usualErrorRate   = 0.01
)

// errorRate is for one base. It counts only the neighbours that are three standard deviations beyond chance.
func (m *misreadings) errorRate() float64 {
	if m.bases < minSurveyedBases {
		return usualErrorRate
	}
	return max(m.neighbours-m.byChance-float64(3*math.Sqrt(m.byChance)), 0) / m.bases
}

// merger returns what joins the families of a class, which come largest first, into molecules.
func (m *misreadings) merger(absorb func(molecule, misread *family)) func([]*family) {
	rate := m.errorRate()
	return func(families []*family) {
		if len(families) < 2 || rate == 0 {
			return
		}
		// This is the chance that a given UMI is taken, and by a molecule with few reads.
		fragments, _, chance := measure(families)
		n := float64(len(families))
		coincidence := n * chance * n / fragments
		m.index(families)
		for _, molecule := range families {
			if molecule.molecule != molecule.number {
				continue
			}
			m.queue = append(m.queue[:0], molecule)
			for i := 0; i < len(m.queue); i++ {
				source := m.queue[i]
				m.eachNeighbour(source, families, func(f *family) {
					isFree := f != molecule && f.molecule == f.number
					if isFree && source.fragments >= 2*f.fragments-1 && float64(source.fragments+f.fragments)*rate/3 > coincidence {
						absorb(molecule, f)
						m.queue = append(m.queue, f)
					}
				})
			}
		}
		if m.bases >= minSurveyedBases {
			mergeTwiceMisread(families, rate, coincidence, absorb)
		}
	}
}

// maxSources bounds the molecules, the largest of a class, that a read with two errors may come from.
const maxSources = 1024

// mergeTwiceMisread joins a read that is still alone to a molecule two errors away, where that is
// the likelier story. At one error in 100 bases, such reads would add 2% to the count of molecules
// with UMIs of 12.
func mergeTwiceMisread(families []*family, rate, coincidence float64, absorb func(molecule, misread *family)) {
	for i, f := range slices.Backward(families) {
		if f.fragments > 1 {
			return
		}
		for _, source := range families[:min(i, maxSources)] {
			if f.molecule != f.number || f.hasAbsorbed || float64(source.fragments+1)*rate*rate/9 <= coincidence {
				break
			}
			if source.molecule == source.number && errorsBetween(f.umi, source.umi) == 2 {
				absorb(source, f)
			}
		}
	}
}

// maxCompared is the most families of a class that are compared each with each.
const maxCompared = 64

func (m *misreadings) index(families []*family) {
	if m.byUMI = nil; len(families) > maxCompared {
		m.byUMI = make(map[string]*family, len(families))
		for _, f := range families {
			m.byUMI[string(f.umi)] = f
		}
	}
}

// eachNeighbour visits the families whose UMI differs from f's in one base.
func (m *misreadings) eachNeighbour(f *family, families []*family, visit func(*family)) {
	if m.byUMI == nil {
		for _, other := range families {
			if errorsBetween(f.umi, other.umi) == 1 {
				visit(other)
			}
		}
		return
	}
	m.variant = append(m.variant[:0], f.umi...)
	for i, letter := range f.umi {
		if !isUMIBase(letter) {
			continue
		}
		for _, m.variant[i] = range []byte(umiBases) {
			if other := m.byUMI[string(m.variant)]; other != nil && other != f {
				visit(other)
			}
		}
		m.variant[i] = letter
	}
}

// errorsBetween counts the bases in which two UMIs differ. It returns 3 for any more than that, or
// if they differ otherwise.
func errorsBetween(a, b []byte) (count int) {
	const many = 3
	if len(a) != len(b) {
		return many
	}
	for i := range a {
		if a[i] == b[i] {
			continue
		}
		if count++; count == many || !isUMIBase(a[i]) || !isUMIBase(b[i]) {
			return many
		}
	}
	return count
}
