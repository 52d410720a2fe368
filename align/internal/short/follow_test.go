package short

import (
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/seed"
)

func TestAFollowedPairIsPlacedAsWithSeeds(t *testing.T) {
	s := aligntest.NewSource(21)
	contig := s.Bases(100_000)
	// Some copies are far away, and some close enough to pair with the same mate.
	for range 150 {
		from := s.IntN(len(contig) - 400)
		to := []int{from + 100 + s.IntN(100), s.IntN(len(contig) - 100)}[s.IntN(2)]
		copy(contig[to:], aligntest.Substituted(contig[from:][:100], s.Perm(100)[:s.IntN(3)]...))
	}
	noisy := func(start int) []byte { return aligntest.Substituted(contig[start:][:100], s.Perm(100)[:s.IntN(4)]...) }
	const pairs = 2000
	b, followed := newBench(t, contig), 0
	for range pairs {
		start := s.IntN(len(contig) - 1000)
		in := mates(noisy(start), noisy(start+220+s.IntN(160)))
		b.start(in)
		if b.lead(); len(b.active) > 0 {
			continue
		}
		followed++
		got := slices.Clone(b.placed)
		b.start(in)
		for pass := seed.FirstTiles; len(b.active) > 0; pass++ {
			b.run(pass)
		}
		for i, want := range b.placed {
			// Seeds and a scan leave different traces of doubt, which show only near the highest MAPQ.
			off := min(got[i].mapQ, 50) - min(want.mapQ, 50)
			if got[i].start != want.start || got[i].proper != want.proper || max(off, -off) > 1 {
				t.Errorf("read %d of the pair from %d: got %+v, want %+v", i, start, got[i], want)
			}
		}
	}
	if followed < pairs/4 {
		t.Errorf("only %d pairs are followed", followed)
	}
}

func TestAMateInDoubtIsSeeded(t *testing.T) {
	s := aligntest.NewSource(22)
	contig := s.Bases(20_000)
	copy(contig[15_000:], contig[5000:5400])
	flawed := aligntest.Substituted(contig[1300:1400], aligntest.Every(15, 20, 100)...)
	copy(contig[9000:], flawed)
	b := newBench(t, contig)
	for name, c := range map[string]struct {
		pair   Fragment
		seeded bool
	}{
		"plain":                  {mates(contig[1000:1100], contig[1300:1400]), false},
		"first read has a twin":  {mates(contig[5000:5100], contig[5300:5400]), true},
		"first read is split":    {mates(slices.Concat(contig[1000:1100], contig[7000:7040]), contig[1300:1400]), true},
		"mate lies far away":     {mates(contig[1000:1100], contig[7000:7100]), true},
		"mate is split":          {mates(contig[1000:1100], slices.Concat(contig[7000:7040], contig[1340:1400])), true},
		"mate fits better apart": {mates(contig[1000:1100], flawed), true},
	} {
		f := b.start(c.pair)
		if b.lead(); (len(b.active) == 1 && f.reads[1].searching) != c.seeded {
			t.Errorf("%s: seeded is %v", name, !c.seeded)
		}
	}
}

func TestNoMateFollowsWithoutRescueOrPairing(t *testing.T) {
	contig := aligntest.NewSource(24).Bases(5000)
	for name, change := range map[string]func(*bench){
		"as usual":   func(*bench) {},
		"no rescue":  func(b *bench) { b.SkipRescue = true },
		"no pairing": func(b *bench) { b.SkipPairing = true },
	} {
		b := newBench(t, contig)
		change(b)
		got := b.place(mates(contig[1000:1100], contig[1300:1400]))[1]
		if followed := len(b.pool[0].reads[1].candidates) == 0; followed != (name == "as usual") || got.start != 1300 {
			t.Errorf("%s: got %+v, and followed is %v", name, got, followed)
		}
	}
}

func TestASettledMateStillGetsItsFurtherPart(t *testing.T) {
	s := aligntest.NewSource(23)
	contig := s.Bases(100_000)
	// The part beside the first read is frequent, so seeds spent on it would leave none for the other.
	for at := 10_000; at < len(contig)-100; at += 100 {
		copy(contig[at:], contig[1320:1400])
	}
	b := newBench(t, contig)
	got := b.place(mates(contig[1000:1100], slices.Concat(contig[7000:7050], contig[1320:1400])))[1]
	if got.start != 1270 || got.parts != 2 || !got.proper || got.mapQ < 30 {
		t.Errorf("got %+v", got)
	}
}

func TestAPartBeyondTheFirstTilesIsFoundInEitherMate(t *testing.T) {
	contig := aligntest.NewSource(25).Bases(200_000)
	b := newBench(t, contig)
	far := contig[7000:7040]
	for which, pair := range []Fragment{
		mates(slices.Concat(contig[1000:1130], far), contig[1300:1400]),
		mates(contig[1000:1100], slices.Concat(far, contig[1270:1400])),
	} {
		if got := b.place(pair)[which]; got.parts != 2 || !got.proper {
			t.Errorf("read %d: got %+v", which, got)
		}
	}
}
