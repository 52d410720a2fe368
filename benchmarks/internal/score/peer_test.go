package score

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// withEdits completes records given as "FLAG CONTIG POS MAPQ CIGAR NM", with commas between them.
func withEdits(name, records string) io.Reader {
	var text string
	for record := range strings.SplitSeq(records, ",") {
		last := strings.LastIndex(record, " ")
		text += fmt.Sprintf("%s\tNM:i:%s\tAS:i:0\n", strings.TrimSpace(samText(name, record[:last])), record[last+1:])
	}
	return strings.NewReader(text)
}

func TestAgainst(t *testing.T) {
	const unmapped, perfect = "4 * 0 0 * 0", "0 c 100 20 100M 0"
	for _, c := range []struct {
		scoring    Scoring
		ours, peer string
		want       Contest
	}{
		{ShortReads, unmapped, perfect, Contest{Lost: 1}},
		{ShortReads, unmapped, "0 c 100 19 100M 0", Contest{}},
		{ShortReads, "256 c 100 0 100M 0", perfect, Contest{Lost: 1}},
		{ShortReads, "64 c 100 60 100M 0", "64 c 100 60 100M 0,128 c 300 60 100M 0", Contest{Lost: 1}},
		{ShortReads, "0 c 199 60 100M 1", perfect, Contest{Worse: 1}},
		{ShortReads, "0 c 200 60 100M 5", perfect, Contest{}},
		{ShortReads, "0 d 100 60 100M 6", perfect, Contest{Worse: 1}},
		{ShortReads, "0 c 100 60 99M1S 0", "0 c 100 60 99=1X 1", Contest{}},
		{ShortReads, "0 c 100 60 95M5S 0", "0 c 100 60 100M 1", Contest{Worse: 1}},
		{ShortReads, "0 c 100 60 50M3D50M 3", "0 c 100 60 100M 1", Contest{}},
		{ShortReads, "0 c 100 60 50M4D50M 4", "0 c 100 60 100M 1", Contest{Worse: 1}},
		{ShortReads, "0 d 1 60 30M70S 0,2048 c 130 60 30H70M 0", "0 c 130 60 30S70M 0", Contest{}},
		{LongReads, "0 c 100 60 100M 3", perfect, Contest{}},
		{LongReads, "0 c 100 60 90M10S 0", perfect, Contest{Worse: 1}},
		{LongReads, "0 c 100 60 500M100D500M 100", "0 c 100 60 1000M 20", Contest{}},
	} {
		got, err := c.scoring.Against(withEdits("r", c.ours), withEdits("r/1", c.peer))
		turned, turnedErr := c.scoring.Against(withEdits("r", c.peer), withEdits("r", c.ours))
		if err != nil || turnedErr != nil || got != c.want || turned != (Contest{Gained: c.want.Lost, Better: c.want.Worse}) {
			t.Errorf("%s beside %s: got %+v, %v; turned round %+v, %v", c.ours, c.peer, got, err, turned, turnedErr)
		}
	}
	if _, err := ShortReads.Against(strings.NewReader(samText("r", "0 c 1 60 5M")), withEdits("r", perfect)); err == nil {
		t.Error("a record with no NM passed")
	}
}
