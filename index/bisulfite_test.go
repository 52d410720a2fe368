package index

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// bisulfiteScan finds reads in contigs letter by letter, without any index of the converted text.
type bisulfiteScan struct {
	ix      *Index
	contigs []string
}

var basesOfLetter = map[byte]string{
	'A': "A", 'C': "C", 'G': "G", 'T': "T", 'U': "T", 'M': "AC", 'R': "AG", 'W': "AT", 'S': "CG", 'Y': "CT", 'K': "GT",
	'V': "ACG", 'H': "ACT", 'D': "AGT", 'B': "CGT",
}

// readAs[strand][letter] has a bit for each base that the letter can be read as, with C and T alike.
var readAs = func() (table [2][256]uint8) {
	for letter, bases := range basesOfLetter {
		for _, base := range bases {
			for strand, order := range []string{"ACGT", "TGCA"} {
				table[strand][letter] |= []uint8{0b0001, 0b1010, 0b0100, 0b1010}[strings.IndexRune(order, base)]
			}
		}
	}
	return table
}()

func newBisulfiteScan(t *testing.T, ix *Index) bisulfiteScan {
	t.Helper()
	scan := bisulfiteScan{ix: ix}
	for i, contig := range ix.Contigs() {
		letters, err := ix.Extract(nil, i, 0, contig.Length)
		if err != nil {
			t.Fatal(err)
		}
		scan.contigs = append(scan.contigs, strings.ToUpper(string(letters)))
	}
	return scan
}

// at returns the bases that the i-th of n letters can be read as, on a strand of the stretch from start on.
func at(contig string, strand, start, i, n int) uint8 {
	return readAs[strand][contig[start+[]int{i, n - 1 - i}[strand]]]
}

// find returns what Locate should.
func (s bisulfiteScan) find(read []byte) (found []TextPos) {
	for _, segment := range s.ix.segments.list {
		letters := s.contigs[segment.Contig][segment.ContigStart:][:segment.Length]
		for start := 0; start+len(read) <= len(letters); start++ {
			for strand := range 2 {
				n := 0
				for n < len(read) && at(letters, strand, start, n, len(read))>>read[n]&1 != 0 {
					n++
				}
				if pos := segment.TextStart + TextPos(start); n == len(read) {
					found = append(found, []TextPos{pos + TextPos(n), ^pos}[strand])
				}
			}
		}
	}
	slices.Sort(found)
	return found
}

// draw returns a read from either strand. One in three lies at a contig's end, and half of those run past it.
func (s bisulfiteScan) draw(random *rand.Rand, length int) (read []byte) {
	contig, strand := s.contigs[random.IntN(len(s.contigs))], random.IntN(2)
	length = min(length, len(contig))
	start := []int{0, len(contig) - length, random.IntN(len(contig) - length + 1)}[min(random.IntN(6), 2)]
	for i := range length {
		base := byte(random.IntN(4))
		for allowed := at(contig, strand, start, i, length); allowed != 0 && allowed>>base&1 == 0; {
			base = byte(random.IntN(4))
		}
		read = append(read, base)
	}
	if random.IntN(6) == 0 {
		read = append(read, byte(random.IntN(4)))
	}
	return read
}

func checkBisulfiteSearch(t *testing.T, ix *Index) {
	t.Helper()
	checkBisulfiteSearchOf(t, ix, newBisulfiteScan(t, ix))
}

func checkBisulfiteSearchOf(t *testing.T, ix *Index, scan bisulfiteScan) {
	t.Helper()
	searcher, err := ix.NewBisulfiteSearcher(true)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	var bases []byte
	var asked []Seed
	for range 150 {
		bases = append(bases, make([]byte, random.IntN(2)*random.IntN(600))...)
		start := len(bases)
		bases = append(bases, scan.draw(random, searcher.MinSeedLength()+random.IntN(25))...)
		asked = append(asked, Seed{Start: int32(start), End: int32(len(bases))})
	}
	slices.Reverse(asked[100:])
	seeds, given := slices.Clone(asked), slices.Clone(bases)
	searcher.Search(given, seeds, []int64{0})
	if !bytes.Equal(given, bases) {
		t.Fatal("Search changed the caller's bases")
	}
	var onStrand [2]int
	for i := range seeds {
		searcher.Queue(&seeds[i], seeds[i].Count, 0)
		got := slices.Sorted(slices.Values(searcher.Locate()))
		if want := scan.find(bases[asked[i].Start:seeds[i].End]); !slices.Equal(got, want) {
			t.Fatalf("seed %d is at %v, want %v", i, got, want)
		}
		for _, pos := range got {
			onStrand[uint64(pos)>>63]++
		}
	}
	if min(onStrand[0], onStrand[1]) < 20 {
		t.Errorf("only %v occurrences on the two strands were compared", onStrand)
	}
	plain, _ := ix.NewSearcher(true)
	var got, want [3][4]uint64
	searcher.Window(got[:], 5)
	if plain.Window(want[:], 5); got != want {
		t.Errorf("the window is %x, want %x", got, want)
	}
}

