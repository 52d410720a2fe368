package markdup

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
	"github.com/wavelign/wavelign/formats/sam"
)

// duplicatesAmong takes fragments written as "NAME GROUP QUALITY STRAND POSITION CIGAR", with the
// last three twice for a pair, and returns the names of the duplicates, with a * after optical
// ones. A name that starts with ! failed quality control. The value of XG may follow a strand, and
// the SA tag a CIGAR and a slash. The group "circle" lies on a circular contig of 1,000 bases.
func duplicatesAmong(t *testing.T, rules Rules, fragments ...string) (names []string) {
	t.Helper()
	header := &sam.Header{References: []sam.Reference{{Name: "a", Length: 10000}, {Name: "o,o", Length: 1000}}}
	for _, text := range []string{"ID:g\tSM:s\tLB:x", "ID:lane2\tSM:s\tLB:x", "ID:library2\tSM:s\tLB:y", "ID:sample2\tSM:t\tLB:x"} {
		line, err := sam.ParseHeaderLine("@RG\t" + text)
		if err != nil {
			t.Fatal(err)
		}
		header.Lines = append(header.Lines, line)
	}
	finder, err := NewFinder(rules, sorter.Options{Memory: 1 << 20, TempDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer finder.Close()
	layout := NewLayout(header, rules, []int{1})
	for number, fragment := range fragments {
		var batch Batch
		words := strings.Fields(fragment)
		for mate, place := range slices.Collect(slices.Chunk(words[3:], 3)) {
			r := sam.Record{Name: []byte(words[0]), Qual: []byte(words[2]), Aux: sam.AppendString(nil, hts.NewTag("RG"), []byte(words[1]))}
			if len(words) > 6 {
				r.Flags = hts.Paired | hts.Read1<<mate
			}
			if fragment[0] == '!' {
				r.Flags |= hts.QCFail
			}
			if conversion := place[0][1:]; conversion != "" {
				r.Aux = sam.AppendString(r.Aux, hts.NewTag("XG"), []byte(conversion))
			}
			if place[0][0] == '-' {
				r.Flags |= hts.Reverse
			}
			if _, err := fmt.Sscan(place[1], &r.Pos); err != nil {
				t.Fatal(err)
			}
			if words[1] == "circle" {
				r.Ref = 1
			}
			cigar, otherParts, _ := strings.Cut(place[2], "/")
			r.Aux = sam.AppendString(r.Aux, hts.NewTag("SA"), []byte(otherParts))
			if r.Cigar, err = hts.ParseCigar([]byte(cigar)); err != nil {
				t.Fatal(err)
			}
			batch.Add(layout, &r, 0, nil)
		}
		if err := errors.Join(finder.Count(&batch), finder.Add(&batch, uint64(number))); err != nil {
			t.Fatal(err)
		}
	}
	verdicts, err := finder.Find([]uint64{uint64(len(fragments))})
	if err != nil {
		t.Fatal(err)
	}
	for number, fragment := range fragments {
		if verdict := verdicts.Of(uint64(number)); verdict != Original {
			names = append(names, strings.Fields(fragment)[0]+"*"[:verdict-Duplicate])
		}
	}
	return names
}

func TestRules(t *testing.T) {
	const pair = "p g 5 + 100 50M - 300 50M"
	var crowd []string
	for i := range 3 * maxScanned {
		crowd = append(crowd, fmt.Sprintf("c%d g 5 + 100 50M - %d 50M", i, 1000+i))
	}
	for rule, c := range map[string][]string{
		"the better qualities win":        {"p", pair, "q g I + 100 50M - 300 50M"},
		"the first name wins a tie":       {"p", pair, "a g 5 + 100 50M - 300 50M"},
		"clips count":                     {"q", pair, "q g 0 + 110 10S40M - 298 40M2D5M5S"},
		"clips reach before the contig":   {"q", "p g 5 + 0 9S41M", "q g 0 + 1 10S40M"},
		"the mates' order does not count": {"q", pair, "q g 0 - 300 50M + 100 50M"},
		"but on one strand it does":       {"", "p g 5 + 100 50M + 300 50M", "q g 5 + 300 50M + 100 50M"},
		"both ends count":                 {"", pair, "q g 5 + 100 50M - 301 50M"},
		"strands count":                   {"", "p g 5 + 100 50M", "q g 5 - 51 50M"},
		"a pair beats lone reads":         {"q r s", pair, "q g I + 100 50M", "r g I - 300 50M", "s g 5 - 320 30M"},
		"a failed read takes no part":     {"", pair, "!q g I + 100 50M - 300 50M", "r g 0 + 7 50M", "!s g I + 7 50M - 90 50M", "!t g I + 7 50M"},
		"lanes share a library":           {"q", pair, "q lane2 0 + 100 50M - 300 50M"},
		"libraries and samples are apart": {"", pair, "q library2 0 + 100 50M - 300 50M", "r sample2 0 + 100 50M"},
		"many pairs at one end":           slices.Concat([]string{"q r"}, crowd, []string{"q g 0 + 100 50M - 1040 50M", "r g I + 100 50M"}),
	} {
		if got := strings.Join(duplicatesAmong(t, Rules{}, c[1:]...), " "); got != c[0] {
			t.Errorf("%s: the duplicates are %q, want %q", rule, got, c[0])
		}
	}
}

func TestEndsGoRoundACircle(t *testing.T) {
	for rule, c := range map[string][]string{
		"either side may be primary": {"q s", "p circle 5 + 975 25M25S", "q circle 0 + 0 25S25M", "r circle 5 - 0 25S25M", "s circle 0 - 975 25M25S"},
		"also of a mate":             {"q", "p circle 5 + 975 25M25S - 200 50M", "q circle 0 + 0 25S25M - 200 50M"},
		"also of the last mate":      {"q", "p circle 5 + 800 50M - 975 25M25S", "q circle 0 + 800 50M - 0 25S25M"},
		"a pair beats a lone read":   {"q", "p circle 5 + 800 50M - 975 25M25S", "q circle I - 0 25S25M"},
		"a line has no origin":       {"", "p g 5 + 9975 25M25S", "q g 0 + 0 25S25M"},
		"other ends stay apart":      {"", "p circle 5 + 975 25M25S", "q circle 0 + 0 24S26M"},
		"gaps on the far side count": {
			"q s", "p circle 5 + 972 9M3D16M25S", "q circle 0 + 0 25S25M/a,9000,+,9M41S,60,0;o,o,973,+,9M3D16M25S,60,3;",
			"r circle 5 - 0 25S9M2I14M", "s circle 0 - 975 25M25S/o,o,1,-,25S9M2I14M,60,2;",
		},
		"of the first of several turns": {
			"q", "p circle 5 + 972 9M3D16M2100S",
			"q circle 0 + 0 1025S1000M100S/o,o,1,+,25S1000M1100S,60,0;o,o,973,+,9M3D16M2100S,60,3;o,o,1,+,2025S100M,60,0;",
		},
		"a chimera's other part does not": {"q", "p circle 5 + 975 25M25S", "q circle 0 + 0 25S25M/o,o,501,+,25M25S,60,0;"},
	} {
		if got := strings.Join(duplicatesAmong(t, Rules{}, c[1:]...), " "); got != c[0] {
			t.Errorf("%s: the duplicates are %q, want %q", rule, got, c[0])
		}
	}
}

func TestBisulfiteStrandsAreApart(t *testing.T) {
	fragments := []string{
		"top g I +CT 100 50M -CT 300 50M", "bottom g 5 -GA 300 50M +GA 100 50M",
		"complement g 0 -CT 300 50M +CT 100 50M", "copy g 0 -GA 300 50M +GA 100 50M",
		"pair g 0 +CT 700 50M -CT 900 50M", "loneTop g I +CT 700 50M", "loneBottom g I -GA 900 50M",
	}
	for rules, want := range map[Rules]string{
		{Bisulfite: true}: "complement copy loneTop",
		{}:                "bottom complement copy loneTop loneBottom",
	} {
		if got := strings.Join(duplicatesAmong(t, rules, fragments...), " "); got != want {
			t.Errorf("with %+v the duplicates are %q, want %q", rules, got, want)
		}
	}
}

// copies returns a pair for each name, all with the same ends, of which the first is the best.
func copies(names string) (fragments []string) {
	for i, name := range strings.Fields(names) {
		fragments = append(fragments, fmt.Sprintf("%s g %c + 100 50M - 300 50M", name, 'z'-i))
	}
	return fragments
}

func TestUMIs(t *testing.T) {
	for rule, c := range map[string][2]string{
		"equal UMIs are one molecule":    {"a_AAAAAAAA b_CCCCCCCC c_AAAAAAAA", "c_AAAAAAAA"},
		"the best read may be misread":   {"a_AAAAAAAC b_AAAAAAAA c_AAAAAAAA", "b_AAAAAAAA c_AAAAAAAA"},
		"N fits any base":                {"a_AAAAAAAA b_ANNNAAAA c_ANNNAAAA d_AAAAAAAN", "b_ANNNAAAA c_ANNNAAAA d_AAAAAAAN"},
		"and N elsewhere":                {"a_NAAAAAAA b_AAAAAANN", "b_AAAAAANN"},
		"and an error beside it":         {"a_AAAAAAAA b_AAAAAAAA c_NAAAAAAC", "b_AAAAAAAA c_NAAAAAAC"},
		"but not two":                    {"a_AAAAAAAA b_AAAAAAAA c_NAAAAACC", "b_AAAAAAAA"},
		"N ties no molecules together":   {"a_CCAAAAAA b_GGAAAAAA c_NNAAAAAA d_NNAAAAAA e_NNAAAAAA", "c_NNAAAAAA d_NNAAAAAA e_NNAAAAAA"},
		"N alone shows nothing":          {"a_AAAAAAAA b_NNNNNNNN", ""},
		"like counts are two molecules":  {"a_AAAAAAAA b_AAAAAAAC c_AAAAAAAA d_AAAAAAAC", "c_AAAAAAAA d_AAAAAAAC"},
		"two errors are another UMI":     {"a_AAAAAAAA b_AAAAAAAA c_AAAAAACC", "b_AAAAAAAA"},
		"unless a misreading joins them": {"a_AAAAAAAA b_AAAAAAAA c_AAAAAACC d_AAAAAAAC", "b_AAAAAAAA c_AAAAAACC d_AAAAAAAC"},
		"reads with none are apart":      {"a_AAAAAAAA b c", "c"},
	} {
		if got := strings.Join(duplicatesAmong(t, Rules{UMI: UMIInName}, copies(c[0])...), " "); got != c[1] {
			t.Errorf("%s: the duplicates are %q, want %q", rule, got, c[1])
		}
	}
	got := duplicatesAmong(t, Rules{UMI: UMIInName},
		"p_AAAAAAAA g 5 + 100 50M - 300 50M", "q_AAAAAAAA g I + 100 50M", "r_AAAAAAAT g I - 300 50M", "s_CCCCCCCC g I - 300 50M")
	if want := []string{"q_AAAAAAAA", "r_AAAAAAAT"}; !slices.Equal(got, want) {
		t.Errorf("beside a pair the duplicates are %q, want %q", got, want)
	}
}

func TestMoleculesAreCountedAtShallowAndCrowdedSites(t *testing.T) {
	const molecules, length = 3000, 12
	// At a crowded site, as many UMIs lie two errors apart by chance as by misreading.
	for sites, tolerance := range map[int]float64{molecules / 3: 0.01, 2: 0.02} {
		for _, errorRate := range []float64{0, 0.01} {
			random := rand.New(rand.NewPCG(3, 4))
			var fragments []string
			exact := map[string]bool{}
			for molecule := range molecules {
				umi, place := randomUMI(random, length), fmt.Sprintf(" g 5 + %d 50M - 9000 50M", molecule%sites)
				exact[string(umi)+place] = true
				for range 1 + random.IntN(4) {
					read := slices.Clone(umi)
					for i := range read {
						if random.Float64() < errorRate {
							read[i] = strings.ReplaceAll("ACGT", string(umi[i]), "")[random.IntN(3)]
						}
					}
					fragments = append(fragments, "r_"+string(read)+place)
				}
			}
			found := len(fragments) - len(duplicatesAmong(t, Rules{UMI: UMIInName}, fragments...))
			if errorRate == 0 && found != len(exact) || math.Abs(float64(found-molecules)) > tolerance*molecules {
				t.Errorf("%d sites, error rate %v: %d molecules, of which %d have a UMI of their own, count as %d", sites, errorRate, molecules, len(exact), found)
			}
		}
	}
}

func randomUMI(random *rand.Rand, length int) []byte {
	umi := make([]byte, length)
	for i := range umi {
		umi[i] = calledBases[random.IntN(len(calledBases))]
	}
	return umi
}

func TestUncalledBasesMakeNoMolecules(t *testing.T) {
	const molecules, length = 2000, 20
	for name, c := range map[string]struct{ sites, everyNth, uncalled int }{
		"shallow": {molecules / 2, 2, 5}, "crowded": {1, 1, 2}, "crowded, with few reads of many N": {1, 50, 8},
	} {
		random := rand.New(rand.NewPCG(5, 6))
		var fragments []string
		for molecule := range molecules {
			umi, place := randomUMI(random, length), fmt.Sprintf(" g 5 + %d 50M", molecule%c.sites)
			fragments = append(fragments, "r_"+string(umi)+place)
			if molecule%c.everyNth != 0 {
				continue
			}
			for range c.uncalled {
				umi[random.IntN(length)] = uncalled
			}
			fragments = append(fragments, "r_"+string(umi)+place)
		}
		if found := len(fragments) - len(duplicatesAmong(t, Rules{UMI: UMIInName}, fragments...)); found != molecules {
			t.Errorf("%s: %d molecules count as %d", name, molecules, found)
		}
	}
}

func TestLookingUpUMIsEqualsComparingThem(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var s site
	for range 1500 {
		umi := randomUMI(random, 6)
		if random.IntN(10) == 0 {
			umi[random.IntN(len(umi))] = "N+"[random.IntN(2)]
		}
		s.join(class{otherEnd: random.Uint64N(2), kind: oppositeStrands}, umi)
	}
	s.eachClass(func(families []*family) {
		m, near := misreadings{site: &s, families: families}, newNearUMIs(families)
		for _, f := range families {
			var found []*family
			m.eachNeighbour(f, false, func(other *family) { found = append(found, other) })
			want := slices.DeleteFunc(slices.Clone(families), func(other *family) bool { return errorsBetween(f.umi, other.umi) != 1 })
			slices.SortFunc(found, largestFirst)
			slices.SortFunc(want, largestFirst)
			if !slices.Equal(found, want) {
				t.Fatalf("%s has %d neighbours, and %d are found, or others", f.umi, len(want), len(found))
			}
			if got, want := near.firstTwoErrorsFrom(f.umi), (nearUMIs{families: families}).firstTwoErrorsFrom(f.umi); got != want {
				t.Fatalf("the first UMI two errors from %s is number %d, not %d", f.umi, want, got)
			}
		}
	})
}

func TestOpticalDuplicatesEqualComparingEachWithEach(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, distance := range []int{1, 7, 30, math.MaxInt} {
		type read struct{ tile, x, y, rank int }
		var reads []read
		var fragments, want []string
		for _, rank := range random.Perm(900) {
			// The better of two copies has more qualities, and pairs are better than lone reads.
			r := read{random.IntN(2), random.IntN(1 + random.IntN(200)), random.IntN(200), rank}
			fragment := fmt.Sprintf("m:1:f:1:%d:%d:%d g %s + 100 50M", r.tile, r.x, r.y, strings.Repeat("I", 1000-rank))
			if rank < 450 {
				fragment += " - 300 50M"
			}
			reads, fragments = append(reads, r), append(fragments, fragment)
		}
		for i, r := range reads {
			isNear := func(o read) bool { return o.tile == r.tile && max(o.x-r.x, r.x-o.x, o.y-r.y, r.y-o.y) <= distance }
			if name := strings.Fields(fragments[i])[0]; slices.ContainsFunc(reads, func(o read) bool { return o.rank < r.rank && isNear(o) }) {
				want = append(want, name+"*")
			} else if r.rank > 0 {
				want = append(want, name)
			}
		}
		if got := duplicatesAmong(t, Rules{OpticalDistance: distance}, fragments...); !slices.Equal(got, want) {
			t.Errorf("within %d, the verdicts differ", distance)
		}
	}
}

func TestOpticalDuplicates(t *testing.T) {
	for rule, c := range map[string][2]string{
		"the distance is inclusive":   {"m:1:7:500:500 m:1:7:600:400 m:1:7:399:500", "m:1:7:600:400* m:1:7:399:500"},
		"the tile must agree":         {"m:1:7:5:5 m:1:8:5:5 m:2:7:5:5", "m:1:8:5:5 m:2:7:5:5"},
		"a better duplicate will do":  {"m:1:7:5:5 m:1:7:950:5 m:1:7:900:5", "m:1:7:950:5 m:1:7:900:5*"},
		"a UMI may follow":            {"m:1:f:1:7:5:5:AC m:1:f:1:7:6:6:AC", "m:1:f:1:7:6:6:AC*"},
		"other names are not optical": {"a b", "b"},
	} {
		if got := strings.Join(duplicatesAmong(t, Rules{OpticalDistance: 100}, copies(c[0])...), " "); got != c[1] {
			t.Errorf("%s: the duplicates are %q, want %q", rule, got, c[1])
		}
	}
}

func TestLibrarySize(t *testing.T) {
	// 1,000 draws from 1,000 molecules find 632.1 of them.
	for want, counts := range map[int64]Counts{
		999: {Pairs: Tally{All: 1050, Duplicates: 418, Optical: 50}, Lone: Tally{All: 9, Duplicates: 1}},
		1:   {Lone: Tally{All: 100, Duplicates: 99}},
		0:   {Pairs: Tally{All: 100, Duplicates: 5, Optical: 5}},
	} {
		if got := counts.LibrarySize(); got != want {
			t.Errorf("%+v gives %d, want %d", counts, got, want)
		}
	}
}
