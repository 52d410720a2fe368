// Package dataset makes the references and simulated reads of the mapper benchmark.
package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/synth"
)

// Truth says what the names of a set's reads hold.
type Truth uint8

const (
	// Origin is each read's place, in dwgsim's notation.
	Origin Truth = iota
	// Variant is the structural variant that each read spans.
	Variant
	// Nowhere marks reads that have no one place in the reference.
	Nowhere
	// Unknown marks a real run, which can only be judged beside a peer.
	Unknown
	// Allele is each read's place, and whether it has the other allele of a heterozygous site.
	Allele
)

// Technology selects the preset of mappers that need one.
type Technology uint8

// The kinds of read.
const (
	Short Technology = iota
	LongAccurate
	LongNoisy
	Directional
	PBAT
	NonDirectional
	Ancient
)

// IsBisulfite reports whether the reads' cytosines are converted.
func (t Technology) IsBisulfite() bool { return t == Directional || t == PBAT || t == NonDirectional }

// IsLong reports whether the reads are long ones.
func (t Technology) IsLong() bool { return t == LongAccurate || t == LongNoisy }

// HasPlace reports whether a read can be judged correct or wrong.
func (t Truth) HasPlace() bool { return t == Origin || t == Allele }

// Set is a recipe for reads.
type Set struct {
	Name, Group string
	// Genome names the reference that the reads are mapped to.
	Genome string
	// Count is the number of pairs or single reads, Length the bases in a read: 0 for real long reads,
	// and the median for ancient ones.
	Count, Length int
	Paired        bool
	Technology    Technology
	Truth         Truth

	simulate func(Store, Set) error
}

const artGroup = "art"

