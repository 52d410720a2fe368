package markdup

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
	"github.com/wavelign/wavelign/formats/sam"
)

// duplicatesAmong takes fragments written as "NAME GROUP QUALITY STRAND POSITION CIGAR", with the
// last three twice for a pair, and returns the names of the duplicates.
func duplicatesAmong(t *testing.T, fragments ...string) (names []string) {
	t.Helper()
	header := &sam.Header{References: []sam.Reference{{Name: "a", Length: 10000}}}
	for _, text := range []string{"ID:g\tSM:s\tLB:x", "ID:lane2\tSM:s\tLB:x", "ID:library2\tSM:s\tLB:y", "ID:sample2\tSM:t\tLB:x"} {
		line, err := sam.ParseHeaderLine("@RG\t" + text)
		if err != nil {
			t.Fatal(err)
		}
		header.Lines = append(header.Lines, line)
	}
	finder, err := NewFinder(sorter.Options{Memory: 1 << 20, TempDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer finder.Close()
	for number, fragment := range fragments {
		var batch Batch
		words := strings.Fields(fragment)
		for mate, place := range slices.Collect(slices.Chunk(words[3:], 3)) {
			r := sam.Record{Name: []byte(words[0]), Qual: []byte(words[2]), Aux: sam.AppendString(nil, hts.NewTag("RG"), []byte(words[1]))}
			if len(words) > 6 {
				r.Flags = hts.Paired | hts.Read1<<mate
			}
			if place[0] == "-" {
				r.Flags |= hts.Reverse
			}
			if _, err := fmt.Sscan(place[1], &r.Pos); err != nil {
				t.Fatal(err)
			}
			if r.Cigar, err = hts.ParseCigar([]byte(place[2])); err != nil {
				t.Fatal(err)
			}
			batch.Add(NewLayout(header), &r, 0)
		}
		if err := finder.Add(&batch, uint64(number)); err != nil {
			t.Fatal(err)
		}
	}
	set, err := finder.Find(uint64(len(fragments)))
	if err != nil {
		t.Fatal(err)
	}
	for number, fragment := range fragments {
		if set.Has(uint64(number)) {
			names = append(names, strings.Fields(fragment)[0])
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
		"lanes share a library":           {"q", pair, "q lane2 0 + 100 50M - 300 50M"},
		"libraries and samples are apart": {"", pair, "q library2 0 + 100 50M - 300 50M", "r sample2 0 + 100 50M"},
		"many pairs at one end":           slices.Concat([]string{"q r"}, crowd, []string{"q g 0 + 100 50M - 1040 50M", "r g I + 100 50M"}),
	} {
		if got := strings.Join(duplicatesAmong(t, c[1:]...), " "); got != c[0] {
			t.Errorf("%s: the duplicates are %q, want %q", rule, got, c[0])
		}
	}
}
