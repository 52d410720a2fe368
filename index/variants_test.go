package index

import (
	"bytes"
	"cmp"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// saveVCF writes records whose columns have spaces between them.
func saveVCF(t testing.TB, records ...string) string {
	t.Helper()
	text := "##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO\n" + strings.Join(records, "\n") + "\n"
	return saveFile(t, filepath.Join(t.TempDir(), "known.vcf"), strings.ReplaceAll(text, " ", "\t"))
}

// spellWindow returns a stretch of the text as IUPAC letters, with * for all four bases and - for none.
func spellWindow(window func([][4]uint64, TextPos), start TextPos, n int) string {
	words, letters := make([][4]uint64, n/64+1), make([]byte, n)
	window(words, start)
	for i := range letters {
		var alleles uint64
		for base, plane := range words[i/64] {
			alleles |= plane >> (i % 64) & 1 << base
		}
		letters[i] = "-ACMGRSVTWYHKDB*"[alleles]
	}
	return string(letters)
}

func TestWhatIsMadeOfEachRecord(t *testing.T) {
	const plain = "ACGTACGT-R"
	path := saveReference(t, ">c\nACGTacgtNR\n")
	for _, c := range []struct {
		records []string
		want    string
		counts  Variants
	}{
		{[]string{"c 2 . C T . PASS ."}, "AYGTACGT-R", Variants{Sites: 1, Used: 1}},
		{[]string{"c 8 . t a,g . . .", "c 1 . A g . . ."}, "RCGTACGD-R", Variants{Sites: 2, Used: 3}},
		{[]string{"c 1 . A C . . .", "c 1 . A G . . .", "c 1 . A G . . ."}, "VCGTACGT-R", Variants{Sites: 1, Used: 3}},
		{[]string{"c 1 . A C,G . . .", "c 1 . A T . . ."}, "*CGTACGT-R", Variants{Sites: 1, FourBaseSites: 1, Used: 3}},
		{[]string{"c 2 . CGT TGA . . ."}, "AYGWACGT-R", Variants{Sites: 2, Used: 1}},
		{[]string{"c 2 . CGT C,AGT,*,CGTT . . ."}, "AMGTACGT-R", Variants{Sites: 1, Used: 1, NotSNP: 3}},
		{[]string{"c 2 . C <DEL>,N,C . . .", "c 3 . G . . . .", "c 11 . N N[c:2[ . . ."}, plain, Variants{NotSNP: 4}},
		{[]string{"c 2 . C T . LowQual .", "other 99 . A C,G . . ."}, plain, Variants{Filtered: 1, OtherContig: 2}},
		{[]string{"c 2 . G T . MismatchedRefAllele .", "c 99 . A C . q10 .", "c 2 . - A . q10 ."}, plain, Variants{Filtered: 3}},
		{[]string{"c 9 . A C . . .", "c 10 . A C . . ."}, plain, Variants{NotAtBase: 2}},
		{
			[]string{"c 1 . A C,G,T . . AF=0.1,0.09,.", "c 2 . C G . . AC=1;AN=10"}, "MSGTACGT-R",
			Variants{MinFrequency: 0.1, Sites: 2, Used: 2, TooRare: 1, NoFrequency: 1},
		},
	} {
		buildImage(t, path, BuildOptions{VCF: saveVCF(t, c.records...), MinAlleleFrequency: c.counts.MinFrequency})
		ix := openForTest(t, path+".wvi", OpenOptions{})
		searcher, _ := ix.NewSearcher(true)
		c.counts.Records = int64(len(c.records))
		if got, _ := ix.Variants(); got != c.counts {
			t.Errorf("%q: counted %+v, want %+v", c.records, got, c.counts)
		}
		if got, own := spellWindow(searcher.Window, 0, 10), spellWindow(searcher.PlainWindow, 0, 10); got != c.want || own != plain {
			t.Errorf("%q: the text is %s over %s, want %s", c.records, got, own, c.want)
		}
	}
}

func TestAVCFOfAnotherReferenceIsRefused(t *testing.T) {
	path := saveReference(t, ">20\nACGTACGT\n>chrM\nACGT\n")
	for record, want := range map[string]string{
		"20 2 . G T . . .":        "known.vcf: line 3: REF has G at 20:2, where " + path + " has C",
		"20 2 . CGA C . PASS .":   "REF has CGA at 20:2, where " + path + " has CGT",
		"20 8 . TA T . . .":       "line 3: REF at 20:8 lies outside that contig, which has the positions 1 to 8",
		"20 9 . A T . . .":        "REF at 20:9 lies outside",
		"chr20 1 . A T . . .":     `line 3: the contig "chr20" is named "20"`,
		"MT 1 . A T . . .":        `the contig "MT" is named "chrM"`,
		"NC_000020 1 . A T . . .": `none of its contigs, such as "NC_000020", is in`,
	} {
		_, err := Build(path, BuildOptions{VCF: saveVCF(t, record)})
		wantError(t, err, want)
	}
	known := saveVCF(t, "20 1 . A T . . .")
	_, err := Build(path, BuildOptions{VCF: known, MinAlleleFrequency: 0.1})
	wantError(t, err, "no SNP has AF")
	wantError(t, BuildFile(path, known, BuildOptions{VCF: known}), "would overwrite the VCF")
}

func TestWhatWouldBlurTheReferenceIsSkippedWithAWarning(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	contig := patchwork(random, 4000, "ACGT")[:4000]
	path := saveReference(t, ">c\n"+contig+"\n")
	others := func(at int) string { return strings.Replace("ACGT", contig[at:at+1], "", 1) }
	// snps has a record with the given number of alleles at every step-th base.
	snps := func(from, to, step, alleles int) (records []string) {
		for at := from; at < to; at += step {
			records = append(records, fmt.Sprintf("c %d . %c %s . . .", at+1, contig[at], strings.Join(strings.Split(others(at)[:alleles], ""), ",")))
		}
		return records
	}
	// haplotype is one record that changes every step-th base.
	haplotype := func(from, to, step int) string {
		allele := []byte(contig[from:to])
		for at := from; at < to; at += step {
			allele[at-from] = others(at)[0]
		}
		return fmt.Sprintf("c %d . %s %s . . .", from+1, contig[from:to], allele)
	}
	for _, c := range []struct {
		records []string
		counts  Variants
		warning string
	}{
		{[]string{haplotype(0, 400, 4), haplotype(500, 510, 1)}, Variants{Used: 2, Sites: 110}, ""},
		{[]string{haplotype(0, 1, 1), haplotype(100, 111, 1), haplotype(500, 900, 2)}, Variants{Used: 1, Sites: 1, NotSNP: 2}, "skipped 2 alleles, the first on line 4"},
		{snps(100, 300, 2, 1), Variants{Used: 100, Sites: 100}, ""},
		{slices.Concat(snps(0, 30, 1, 3), snps(200, 201, 1, 3), snps(3900, 4000, 1, 1)), Variants{Used: 193, Sites: 1, FourBaseSites: 1, DenseSites: 130}, "130 sites stay plain"},
		{snps(0, 4000, 10, 1), Variants{Used: 400, Sites: 400}, "10.0% of the bases have other alleles"},
	} {
		var warnings string
		buildImage(t, path, BuildOptions{VCF: saveVCF(t, c.records...), Warn: func(message string) { warnings += message }})
		ix := openForTest(t, path+".wvi", OpenOptions{})
		c.counts.Records = int64(len(c.records))
		if got, _ := ix.Variants(); got != c.counts || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("counted %+v and warned %q, want %+v and %q", got, warnings, c.counts, c.warning)
		}
		searcher, _ := ix.NewSearcher(true)
		codes := strings.NewReplacer("A", "", "C", "", "G", "", "T", "").Replace(spellWindow(searcher.Window, 0, len(contig)))
		if int64(len(codes)) != c.counts.Sites {
			t.Errorf("the text has %d codes, want %d", len(codes), c.counts.Sites)
		}
	}
}

