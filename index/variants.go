package index

import (
	"fmt"
	"strings"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	variantsSection = "variants"
	// denseSitesSection is left out if it would hold 0.
	denseSitesSection = "variants.dense"
)

// Variants says what an index made of the VCF that it was built with.
type Variants struct {
	// MinFrequency is BuildOptions.MinAlleleFrequency.
	MinFrequency float64
	// Records counts the VCF's records.
	Records int64
	// Sites counts the positions that became codes, and FourBaseSites those of them that have all four bases.
	Sites, FourBaseSites int64
	// Used counts the ALT alleles that were taken, and each of the others is skipped for the first
	// of these reasons that holds.
	Used int64
	// OtherContig: the reference lacks its contig. Filtered: FILTER is neither PASS nor missing.
	OtherContig, Filtered int64
	// NotSNP: it is no change of bases for as many other bases, or changes too many, as an inversion does.
	NotSNP int64
	// NoFrequency and TooRare: MinFrequency is set, and its frequency is unknown, or lower.
	NoFrequency, TooRare int64
	// NotAtBase: the reference has N or a code there.
	NotAtBase int64
	// DenseSites counts the positions that stayed plain although they have a used allele, as the alleles
	// around them are so many that any read would match there. They are not among Sites.
	DenseSites int64
}

// String says in a sentence what was used and skipped.
func (v Variants) String() string {
	text := fmt.Sprintf("used %d alleles of %d records, at %d sites", v.Used, v.Records, v.Sites)
	if v.FourBaseSites > 0 {
		text += fmt.Sprintf(" (%d with all four bases)", v.FourBaseSites)
	}
	if v.DenseSites > 0 {
		text += fmt.Sprintf(", but not at %d where they are too dense", v.DenseSites)
	}
	var skipped []string
	for _, kind := range []struct {
		count  int64
		reason string
	}{
		{v.OtherContig, "on other contigs"}, {v.Filtered, "filtered"}, {v.NotSNP, "not SNPs"}, {v.NoFrequency, "without a frequency"},
		{v.TooRare, fmt.Sprintf("rarer than %g", v.MinFrequency)}, {v.NotAtBase, "at an N or a code"},
	} {
		if kind.count > 0 {
			skipped = append(skipped, fmt.Sprintf("%d %s", kind.count, kind.reason))
		}
	}
	if skipped == nil {
		return text + "; skipped none"
	}
	return text + "; skipped " + strings.Join(skipped, ", ")
}

// Variants reports whether the index was built with a VCF, and what it made of that.
func (ix *Index) Variants() (Variants, bool) {
	if ix.variants == nil {
		return Variants{}, false
	}
	return *ix.variants, true
}

// plainText returns the packed text if the layout has codes where the reference has none.
func (ix *Index) plainText() *dna.Text {
	if ix.variants == nil || ix.variants.Sites == 0 {
		return nil
	}
	return dna.TablesOf(ix.layout).Text
}

type storedVariants struct {
	MinFrequency float64
	Counts       [10]int64
}

// counts lists the fields in the order of the file.
func (v *Variants) counts() [len(storedVariants{}.Counts)]*int64 {
	return [...]*int64{&v.Records, &v.Sites, &v.FourBaseSites, &v.Used, &v.OtherContig, &v.Filtered, &v.NotSNP, &v.NoFrequency, &v.TooRare, &v.NotAtBase}
}

func (ix *Index) variantSections() []fm.Section {
	if ix.variants == nil {
		return nil
	}
	stored := storedVariants{MinFrequency: ix.variants.MinFrequency}
	for i, count := range ix.variants.counts() {
		stored.Counts[i] = *count
	}
	sections := []fm.Section{{Name: variantsSection, Data: mem.Bytes([]storedVariants{stored})}}
	if ix.variants.DenseSites > 0 {
		sections = append(sections, fm.Section{Name: denseSitesSection, Data: mem.Bytes([]int64{ix.variants.DenseSites})})
	}
	return sections
}

// loadVariants follows the layout.
func (ix *Index) loadVariants(sections map[string][]byte) error {
	data, present := sections[variantsSection]
	if !present {
		return nil
	}
	found, ok := mem.Cast[storedVariants](data)
	if !ok || len(found) != 1 || dna.TablesOf(ix.layout).Text == nil {
		return badSection(variantsSection)
	}
	ix.variants = &Variants{MinFrequency: found[0].MinFrequency}
	for i, count := range ix.variants.counts() {
		*count = found[0].Counts[i]
	}
	if data, present := sections[denseSitesSection]; present {
		count, ok := mem.Cast[int64](data)
		if !ok || len(count) != 1 {
			return badSection(denseSitesSection)
		}
		ix.variants.DenseSites = count[0]
	}
	return nil
}
