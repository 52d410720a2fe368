package sink

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

const readLength = 100

type batch struct {
	reads   []align.Read
	results []align.Result
}

// madeUpContigs has one of the given length between short ones, of which two stay without reads.
func madeUpContigs(longest int64) []index.Contig {
	return []index.Contig{{Name: "none", Length: 9}, {Name: "z", Length: 200_000}, {Name: "long", Length: longest}, {Name: "a", Length: 200_000}, {Name: "last", Length: 9}}
}

// inventor makes up results of every shape. They crowd around the edges of index bins, so that
// many are duplicates and many cross an edge.
type inventor struct {
	*rand.Rand
	contigs []index.Contig
}

func (in inventor) place() (contig int, position int64) {
	contig = 1 + in.IntN(3)
	length := in.contigs[contig].Length
	edges := []int64{1 << 14, 1 << 17, (length - 2000) &^ (1<<14 - 1), length/2 + 2000}
	return contig, edges[in.IntN(len(edges))] + int64(in.IntN(40)*10-300)
}

// alignment places a read so that its unclipped start is at position.
func (in inventor) alignment(contig int, position int64, reverse bool) align.Alignment {
	left, right := in.IntN(2)*in.IntN(20), in.IntN(2)*in.IntN(20)
	a := align.Alignment{
		Contig: contig, Start: position + int64(left), End: position + int64(readLength-right), Reverse: reverse,
		MapQ: in.IntN(61), Score: in.IntN(300), Edits: 4, CompatibleEdits: 3 + in.IntN(2), MD: []byte("30^AC40"),
	}
	a.Cigar = slices.DeleteFunc(hts.Cigar{
		hts.NewCigarOp(hts.CigarSoftClipped, left), hts.NewCigarOp(hts.CigarMatch, 30-left), hts.NewCigarOp(hts.CigarDeletion, 2),
		hts.NewCigarOp(hts.CigarMatch, 20), hts.NewCigarOp(hts.CigarInsertion, 2), hts.NewCigarOp(hts.CigarMatch, 48-right),
		hts.NewCigarOp(hts.CigarSoftClipped, right),
	}, func(op hts.CigarOp) bool { return op.Len() == 0 })
	return a
}

func (in inventor) result(primary align.Alignment) (result align.Result) {
	contig, position := in.place()
	switch other := in.alignment(contig, position, in.IntN(2) == 0); in.IntN(12) {
	case 0:
	case 1:
		result.Parts = []align.Alignment{primary, other}
	case 2:
		result.Parts, result.Rivals = []align.Alignment{primary}, []align.Alignment{other}
	default:
		result.Parts = []align.Alignment{primary}
	}
	return result
}

func (in inventor) read(name string, role align.Role) align.Read {
	read := align.Read{Name: []byte(name), Role: role, Qual: bytes.Repeat([]byte("F"), readLength)}
	for range readLength {
		read.Seq = append(read.Seq, "ACGTACGTACGTNR"[in.IntN(14)])
	}
	read.Qual[in.IntN(readLength)] = "#:F"[in.IntN(3)]
	return read
}

func (in inventor) addFragment(b *batch) {
	start, failed, umi := len(b.reads), in.IntN(20) == 0, []string{"ACGTAC", "ACGTAC", "ACGTAC", "TTGACC"}[in.IntN(4)]
	in.addReads(b)
	for i := start; i < len(b.reads); i++ {
		b.reads[i].FailedQC, b.reads[i].Aux = failed, []byte("RXZ"+umi+"\x00")
	}
}

func (in inventor) addReads(b *batch) {
	name := fmt.Sprintf("m:1:f:1:%d:%d:%d", in.IntN(2), in.IntN(5000), in.IntN(5000))
	contig, position := in.place()
	first := in.result(in.alignment(contig, position, in.IntN(2) == 0))
	if in.IntN(8) == 0 {
		b.reads, b.results = append(b.reads, in.read(name, align.Single)), append(b.results, first)
		return
	}
	if position += int64(in.IntN(3)-1) * 200; in.IntN(10) == 0 {
		contig, position = in.place()
	}
	second := in.result(in.alignment(contig, position, len(first.Parts) > 0 && !first.Parts[0].Reverse))
	b.reads = append(b.reads, in.read(name, align.First), in.read(name, align.Second))
	b.results = append(b.results, first, second)
}

func madeUpBatches(contigs []index.Contig) []batch {
	in := inventor{rand.New(rand.NewPCG(1, 2)), contigs}
	batches := make([]batch, 5)
	for i := range batches[1:] {
		for range 1000 {
			in.addFragment(&batches[i])
		}
	}
	return batches
}

// madeUpBases is a reference that has nothing to do with the reads.
func madeUpBases(dst []byte, _ int, start, end int64) ([]byte, error) {
	for at := start; at < end; at++ {
		dst = append(dst, "ACGTT"[at%5])
	}
	return dst, nil
}

func madeUpConfig(t *testing.T, format Format, contigs []index.Contig) Config {
	return Config{Format: format, Contigs: contigs, Bases: madeUpBases, HeaderLines: []string{"@RG\tID:g\tSM:s"}, Threads: 2, TempDir: t.TempDir()}
}

// feed stops at the first error.
func feed(s *Sink, batches []batch) error {
	var chunk Chunk
	encoder := s.NewEncoder()
	for _, b := range batches {
		encoder.Begin(&chunk, b.reads)
		if err := errors.Join(encoder.Add(b.reads, b.results, "g"), encoder.End()); err != nil {
			return err
		}
		if err := cmp.Or(s.Place(&chunk), s.Store(&chunk)); err != nil {
			return err
		}
	}
	return nil
}

func output(t *testing.T, config Config, batches []batch) ([]byte, Summary) {
	t.Helper()
	var out bytes.Buffer
	s, err := New(&out, config)
	if err == nil {
		err = feed(s, batches)
	}
	if err == nil {
		err = s.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), s.Summary()
}
