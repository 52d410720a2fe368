package dataset

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
)

// Damage follows the model that mapDamage fits: each end of a molecule has a single-stranded overhang
// of geometric length, where cytosine is deaminated far more often than between them.
const (
	overhangGoesOn                       = 0.6
	deaminatedInOverhang, deaminatedElse = 0.6, 0.015
)

// Lengths are log-normal around a set's Length, within what a pair of reads is merged to.
const (
	ancientLengthSpread    = 0.3
	minAncient, maxAncient = 30, 140
)

// preparation is the way in which an ancient library is made.
type preparation uint8

const (
	// A doubleStranded one fills in 5' overhangs, so the 3' end shows the other strand's damage, as G to A.
	doubleStranded preparation = iota
	// A singleStranded one reads one strand as it is, with C to T at both ends.
	singleStranded
)

func (q sequencer) overhang() (length int) {
	for q.Float64() < overhangGoesOn {
		length++
	}
	return length
}

// damage changes a molecule in place.
func (q sequencer) damage(molecule []byte, made preparation) []byte {
	left, right := q.overhang(), len(molecule)-q.overhang()
	for i, base := range molecule {
		from, to, chance := byte('C'), byte('T'), deaminatedElse
		if i < left || i >= right {
			chance = deaminatedInOverhang
		}
		// In between, the strand that is read is the original up to a nick, which may be anywhere.
		if made == doubleStranded && i >= left && (i >= right || q.IntN(len(molecule)) < i) {
			from, to = 'G', 'A'
		}
		if base == from && q.Float64() < chance {
			molecule[i] = to
		}
	}
	return molecule
}

func simulateAncient(source string, made preparation) func(Store, Set) error {
	return func(s Store, set Set) error {
		return s.writeReadsOf(source, set, func(q sequencer, genome []contig, i int) (string, []byte, error) {
			f := fragment{reverse: q.IntN(2) == 0}
			for f.length < minAncient || f.length > maxAncient {
				f.length = int(float64(set.Length) * math.Exp(ancientLengthSpread*q.NormFloat64()))
			}
			var err error
			if f.contig, f.start, err = q.stretch(genome, f.length); err != nil {
				return "", nil, err
			}
			return f.name(set, i, 0), q.damage(f.strand(), made), nil
		})
	}
}

const (
	// basesPerKnownSNP is about the density of a human's common variants.
	basesPerKnownSNP = 300
	// The sample is heterozygous at one in knownPerHeterozygous of them.
	knownPerHeterozygous = 3
)

// site is a SNP at which the sample is heterozygous.
type site struct{ contig, at int }

// drawSNPs writes known variants as VCF, two thirds of them transitions. It returns the sample's other
// haplotype, and the sites where that differs.
func (q sequencer) drawSNPs(genome []contig, vcf io.Writer) (other []contig, sites []site) {
	_, _ = io.WriteString(vcf, "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
	for number, c := range genome {
		other = append(other, contig{c.name, bytes.Clone(c.bases)})
		for at := 0; at < len(c.bases); at += 1 + int(basesPerKnownSNP*q.ExpFloat64()) {
			code := strings.IndexByte(bases, c.bases[at])
			if code < 0 {
				continue
			}
			allele := bases[code^[]int{2, 2, 2, 2, 1, 3}[q.IntN(6)]]
			_, _ = fmt.Fprintf(vcf, "%s\t%d\t.\t%c\t%c\t.\t.\t.\n", c.name, at+1, c.bases[at], allele)
			if q.IntN(knownPerHeterozygous) == 0 {
				other[number].bases[at], sites = allele, append(sites, site{number, at})
			}
		}
	}
	return other, sites
}

// over draws a fragment of plain bases that covers one of the sites.
func (q sequencer) over(genome []contig, sites []site, length int) (fragment, int) {
	for {
		s := sites[q.IntN(len(sites))]
		f := fragment{genome[s.contig], s.at - q.IntN(length), length, q.IntN(2) == 0}
		if f.start >= 0 && f.start+length <= len(f.bases) && len(bytes.Trim(f.strand(), bases)) == 0 {
			return f, s.contig
		}
	}
}

// simulateAlleles reads each fragment from both haplotypes, so that exactly half of the reads have
// the other allele and the draw of places adds no noise.
func simulateAlleles(s Store, set Set) error {
	genome, err := s.readGenome(set.Genome)
	if err != nil {
		return err
	}
	var other []contig
	var sites []site
	_, variants := s.KnownVariants(set)
	err = writeFile(variants, func(vcf io.Writer) error {
		other, sites = newSequencer(s.Seed, Set{Name: "known variants"}).drawSNPs(genome, vcf)
		return nil
	})
	if err != nil {
		return err
	}
	var f fragment
	var number int
	return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) {
		if i%2 == 0 {
			f, number = q.over(genome, sites, set.Length)
		} else {
			f.contig = other[number]
		}
		return f.name(set, i, i%2), q.damage(f.strand(), doubleStranded), nil
	})
}