func TestBisulfiteSearchEqualsScan(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, codes := range []int{0, 3, 1500} {
		letters := []byte(patchwork(random, 30_000, "ACGT", "acgt", "CT", "ACGT", "ACGT", "ACGTACGTACGTN"))
		for range codes {
			letters[random.IntN(len(letters))] = "MRWSYKVHDB"[random.IntN(10)]
		}
		path := saveReference(t, fmt.Sprintf(">a\n%s\n>b\n%s%s%[2]s\n>c\n%[4]s\n", letters[:9000], letters[9000:15_000], strings.Repeat("N", 300), letters[15_000:]))
		for _, layout := range []Layout{Fast, Compact} {
			buildImage(t, path, BuildOptions{Layout: layout, Bisulfite: true})
			ix := openForTest(t, path+".wvi", OpenOptions{Mmap: layout == Compact})
			checkBisulfiteSearch(t, ix)
			if err := ix.Verify(); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestFilesForBisulfiteReads(t *testing.T) {
	for _, layout := range []Layout{Fast, Compact} {
		path := fmt.Sprintf("../testdata/index-bisulfite/dna-%v.wvi", layout)
		checkStored(t, path, releasedFolder+"dna.fa", DNA, layout)
		checkBisulfiteSearch(t, openForTest(t, path, OpenOptions{}))
	}
}

func TestOrdinaryReadsDoNotPayForBisulfite(t *testing.T) {
	path := saveReference(t, smallReference)
	image := buildImage(t, path, BuildOptions{Bisulfite: true})
	image[len(image)-1]++
	if err := os.WriteFile(path+".wvi", image, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, mmap := range []bool{false, true} {
		_, err := Open(path+".wvi", OpenOptions{Mmap: mmap})
		wantError(t, err, "damaged", convertedPrefix)
		ix := openForTest(t, path+".wvi", OpenOptions{Mmap: mmap, SkipBisulfite: true})
		if !slices.EqualFunc(ix.sections(), smallSections(t, BuildOptions{}), func(a, b fm.Section) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) }) {
			t.Error("what was loaded is not the ordinary index")
		}
		var total int64
		for _, part := range ix.Info().Parts {
			total += part.Bytes
		}
		if !ix.HasBisulfite() || total != int64(len(image)) {
			t.Errorf("it reports bisulfite %v and %d bytes, want true and %d", ix.HasBisulfite(), total, len(image))
		}
		_, err = ix.NewBisulfiteSearcher(true)
		wantError(t, err, "opened without")
	}
}

func TestBisulfiteNeedsAnIndexBuiltForIt(t *testing.T) {
	_, err := openForTest(t, releasedFolder+"dna-fast.wvi", OpenOptions{}).NewBisulfiteSearcher(true)
	wantError(t, err, "run wavelign index --bisulfite")
	for _, options := range []BuildOptions{{Alphabet: Protein, Bisulfite: true}, {Layout: Compact, QueryOnly: true, Bisulfite: true}} {
		_, err := Build(saveReference(t, smallReference), options)
		wantError(t, err, "bisulfite")
	}
}

func TestVerifyChecksTheConvertedIndex(t *testing.T) {
	for _, layout := range []Layout{Fast, Compact} {
		for _, name := range []string{"sa.samples", "kmers.triples", "coded.entries"} {
			sections := smallSections(t, BuildOptions{Layout: layout, Bisulfite: true})
			sections[slices.IndexFunc(sections, func(s fm.Section) bool { return s.Name == convertedPrefix+name })].Data[0] ^= 2
			wantError(t, openForTest(t, saveSections(t, sections), OpenOptions{}).Verify(), "damaged", "bisulfite")
		}
	}
}
