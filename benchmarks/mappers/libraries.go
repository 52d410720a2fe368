package main

import (
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
)

// What each mapper is run on.

func anySet(dataset.Set) bool { return true }

func shortReads(set dataset.Set) bool {
	return set.Technology == dataset.Short || set.Technology == dataset.Ancient
}

func unconverted(set dataset.Set) bool { return !set.Technology.IsBisulfite() }

func unconvertedOrDirectional(set dataset.Set) bool {
	return unconverted(set) || set.Technology == dataset.Directional
}

func ancientReads(set dataset.Set) bool { return set.Technology == dataset.Ancient }

// libraryFlags tell wavelign map the kind of library.
var libraryFlags = map[dataset.Technology][]string{
	dataset.Directional:    {"--bisulfite", "directional"},
	dataset.PBAT:           {"--bisulfite", "pbat"},
	dataset.NonDirectional: {"--bisulfite", "non-directional"},
	dataset.Ancient:        {"--ancient"},
}

// planWavelignVCF names the index after the variants, which depend on the set and the seed.
func planWavelignVCF(j job) plan {
	index := strings.TrimSuffix(j.variants, ".vcf") + ".vcf.wvi"
	j.reference = j.plainReference
	return planWavelignWith(j, index, "--vcf", j.variants)
}

// planBwaAln has the settings that studies of ancient DNA use: more differences, and no seed.
func planBwaAln(j job) plan {
	const chain = `"$1" aln -t "$2" -n 0.01 -o 2 -l 1024 "$3" "$4" | "$1" samse "$3" - "$4"`
	p := planBwa(j)
	p.align = []string{"bash", "-o", "pipefail", "-c", chain, "chain", j.program, j.threads, j.reference, j.reads[0]}
	return p
}
