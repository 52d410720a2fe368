package ref

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// withCircles indexes contigs, of which all but the first are circles. It returns where each starts.
func withCircles(t *testing.T, layout index.Layout, contigs ...[]byte) (Text, []index.TextPos) {
	t.Helper()
	ix := aligntest.Index(t, layout, contigs...)
	searcher, err := ix.NewSearcher(true)
	if err != nil {
		t.Fatal(err)
	}
	var circular []int
	for contig := 1; contig < len(contigs); contig++ {
		circular = append(circular, contig)
	}
	text := Text{Searcher: searcher, Contigs: &Contigs{Circles: NewCircles(searcher, false, ix.Contigs(), circular)}}
	starts := []index.TextPos{searcher.Segment(0).Start}
	for _, c := range text.Contigs.Circles.list {
		starts = append(starts, text.Unroll(c.segments[0].Start))
	}
	return text, starts
}

func TestACircleRepeatsTurnAfterTurn(t *testing.T) {
	s := aligntest.NewSource(1)
	gapped := slices.Concat(s.Bases(300), bytes.Repeat([]byte("N"), 5000), s.Bases(150), []byte("RYN"), s.Bases(50))
	contigs := [][]byte{s.Bases(500), s.Bases(1000), []byte("ACG"), s.Bases(64), gapped}
	for _, layout := range []index.Layout{index.Fast, index.Compact} {
		text, starts := withCircles(t, layout, contigs...)
		for range 400 {
			contig := 1 + s.IntN(len(contigs)-1)
			letters := contigs[contig]
			offset, n := s.IntN(6*len(letters))-3*len(letters), s.IntN(700)
			start := starts[contig] + index.TextPos(offset)
			window := text.Load(nil, start, n)
			for i := range n {
				if got, want := seq.Letter(window, i), letters[(offset+i+3*len(letters))%len(letters)]; got != want {
					t.Fatalf("base %d from offset %d of contig %d is %c, want %c", i, offset, contig, got, want)
				}
			}
			if text.Segment(start).Contig != contig || int(text.Period(start)) != len(letters) ||
				int(text.FirstTurn(start)-starts[contig]) != (offset+3*len(letters))%len(letters) {
				t.Fatalf("offset %d of contig %d is at %+v", offset, contig, text.Segment(start))
			}
		}
	}
}

func TestDistanceTakesTheShorterWayRoundOneCircle(t *testing.T) {
	s := aligntest.NewSource(2)
	text, starts := withCircles(t, index.Fast, s.Bases(1000), s.Bases(1000), s.Bases(1000))
	if got := text.Distance(starts[1]+990, starts[1]+20); got != 30 {
		t.Errorf("on a circle: %d", got)
	}
	if got := text.Distance(starts[0]+990, starts[0]+20); got != 970 || text.Period(starts[0]) != 0 {
		t.Errorf("on a line: %d", got)
	}
	if got := text.Distance(starts[1], starts[2]); got < 1_000_000 {
		t.Errorf("between two circles: %d", got)
	}
}

func TestOnlySeedsOverAnOriginAreInItsTable(t *testing.T) {
	s := aligntest.NewSource(3)
	circle := s.Bases(1000)
	text, starts := withCircles(t, index.Fast, s.Bases(1000), circle)
	twice := slices.Concat(circle, circle)
	for end := 990; end < 1040; end++ {
		seed := make([]byte, 20)
		for i, letter := range twice[end-len(seed) : end] {
			seed[i] = byte(bytes.IndexByte([]byte("ACGT"), letter))
		}
		var want []index.TextPos
		if 1000 < end && end < 1000+len(seed) {
			want = append(want, starts[1]+index.TextPos(end-1000))
		}
		if got := text.Contigs.Circles.OverOrigins(nil, seed, 9); !slices.Equal(got, want) {
			t.Errorf("a seed that ends at %d: got %v, want %v", end, got, want)
		}
		seed[0] ^= 1
		if got := text.Contigs.Circles.OverOrigins(nil, seed, 9); len(got) > 0 {
			t.Errorf("a seed with an error that ends at %d: got %v", end, got)
		}
	}
}