// Sets lists every set.
func Sets() []Set {
	const human, hard = "human", 20_000
	usual, exact := drawReads(synth.Library{}), drawReads(synth.Library{Exact: true})
	return []Set{
		{"pe150", "short", human, 500_000, 150, true, Short, Origin, dwgsim("-d 400 -s 60 -r 0.001")},
		{"pe100", "short", human, 100_000, 100, true, Short, Origin, dwgsim("-d 300 -s 50 -r 0.001")},
		{"pe250", "short", human, 100_000, 250, true, Short, Origin, dwgsim("-d 600 -s 80 -r 0.001")},
		{"se50", "short", human, 200_000, 50, false, Short, Origin, dwgsim("-r 0.001")},
		{"diverged", "short", human, 100_000, 150, true, Short, Origin, dwgsim("-d 400 -s 60 -r 0.04 -R 0.15 -X 0.6")},
		{"falciparum", "short", "falciparum", 100_000, 100, true, Short, Origin, dwgsim("-d 300 -s 50 -r 0.005 -R 0.3")},

		{"art150", artGroup, human, 100_000, 150, true, Short, Origin, art("-ss HSXn -m 400 -s 60")},
		{"art75", artGroup, human, 100_000, 75, true, Short, Origin, art("-ss GA2 -m 250 -s 40 -qs -3 -qs2 -3")},

		{"genome-pe150", "genome", wholeGenome, 200_000, 150, true, Short, Origin, usual},
		{"genome-se100", "genome", wholeGenome, 200_000, 100, false, Short, Origin, usual},
		{"genome-se50", "genome", wholeGenome, 200_000, 50, false, Short, Origin, usual},
		{"exact-pe150", "exact", wholeGenome, 50_000, 150, true, Short, Origin, exact},
		{"exact-se100", "exact", wholeGenome, 50_000, 100, false, Short, Origin, exact},
		{"exact-se50", "exact", wholeGenome, 50_000, 50, false, Short, Origin, exact},
		{"family", "repeats", familyGenome, 100_000, 100, false, Short, Origin, dwgsim("-r 0.001")},
		{"copies", "repeats", copiesGenome, 200_000, 50, false, Short, Origin, simulateAmongCopies},

		{"calls", "variants", human, 200_000, 150, true, Short, Origin, simulateCalls},
		{"iupac", "variants", codedGenome, 200_000, 50, false, Short, Origin, simulateCoded},

		{"directional", "converted", human, 100_000, 100, true, Directional, Origin, simulateBisulfite},
		{"pbat", "converted", human, 100_000, 100, true, PBAT, Origin, simulateBisulfite},
		{"non-directional", "converted", human, 100_000, 100, true, NonDirectional, Origin, simulateBisulfite},
		{"ancient", "damaged", human, 100_000, 45, false, Ancient, Origin, simulateAncient(human, doubleStranded)},
		{"ancient-single", "damaged", human, 100_000, 45, false, Ancient, Origin, simulateAncient(human, singleStranded)},
		{"ancient-foreign", "damaged", human, 200_000, 45, false, Ancient, Nowhere, simulateAncient("klebsiella", doubleStranded)},
		{"ancient-alleles", "damaged", human, 200_000, 35, false, Ancient, Allele, simulateAlleles},

		{"se36", "holdout", human, 200_000, 36, false, Short, Origin, dwgsim("-r 0.001")},
		{"pe75", "holdout", human, 100_000, 75, true, Short, Origin, dwgsim("-d 250 -s 40 -r 0.001")},
		{"pe125", "holdout", human, 100_000, 125, true, Short, Origin, dwgsim("-d 500 -s 100 -r 0.002")},
		{"klebsiella", "holdout", "klebsiella", 100_000, 125, true, Short, Origin, dwgsim("-d 350 -s 70 -r 0.01")},
		{"strains", "holdout", "strains", 100_000, 125, true, Short, Origin, dwgsim("-d 350 -s 70 -r 0.001")},

		{"homopolymer", "hard", human, hard, 150, true, Short, Nowhere, simpleRepeats(1, 1)},
		{"microsatellite", "hard", human, hard, 150, true, Short, Nowhere, simpleRepeats(2, 6)},
		{"satellite", "hard", human, hard, 150, true, Short, Origin, simulateSatellite},
		{"all-n", "hard", human, hard, 150, true, Short, Nowhere, simulateUnknown},
		{"foreign", "hard", human, hard, 150, true, Short, Nowhere, simulateForeign},

		{"long-accurate", "long", human, 10_000, 8000, false, LongAccurate, Origin, dwgsim("-H -e 0.001 -r 0.003 -R 0.7")},
		{"long-noisy", "long", human, 5000, 8000, false, LongNoisy, Origin, dwgsim("-H -e 0.03 -r 0.04 -R 0.8")},
		{"sv-accurate", "sv", human, 900, 2 * flankLength, false, LongAccurate, Variant, simulateVariants},
		{"sv-noisy", "sv", human, 900, 2 * flankLength, false, LongNoisy, Variant, simulateVariants},
		{"tandem-accurate", "tandem", human, 800, 2 * flankLength, false, LongAccurate, Variant, simulateTandemVariants},
		{"tandem-noisy", "tandem", human, 800, 2 * flankLength, false, LongNoisy, Variant, simulateTandemVariants},
		{"huge-read", "extreme", human, 1, 2_000_000, false, LongNoisy, Origin, simulateStretch},
		{"tandem-read", "extreme", human, 3, 200_000, false, LongNoisy, Nowhere, simulateTandem},

		{"centromeres", "real-repeats", ownGenome, 50_000, 150, true, Short, Origin, simulateOwn},
		{"hg002", "real", human, 10_507, 148, true, Short, Unknown, nil},
		{"1000g-76", "real", human, 66_543, 76, true, Short, Unknown, nil},
		{"1000g-454", "real", human, 25_285, 280, false, Short, Unknown, nil},
		{"shigella", "real", ownGenome, 22_084, 150, true, Short, Unknown, nil},
		{"bisulfite", "real-converted", ownGenome, 46_363, 100, true, Directional, Unknown, nil},
		{"hifi", "real-long", human, 320, 0, false, LongAccurate, Unknown, nil},
		{"ont-r10", "real-long", human, 112, 0, false, LongNoisy, Unknown, nil},
		{"lambda-ont", "real-long", ownGenome, 236, 0, false, LongNoisy, Unknown, nil},
	}
}

// Select returns the sets with the given names or groups, each once. The group "all" holds every set
// that need not be asked for.
func Select(names []string) ([]Set, error) {
	var chosen []Set
	for _, name := range names {
		known := false
		var choices []string
		for _, set := range Sets() {
			choices = append(choices, set.Name)
			if name != set.Name && name != set.Group && (name != "all" || set.onRequest()) {
				continue
			}
			known = true
			if !slices.ContainsFunc(chosen, func(s Set) bool { return s.Name == set.Name }) {
				chosen = append(chosen, set)
			}
		}
		if !known {
			return nil, fmt.Errorf("no set or group is named %q; the sets are %s", name, strings.Join(choices, ", "))
		}
	}
	return chosen, nil
}

// onRequest reports a set that needs the user's files, or hours to index for some peers.
func (s Set) onRequest() bool {
	return s.isUsers() || s.Genome == wholeGenome || s.Genome == copiesGenome
}

// isUsers reports a set whose reads or reference the user provides.
func (s Set) isUsers() bool { return s.Truth == Unknown || s.Genome == ownGenome }

// HasKnownVariants reports whether the set comes with a VCF file to index.
func (s Set) HasKnownVariants() bool { return s.Truth == Allele || s.Genome == codedGenome }

func (s Set) mates() int {
	if s.Paired {
		return 2
	}
	return 1
}
