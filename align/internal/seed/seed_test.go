package seed

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

var usual = Settings{RareLength: 14, MaxOccurrences: 100}

// search takes one read at a time through passes.
type search struct {
	*Batch
	origin     index.TextPos
	evidence   model.Evidence
	reads      seq.Batch
	read       seq.Read
	ledger     Ledger
	candidates []extend.Candidate
}

func newSearch(t *testing.T, contig []byte, settings Settings) *search {
	searcher, origin := aligntest.Searcher(t, contig)
	return &search{Batch: NewBatch(ref.Text{Searcher: searcher}, settings), origin: origin, evidence: new(model.Tally).Evidence()}
}

func (s *search) start(letters []byte, quality byte) {
	s.text.Reset()
	s.reads.Reset()
	s.reads.Add(&s.read, letters)
	s.ledger.Reset(&s.read, bytes.Repeat([]byte{quality}, len(letters)), &s.evidence)
	s.candidates = nil
}

func (s *search) run(passes ...Pass) {
	for _, pass := range passes {
		s.Begin()
		s.Open(&s.ledger)
		switch pass {
		case Frequent:
		case Reseed:
			s.PlanReseed(&s.read, seq.Mask{}.Cleared(s.read.Length))
		case Dense:
			// What the user asks for holds even for a read that looks foreign.
			s.PlanDense(&s.read, &s.ledger, 0, s.read.Length, s.MinLength > 0)
		default:
			s.PlanTiles(pass, &s.read, &s.ledger)
		}
		s.finish(pass)
	}
}

func (s *search) finish(pass Pass) {
	s.Close(&s.ledger)
	s.Search(pass, s.reads.Bases)
	s.Queue(pass, &s.read, &s.ledger, s.MaxOccurrences)
	s.Locate()
	s.candidates, _ = s.Candidates(s.candidates, &s.read, &s.ledger, ref.Assembly)
}

func (s *search) found(offset int, strand seq.Strand) bool {
	return slices.ContainsFunc(s.candidates, func(c extend.Candidate) bool {
		return c.Diagonal == s.origin+index.TextPos(offset) && c.Strand == strand
	})
}

func (s *search) seedsIn(start, end int, flaws seq.Mask) (found model.Seeds) {
	s.ledger.Seeds(&found, start, end, flaws, flaws)
	return found
}

// onStrand returns the read whose given strand spells bases.
func onStrand(bases []byte, strand seq.Strand) []byte {
	if strand == seq.Reverse {
		return aligntest.ReverseComplement(bases)
	}
	return bases
}

func TestLimitsRiseFromTheRareLength(t *testing.T) {
	limits := Limits(14, 20)
	if limits[13] != 0 || limits[14] != 2 || limits[14+doubling] != 4 || limits[len(limits)-1] != 20 || !slices.IsSorted(limits) {
		t.Errorf("got %v", limits)
	}
}

func TestEachTilingPassRulesOutMore(t *testing.T) {
	contig := aligntest.NewSource(1).Bases(20_000)
	s := newSearch(t, contig, usual)
	for strand := range seq.Strand(2) {
		s.start(onStrand(contig[500:650], strand), 'I')
		seeds, escape := 0, 1.0
		for pass := range Frequent {
			s.run(pass)
			now := s.seedsIn(0, 150, nil)
			if s.candidates[0].Diagonal != s.origin+500 || int(s.candidates[0].Votes) < now.Count || now.Count <= seeds || s.ledger.Escape() >= escape {
				t.Errorf("pass %d gives %+v and %+v", pass, s.candidates, now)
			}
			seeds, escape = now.Count, s.ledger.Escape()
		}
		if len(s.ledger.pending) > 0 || s.ledger.Family(0, 150).Copies > 0.1 || seeds < 150/usual.RareLength-2 {
			t.Errorf("a unique read has %d seeds and %g copies", seeds, s.ledger.Family(0, 150).Copies)
		}
	}
}