// drawVariants returns the records of SNPs at a share of a contig's bases, out of order, and the
// contig with their codes. No site has all four bases.
func drawVariants(random *rand.Rand, name, contig string, share float64) (records []string, coded string) {
	letters := []byte(strings.ToUpper(contig))
	for i, letter := range letters {
		own := strings.IndexByte("ACGT", letter)
		if own < 0 || random.Float64() >= share {
			continue
		}
		others := 1<<((own+1+random.IntN(3))%4) | random.IntN(8)/7<<((own+1)%4)
		for rest := uint(others); rest != 0; rest &= rest - 1 {
			records = append(records, fmt.Sprintf("%s %d . %c %c . . .", name, i+1, letter, "ACGT"[bits.TrailingZeros(rest)]))
		}
		letters[i] = "-ACMGRSVTWYHKDB"[others|1<<own]
	}
	random.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	return records, string(letters)
}

// An index with a VCF searches as that of the coded FASTA does, and reads as that of the plain one.
func TestVariantsEqualCodesOverThePlainReference(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for _, share := range []float64{0.001, 0.08} {
		contigs := [2]string{patchwork(random, 20_000, "ACGT", "acgt", "ACGT", "ACGTACGTACGTNR"), "NNAC" + strings.Repeat("N", 300) + patchwork(random, 9000, "ACGT")}
		first, codedFirst := drawVariants(random, "a", contigs[0], share)
		second, codedSecond := drawVariants(random, "b", contigs[1], share)
		path, known := saveReference(t, fmt.Sprintf(">a\n%s\n>b\n%s\n", contigs[0], contigs[1])), saveVCF(t, slices.Concat(second, first)...)
		plain, errPlain := Build(path, BuildOptions{})
		coded, errCoded := Build(saveReference(t, fmt.Sprintf(">a\n%s\n>b\n%s\n", codedFirst, codedSecond)), BuildOptions{})
		if errPlain != nil || errCoded != nil {
			t.Fatal(errPlain, errCoded)
		}
		for _, layout := range []Layout{Fast, Compact} {
			buildImage(t, path, BuildOptions{Layout: layout, VCF: known, Bisulfite: true})
			ix := openForTest(t, path+".wvi", OpenOptions{})
			if spellOut(t, ix) != spellOut(t, plain) || !slices.Equal(ix.Contigs(), plain.Contigs()) {
				t.Errorf("%v, SNPs at %g: the reference does not come back", layout, share)
			}
			if errVerify, errSource := ix.Verify(), ix.CheckSource(path); errVerify != nil || errSource != nil {
				t.Error(errVerify, errSource)
			}
			checkSameWindows(t, ix, plain, coded)
			var patterns [][]byte
			for start := 0; start < len(codedFirst)-12; start += 37 {
				patterns = append(patterns, bytes.ReplaceAll([]byte(codedFirst[start:start+12]), []byte("R"), []byte("G")))
			}
			got, _ := ix.Count(patterns, SearchOptions{})
			if want, err := coded.Count(patterns, SearchOptions{}); err != nil || !slices.Equal(got, want) {
				t.Errorf("%v, SNPs at %g: the counts are not those of the coded reference (%v)", layout, share, err)
			}
			checkBisulfiteSearchOf(t, ix, bisulfiteScan{ix, []string{codedFirst, codedSecond}})
		}
	}
}

