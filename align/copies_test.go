package align_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// withPoorBases gives a sixth of a read's bases a quality of 2, and errors as often as that says.
func (s source) withPoorBases(read align.Read) align.Read {
	read.Qual = bytes.Repeat([]byte{'I'}, len(read.Seq))
	for i := range read.Seq {
		if s.IntN(6) == 0 {
			if read.Qual[i] = '#'; s.IntN(3) > 0 {
				read.Seq = aligntest.Substituted(read.Seq, i)
			}
		}
	}
	return read
}

// Whatever a read is like, it has no sure place in a reference that holds everything twice. The
// shortcuts of the search must not favour the copy that they come to first. With a gap every 30 to 70 bases,
// they still do for one read in a thousand, and with an error every 9, no seed may reach an inverted copy.
func TestNoReadIsSureOfOneOfTwoExactCopies(t *testing.T) {
	s := newSource(66)
	contig := s.bases(300_000)
	single := func(bases []byte) []align.Read { return []align.Read{{Seq: s.eitherStrand(bases)}} }
	kinds := []struct {
		name            string
		count, mostSure int
		draw            func(from []byte) []align.Read
	}{
		{"a long insertion", 200, 0, func(from []byte) []align.Read {
			n := 30 + s.IntN(12)
			return single(slices.Concat(from[:55], s.bases(n), from[55:150-n]))
		}},
		{"two gaps that cancel", 500, 0, func(from []byte) []align.Read {
			at := 40 + s.IntN(50)
			end := at + 7 + s.IntN(8)
			return single(slices.Concat(from[:at], from[at+1:end], s.bases(1), from[end:150]))
		}},
		{"many gaps", 2000, 5, func(from []byte) []align.Read { return single(s.noisy(from[:150], 0.01, 0.015)) }},
		{"a mate with many gaps", 2000, 5, func(from []byte) []align.Read {
			reads := pairOf(s.eitherStrand(from[:300]), 100)
			reads[1].Seq = s.noisy(reads[1].Seq, 0.02, 0.03)
			return reads
		}},
		{"poor bases", 2000, 30, func(from []byte) []align.Read {
			reads := pairOf(s.eitherStrand(from[:300]), 75)
			return []align.Read{s.withPoorBases(reads[0]), s.withPoorBases(reads[1])}
		}},
		{"long reads", 40, 0, func(from []byte) []align.Read { return single(s.noisy(from[:8000], 0.04, 0.04)) }},
	}
	for copyName, copied := range map[string][]byte{"direct": contig, "inverted": reverseComplement(contig)} {
		g := newGenome(t, index.Fast, contig, copied)
		for _, kind := range kinds {
			s = newSource(67)
			var reads []align.Read
			for range kind.count {
				reads = append(reads, kind.draw(contig[s.IntN(len(contig)-8000):])...)
			}
			sure := slices.DeleteFunc(g.mapReads(t, align.DefaultOptions(), reads...), func(r align.Result) bool {
				return len(r.Parts) == 0 || r.Parts[0].MapQ < 10
			})
			if len(sure) > kind.mostSure {
				t.Errorf("%s, %s copy: %d reads are sure, such as %s", kind.name, copyName, len(sure), spellParts(sure[0]))
			}
		}
	}
}

func TestAnExactInvertedCopyLeavesNoReadConfident(t *testing.T) {
	s := newSource(30)
	contig := s.bases(30_000)
	// In a tandem repeat, an alignment without gaps runs on far beyond one.
	for at := 500; at < len(contig)-100; at += 700 {
		copy(contig[at:], bytes.Repeat(s.bases(2), 20))
	}
	g := newGenome(t, index.Fast, contig, reverseComplement(contig))
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 350, SD: 30}
	var reads []align.Read
	for i := range 600 {
		pair := pairOf(s.eitherStrand(s.noisy(contig[s.IntN(len(contig)-400):][:350], 0.003, 0.01)), 120)
		if i%2 == 0 {
			pair[1].Seq = slices.Concat(s.noisy(pair[1].Seq[:30], 0.1, 0), s.bases(90))
		}
		reads = append(reads, pair...)
	}
	for i, result := range g.mapReads(t, options, reads...) {
		if len(result.Parts) > 0 && result.Parts[0].MapQ >= 20 {
			t.Errorf("read %d: %s has MAPQ %d", i, spellParts(result), result.Parts[0].MapQ)
		}
	}
}

func TestMapQIsHonestInASatellite(t *testing.T) {
	const unit, copies = 700, 900
	s := newSource(31)
	array := s.bases(unit)
	for range copies {
		array = append(array, s.noisy(array[unit*s.IntN(1+len(array)/unit/8):][:unit], 0.003, 0)...)
	}
	g := newGenome(t, index.Fast, array)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 350, SD: 30}
	var reads []align.Read
	var starts []int
	for range 2500 {
		starts = append(starts, s.IntN(len(array)-350))
		reads = append(reads, pairOf(s.noisy(array[starts[len(starts)-1]:][:350], 0.01, 0), 150)...)
	}
	results := g.mapReads(t, options, reads...)
	sure, wrong := 0, 0
	for i, start := range starts {
		a := results[2*i].Parts[0]
		if a.MapQ < 20 {
			continue
		}
		sure++
		if a.End >= int64(start) && a.Start <= int64(start+150) {
			continue
		}
		wrong++
		if a.MapQ >= 30 {
			t.Errorf("the pair from %d is at %s with MAPQ %d", start, spell(a), a.MapQ)
		}
	}
	if sure < 500 || 50*wrong > sure {
		t.Errorf("%d of %d pairs at MAPQ 20+ are wrong", wrong, sure)
	}
}

func TestARepeatInForeignSequenceIsNotConfident(t *testing.T) {
	s := newSource(32)
	element := s.bases(400)
	contig := slices.Concat(s.bases(9000), element, s.bases(9000), s.noisy(element, 0.04, 0), s.bases(9000))
	g := newGenome(t, index.Fast, contig)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 350, SD: 30}
	third := aligntest.Substituted(element[100:250], 20, 50, 80, 110, 140)
	for name, c := range map[string]struct {
		read, mate []byte
		sure       bool
	}{
		"a third copy beside new sequence": {third, s.bases(150), false},
		"the same beside its own flank":    {third, contig[9300:9450], true},
		"the same beside a mate of poly-G": {third, bytes.Repeat([]byte("C"), 150), true},
		"unique, beside new sequence":      {contig[3000:3150], s.bases(150), true},
		"a diverged scrap in new sequence": {slices.Concat(s.bases(100), aligntest.Substituted(contig[3000:3050], 12, 25, 38)), s.bases(150), false},
	} {
		got := g.mapReads(t, options, align.Read{Seq: c.read, Role: align.First}, align.Read{Seq: reverseComplement(c.mate), Role: align.Second})[0]
		if len(got.Parts) == 0 || got.Parts[0].MapQ >= 20 != c.sure {
			t.Errorf("%s: got %+v", name, got.Parts)
		}
	}
}
