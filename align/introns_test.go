package align

import (
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/paf"
	"github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

func TestAnIntronGoesThroughEveryField(t *testing.T) {
	s := aligntest.NewSource(1)
	contig := slices.Concat([]byte("AACCGGTTAC"+"GT"), s.Bases(20_000), []byte("AG"+"TTGACCATGC"+"A"+"GGATC"), s.Bases(100))
	ix := aligntest.Index(t, index.Fast, contig)
	searcher, err := ix.NewSearcher(true)
	if err != nil {
		t.Fatal(err)
	}
	read := Read{Name: []byte("r"), Seq: slices.Concat([]byte("AACCGGTTAC"+"TTGTCCATGC"+"GGATC"), contig[5000:5030])}
	out := judge.Outcome{Read: new(seq.Read)}
	new(seq.Batch).Add(out.Read, read.Seq)
	origin := searcher.Segment(100).Start
	spliced, _ := hts.ParseCigar([]byte("10M20004N10M1D5M"))
	out.Parts = []judge.Place{
		{Hit: &extend.Hit{Origin: origin, Start: origin, End: origin + 20_030, QueryEnd: 25, Cigar: spliced}},
		{Hit: &extend.Hit{Origin: origin, Start: origin + 5000, End: origin + 5030, QueryStart: 25, QueryEnd: 55}},
	}
	c := newCollector(new(DefaultOptions()), ref.Text{Searcher: searcher})
	c.reset(1)
	c.addLong(0, []judge.Outcome{out})

	var text []byte
	var bins []int
	refs := References(ix.Contigs())
	err = NewRecorder(ix.Contigs(), RecordOptions{Differences: ShortDifferences}).Records([]Read{read}, c.results, "", func(r *sam.Record) {
		text = paf.AppendRecord(r.AppendText(text, refs), r, refs)
		encoded := bam.AppendRecord(nil, r)
		bins = append(bins, int(encoded[14])|int(encoded[15])<<8)
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"\t10M20004N10M1D5M30S\t", "\tNM:i:2\tMD:Z:13A6^A5\t", "\tcs:Z::10~gt20004ag:3*at:6-a:5\t",
		"\tSA:Z:c0,1,+,10M20004N10M1D5M30S,0,2;", "r\t55\t0\t25\t+\tc0\t20130\t0\t20030\t24\t26\t",
	} {
		if !strings.Contains(string(text), want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
	// The record spans two of the smallest bins, so it is in the first of the next size.
	if bins[0] != 585 {
		t.Errorf("the record is in bin %d", bins[0])
	}
}