func TestAnUnseenPlaceDiffersInEveryCompleteSeed(t *testing.T) {
	const length, copies = 80, 300
	random := aligntest.NewSource(2)
	unit := random.Bases(length)
	var contig []byte
	for range copies {
		contig = append(contig, aligntest.Substituted(unit, random.Perm(length)[:random.IntN(8)]...)...)
	}
	s, unseen := newSearch(t, contig, usual), 0
	for i := range 40 {
		strand := seq.Strand(i & 1)
		bases := aligntest.Substituted(contig[i*length:][:length], random.Perm(length)[:i%4]...)
		s.start(onStrand(bases, strand), 'I')
		for pass := range Passes {
			s.run(pass)
			seeds := s.seedsIn(0, length, nil).Count
			for at := 0; at < len(contig); at += length {
				differences := 0
				for j, base := range bases {
					if contig[at+j] != base {
						differences++
					}
				}
				if s.found(at, strand) {
					continue
				}
				if unseen += min(1, seeds); differences < seeds {
					t.Fatalf("read %d, pass %d: a place with %d differences escaped %d seeds", i, pass, differences, seeds)
				}
			}
		}
	}
	if unseen == 0 {
		t.Error("no place was put to the test")
	}
}

func TestFrequentSeedsAreLocatedOrSampled(t *testing.T) {
	for _, copies := range []int{20, 1000} {
		random := aligntest.NewSource(3)
		unit := random.Bases(60)
		var contig []byte
		for range copies {
			contig = append(append(contig, unit...), random.Bases(10)...)
		}
		s := newSearch(t, contig, usual)
		s.start(unit, 'I')
		if s.run(FirstTiles, MoreTiles, LastTiles); len(s.candidates) > 0 || len(s.ledger.pending) == 0 || s.ledger.Family(0, 60).Copies <= 0 {
			t.Errorf("%d copies: the tiles give %d candidates and %g copies", copies, len(s.candidates), s.ledger.Family(0, 60).Copies)
		}
		s.run(Frequent)
		standFor := 0
		for _, c := range s.candidates {
			standFor += 1 + int(c.Unlocated)
		}
		if len(s.candidates) > int(usual.MaxOccurrences) || standFor < copies || standFor > copies*11/10 || len(s.ledger.pending) > 0 {
			t.Errorf("%d copies: %d candidates stand for %d", copies, len(s.candidates), standFor)
		}
	}
}

func TestDroppedSeedsAreNotLocated(t *testing.T) {
	random := aligntest.NewSource(8)
	left, right := random.Bases(60), random.Bases(60)
	var contig []byte
	for range 20 {
		contig = slices.Concat(contig, left, random.Bases(20), right, random.Bases(20))
	}
	s := newSearch(t, contig, usual)
	for _, strand := range []seq.Strand{seq.Forward, seq.Reverse} {
		s.start(onStrand(slices.Concat(left, right), strand), 'I')
		s.run(FirstTiles, MoreTiles, LastTiles)
		s.ledger.DropPending(&s.read, 0, 60)
		if s.run(Frequent); s.found(160, strand) != (strand == seq.Reverse) || s.found(180, strand) != (strand == seq.Forward) {
			t.Errorf("strand %v: got %+v", strand, s.candidates)
		}
	}
}

func TestDenseSeedsFindEveryMatchOfTheSureLength(t *testing.T) {
	contig := aligntest.NewSource(4).Bases(20_000)
	s := newSearch(t, contig, usual)
	for _, asked := range []int{0, 10, 11, 12, 13, 14, 15, 16, 40} {
		settings := usual
		settings.MinLength = asked
		s.Batch = NewBatch(s.text, settings)
		sure := s.SureLength()
		if asked > 0 && sure > asked {
			t.Errorf("%d bases are asked for, and %d promised", asked, sure)
		}
		for start := range 61 - sure {
			strand, at := seq.Strand(start/4&1), 100*start
			s.start(onStrand(aligntest.Substituted(contig[at:at+60], slices.Concat(aligntest.Every(1, 0, start), aligntest.Every(1, start+sure, 60))...), strand), 'I')
			if s.run(Dense); !s.found(at, strand) {
				t.Errorf("a match of %d bases from base %d on is missed", sure, start)
			}
		}
	}
}

func TestSeedsKeepClearOfN(t *testing.T) {
	contig := aligntest.NewSource(5).Bases(20_000)
	s := newSearch(t, contig, usual)
	s.start(slices.Concat(contig[100:120], bytes.Repeat([]byte("NA"), 30)), 'I')
	if s.run(FirstTiles); !s.found(100, seq.Forward) || s.seedsIn(20, 80, nil).Count != 0 {
		t.Errorf("got %+v and %+v", s.candidates, s.ledger.complete)
	}
}