func TestFilesWithVariantsOrDenseCodes(t *testing.T) {
	const folder = "../testdata/index-variants/"
	coded, err := Build(folder+"coded.fa", BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, layout := range []Layout{Fast, Compact} {
		for name, source := range map[string]string{"vcf": releasedFolder + "dna.fa", "coded": folder + "coded.fa"} {
			path := fmt.Sprintf("%s%s-%v.wvi", folder, name, layout)
			checkStored(t, path, source, DNA, layout)
			ix := openForTest(t, path, OpenOptions{})
			if variants, ok := ix.Variants(); ok != (name == "vcf") || ok && variants != (Variants{Records: 121, Sites: 120, Used: 120, NotSNP: 1}) {
				t.Errorf("%s has the variants %+v", path, variants)
			}
			scan := newBisulfiteScan(t, coded)
			checkBisulfiteSearchOf(t, ix, scan)
			checkSeeds(t, ix, coded, scan.contigs)
		}
	}
}

// checkSeeds holds the seeds of an index to the counts of another, for the alleles of its contigs.
func checkSeeds(t *testing.T, ix, oracle *Index, contigs []string) {
	t.Helper()
	searcher, _ := ix.NewSearcher(true)
	random, contig := rand.New(rand.NewPCG(6, 6)), slices.MaxFunc(contigs, func(a, b string) int { return len(a) - len(b) })
	for range 200 {
		var letters, bases []byte
		for _, letter := range []byte(contig[random.IntN(len(contig)-20):][:20]) {
			alleles := cmp.Or(basesOfLetter[letter], "A")
			letters = append(letters, alleles[random.IntN(len(alleles))])
			bases = append(bases, byte(strings.IndexByte("ACGT", letters[len(letters)-1])))
		}
		seeds := []Seed{{End: int32(len(bases))}}
		searcher.Search(bases, seeds, []int64{0})
		want, err := oracle.Count([][]byte{letters[:seeds[0].End]}, SearchOptions{Forward: true})
		if err != nil || seeds[0].Count != want[0] {
			t.Fatalf("%s is found %d times, want %v (%v)", letters[:seeds[0].End], seeds[0].Count, want, err)
		}
	}
}

func checkSameWindows(t *testing.T, ix, plain, coded *Index) {
	t.Helper()
	own, _ := ix.NewSearcher(true)
	ofPlain, _ := plain.NewSearcher(true)
	ofCoded, _ := coded.NewSearcher(true)
	for start := TextPos(-200); int64(start) < ix.Info().Symbols+100; start += 97 {
		if got, want := spellWindow(own.Window, start, 150), spellWindow(ofCoded.PlainWindow, start, 150); got != want {
			t.Fatalf("the window at %d is %s, want %s", start, got, want)
		}
		if got, want := spellWindow(own.PlainWindow, start, 150), spellWindow(ofPlain.Window, start, 150); got != want {
			t.Fatalf("the plain window at %d is %s, want %s", start, got, want)
		}
	}
}
