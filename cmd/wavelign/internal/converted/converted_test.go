package converted

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/align"
)

func TestKind(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	// drawn takes each base from the pool, and gives a second read the complements of a first one's.
	drawn := func(pool string, length int, swapped float64) func(align.Role) []byte {
		return func(role align.Role) []byte {
			letters := make([]byte, length)
			for i := range letters {
				letters[i] = pool[random.IntN(len(pool))]
			}
			if (role == align.Second) != (random.Float64() < swapped) {
				return bytes.Map(func(base rune) rune { return rune("TGCA"[strings.IndexRune("ACGT", base)]) }, letters)
			}
			return letters
		}
	}
	fixed := func(letters string) func(align.Role) []byte {
		return func(align.Role) []byte { return []byte(letters) }
	}
	const (
		plain, richInAT = "AAATTTCCGG", "AAAAATTTTTCG"
		mammal, plant   = "AAATTTTTGG", "AAAAAATTTTTTTTTTCCGGGGGG"
		none            = align.NotBisulfite
	)
	skewed := string(drawn(mammal, 100, 0)(align.First))
	mapped := func(edits int, calls string) align.Result {
		return align.Result{Parts: []align.Alignment{{End: 100, Edits: edits, Calls: []byte(calls)}}}
	}
	for name, c := range map[string]struct {
		named, want align.Bisulfite
		read        func(align.Role) []byte
		result      align.Result
	}{
		"a mammal":                  {none, align.Directional, drawn(mammal, 100, 0), align.Result{}},
		"short reads":               {none, align.Directional, drawn(mammal, 36, 0), align.Result{}},
		"a plant":                   {none, align.PBAT, drawn(plant, 100, 1), align.Result{}},
		"rightly named":             {align.PBAT, align.PBAT, drawn(mammal, 100, 1), mapped(20, "hhx")},
		"the other direction":       {align.Directional, align.PBAT, drawn(mammal, 100, 1), mapped(15, "HHX")},
		"both directions":           {align.Directional, align.NonDirectional, drawn(mammal, 100, 0.5), align.Result{}},
		"one direction":             {align.NonDirectional, align.Directional, drawn(mammal, 100, 0), mapped(20, "hhx")},
		"a few strays":              {align.Directional, align.Directional, drawn(mammal, 100, 0.1), align.Result{}},
		"mostly one direction":      {align.NonDirectional, align.NonDirectional, drawn(mammal, 100, 0.1), align.Result{}},
		"untreated":                 {align.Directional, none, drawn(plain, 100, 0), mapped(0, "HHX")},
		"from another genome":       {align.Directional, align.Directional, drawn(plain, 100, 0), align.Result{}},
		"unmapped and rich in AT":   {none, none, drawn(richInAT, 75, 0), align.Result{}},
		"a skewed amplicon":         {none, none, fixed(skewed), mapped(1, "")},
		"poly-A":                    {none, none, drawn(strings.Repeat("A", 30)+"CCGT", 100, 0), align.Result{}},
		"poly-T into a tail of G":   {none, none, fixed(strings.Repeat("T", 50) + strings.Repeat("G", 50)), align.Result{}},
		"adapter dimers and poly-G": {none, none, fixed("AGATCGGAAGAGCACACGTCTGAACTCCAGTCA" + strings.Repeat("G", 67)), align.Result{}},
	} {
		reads, results := make([]align.Read, 1000), make([]align.Result, 1000)
		for i := range reads {
			role := align.First + align.Role(i%2)
			reads[i], results[i] = align.Read{Seq: c.read(role), Role: role}, c.result
		}
		if got := Kind(c.named, reads, results); got != c.want {
			t.Errorf("%s: got kind %d, want %d", name, got, c.want)
		}
		if got := Kind(c.named, reads[:10], results[:10]); got != c.named {
			t.Errorf("%s: ten reads give kind %d", name, got)
		}
	}
}