func TestLedgerCountsDisjointSeedsOfTheWeakerStrand(t *testing.T) {
	s := newSearch(t, aligntest.NewSource(6).Bases(100), usual)
	s.start(bytes.Repeat([]byte("A"), 100), '5')
	both := []span{{start: 40, end: 60}, {start: 0, end: 20}, {start: 10, end: 30}, {start: 70, end: 80}}
	s.ledger.complete = [2][]span{append(slices.Clone(both), span{start: 80, end: 100}), both}
	one := s.evidence.Mismatch['5']
	for _, c := range []struct {
		name             string
		start, end, flaw int
		count, matched   int
		sites            float64
	}{
		{"all", 0, 100, 99, 3, 3, 4000},
		{"a part", 15, 75, 99, 1, 1, 20},
		{"a flaw in one", 0, 100, 45, 3, 2, 200},
		{"a flaw that another seed avoids", 0, 100, 5, 3, 3, 4000},
	} {
		flaws := seq.Mask{}.Cleared(100)
		flaws.Fill(c.flaw, c.flaw+1)
		want := model.Seeds{Count: c.count, Floor: model.Penalty(c.count) * one, Matched: c.matched, MatchedFloor: model.Penalty(c.matched) * one, Sites: c.sites}
		if got := s.seedsIn(c.start, c.end, flaws); got != want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, want)
		}
	}
	if got, want := s.ledger.Escape(), model.Broken(20, one)*model.Broken(20, one)*model.Broken(10, one); got != want {
		t.Errorf("the chance of an escape is %g, want %g", got, want)
	}
}

func TestSparseSeedsFindEveryMatchThatWouldBeReported(t *testing.T) {
	random := aligntest.NewSource(8)
	contig := random.Bases(200_000)
	s := newSearch(t, contig, usual)
	const length, atEnd, inside = 100, 14, 18
	for i := range 4000 {
		read, strand, from := random.Bases(length), seq.Strand(i&1), length+random.IntN(len(contig)-2*length)
		start, end := 0, atEnd
		if i%8 >= 4 {
			start = random.IntN(length - inside)
			end = start + inside
		} else if i%8 >= 2 {
			start, end = length-atEnd, length
		}
		copy(read[start:end], contig[from+start:])
		s.start(onStrand(read, strand), 'I')
		s.run(FirstTiles, MoreTiles, LastTiles, Frequent)
		s.Begin()
		s.Open(&s.ledger)
		s.PlanSparse(&s.read, &s.ledger, atEnd, inside)
		if s.finish(Dense); !s.found(from, strand) || len(s.seeds) > 2*length/(inside-int(s.denseShortest)+1) {
			t.Fatalf("bases %d to %d of strand %d: found is %v, with %d seeds", start, end, strand, s.found(from, strand), len(s.seeds))
		}
	}
}

func TestPieceLength(t *testing.T) {
	for _, c := range []struct {
		runs    []span
		n, want int
	}{
		{nil, 2, 0},
		{[]span{{end: 100}}, 3, 33},
		{[]span{{end: 70}, {start: 71, end: 100}}, 2, 35},
		{[]span{{end: 70}, {start: 71, end: 100}}, 3, 29},
	} {
		if got := pieceLength(c.runs, c.n); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestSetCountsVotesByDiagonalAndStrand(t *testing.T) {
	random := aligntest.NewSource(7)
	var set set
	var known []extend.Candidate
	votes := map[extend.Candidate]uint8{}
	for _, more := range []int{3, 5, 100, 500} {
		set.begin(known, more)
		for range more {
			c := extend.Candidate{Diagonal: index.TextPos(random.IntN(2*more) - 4), Strand: seq.Strand(random.IntN(2)), Conversion: seq.Conversion(random.IntN(3)), Votes: 1}
			if at := set.find(known, c.Diagonal, c.Strand, c.Conversion); at < len(known) {
				known[at].Votes++
			} else {
				known = append(known, c)
			}
			votes[c]++
		}
		for _, c := range known {
			got := c.Votes
			if c.Votes = 1; got != votes[c] || len(known) != len(votes) {
				t.Fatalf("%+v has %d votes, want %d; %d diagonals, want %d", c, got, votes[c], len(known), len(votes))
			}
		}
	}
}
