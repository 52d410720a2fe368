package index

import (
	"bytes"
	"testing"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq/linear"
)

func sequenceOf(name, description, letters string) *linear.Seq {
	s := linear.NewSeq(name, []alphabet.Letter(letters), alphabet.DNAredundant)
	s.Desc, s.Offset = description, 7
	return s
}

func TestSequencesGiveTheIndexOfTheirFASTA(t *testing.T) {
	long := string(bytes.Repeat([]byte("ACgtRUNNcatg"), 100_000))
	var warned string
	got, err := BuildSequences([]*linear.Seq{sequenceOf("a", "first one", long), sequenceOf("none", "", ""), sequenceOf("b", "", "GATTACA")},
		BuildOptions{Warn: func(message string) { warned = message }})
	if err != nil || warned != `the sequences: sequence 2: contig "none" is empty and is left out` {
		t.Fatalf("error %v, warning %q", err, warned)
	}
	want, err := Build(saveReference(t, ">a first one\n"+long+"\n>b\nGATTACA\n"), BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for i, section := range got.sections() {
		if !bytes.Equal(section.Data, want.sections()[i].Data) {
			t.Errorf("section %s differs", section.Name)
		}
	}
}

func TestBrokenSequencesAreRefused(t *testing.T) {
	good := sequenceOf("a", "", "ACGT")
	for want, sequences := range map[string][]*linear.Seq{
		"nothing to index":           nil,
		`"b" has '-' at offset 2`:    {good, sequenceOf("b", "", "AC-T")},
		"already used on sequence 1": {good, good},
		"sequence 2 needs a name":    {good, sequenceOf("b c", "", "A")},
		"sequence 1 needs a name":    {sequenceOf("b", "x\n>y", "A")},
	} {
		_, err := BuildSequences(sequences, BuildOptions{})
		wantError(t, err, want)
	}
}
