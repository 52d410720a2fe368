package reads

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/sam"
)

func asBGZF(t *testing.T, content string) string {
	var blocks strings.Builder
	for block := range slices.Chunk([]byte(content), 50_000) {
		blocks.WriteString(unendedBGZF(t, string(block)))
	}
	return blocks.String() + bam.EndMarker
}

func asGzip(t *testing.T, content string) string {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	if _, err := w.Write([]byte(content)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

// inOrder is the oracle: all of text goes through one fastq.Reader.
func inOrder(text, name string) (reads []string, err error) {
	var b fastq.Block
	for r := fastq.NewReader(strings.NewReader(text), name); err == nil; err = r.ReadBlock(&b) {
		for _, record := range b.Records {
			reads = append(reads, fmt.Sprintf("%s %s %s %q", record.Name, record.Seq, record.Qual, ""))
		}
	}
	return reads, err
}

func TestPiecesGiveWhatOneReaderDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	draw := func(record func(name, seq, qual string) string) string {
		var text strings.Builder
		for i := 0; text.Len() < 1_500_000; i++ {
			length := 1 + rng.IntN(200)
			if i == 1500 {
				length = 300_000
			}
			text.WriteString(record(fmt.Sprint("r", i), strings.Repeat("ACGT"[i%4:][:1], length), strings.Repeat("@+I"[i%3:][:1], length)))
		}
		return text.String()
	}
	plain := draw(func(name, seq, qual string) string { return "@" + name + " x\n" + seq + "\n+\n" + qual + "\n" })
	late := strings.Index(plain, "@r1600 ")
	for form, text := range map[string]string{
		"plain":        plain,
		"CRLF":         strings.ReplaceAll(plain, "\n", "\r\n"),
		"blank lines":  strings.ReplaceAll(plain, "\n@r", "\n \n\n@r"),
		"joined files": plain[:late] + "\ufeff" + plain[late:],
		"FASTA":        draw(func(name, seq, _ string) string { return ">" + name + " >x\n" + seq + "\n;c\nac\n" }),
		"qualities that look like records": draw(func(name, _, _ string) string {
			return "@" + name + "\n" + strings.Repeat("AAAAA\n", 20) + "+\n" + strings.Repeat("@a\nA\n+\nI\n", 20)
		}),
		"cut short":      plain[:late+20],
		"a late fault":   plain[:late] + "@bad\nAC-T\n+\nIIII\n" + plain[late:],
		"FASTA in FASTQ": plain[:late] + strings.Repeat(">f\nACGT\n", 100_000),
	} {
		for packing, stored := range map[string]string{"plain": text, "gzip": asGzip(t, text), "BGZF": asBGZF(t, text)} {
			path := write(t, stored)
			want, wantErr := inOrder(text, path)
			for _, threads := range []int{1, 128} {
				got, err := collect([]Lane{{Reads: path}}, Options{Cores: cores.NewPool(threads)}, everything)
				if wantErr.Error() == "EOF" && (err != nil || !slices.Equal(slices.Concat(got...), want)) || wantErr.Error() != "EOF" && fmt.Sprint(err) != wantErr.Error() {
					t.Errorf("%s, %s, %d threads: got %d reads and %v, want %d and %v", form, packing, threads, len(slices.Concat(got...)), err, len(want), wantErr)
				}
			}
		}
	}
}

// Were they not, the reads would still be right, and only large machines would show it.
func TestOrdinaryFilesAreParsedInPieces(t *testing.T) {
	first, _ := drawPairs(6000, 300, 1)
	var records []bamRecord
	for i := range first {
		records = append(records, bamRecord{name: fmt.Sprint("r", i), seq: strings.Repeat("ACGT", i%70)})
	}
	text := strings.Join(first, "")
	for form, content := range map[string]string{"FASTQ": text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "BAM": bamFile(records...)} {
		source, err := Open([]Lane{{Reads: write(t, asBGZF(t, content))}}, Options{Warnf: func(string, ...any) {}})
		if err != nil {
			t.Fatal(err)
		}
		inPieces := 0
		for batch := new(Batch); source.Next(batch) == nil; {
			for _, loan := range batch.loans[0] {
				if loan.block.pool == &source.pieces {
					inPieces += loan.to - loan.from
				}
			}
		}
		if source.Close(); inPieces < len(first)*3/4 {
			t.Errorf("%s: only %d reads of %d", form, inPieces, len(first))
		}
	}
}

func TestLateFaultsKeepTheirPlace(t *testing.T) {
	first, second := drawPairs(3*batchFragments, 200, 200)
	second[10_000] = "@other\nA\n+\nI\n"
	records := slices.Repeat([]bamRecord{{name: "r", seq: strings.Repeat("A", 100)}, {name: "s", flags: hts.Secondary}}, 5000)
	for want, lane := range map[string]Lane{
		`line 40001: read "other" is not the mate of "r10000/1" at line 40001`: {
			Reads: write(t, asBGZF(t, strings.Join(first, ""))), Mates: write(t, strings.Join(second[:10_001], "")),
		},
		`line 36001: read "r9000/1" has no mate`: {Reads: write(t, strings.Join(first, "")), Mates: write(t, strings.Join(second[:9000], ""))},
		`record 10001: read "p" is flagged as paired`: {
			Reads: write(t, bamFile(slices.Concat(records, []bamRecord{{name: "p", flags: hts.Paired | hts.Read1}}, records)...)),
		},
		`record 10001: SAM does not allow`: {Reads: write(t, bamFile(slices.Concat(records, []bamRecord{{name: "a b"}}, records)...))},
	} {
		for _, threads := range []int{1, 128} {
			if got := outcome(lane, Options{Cores: cores.NewPool(threads)}); !strings.Contains(got, want) {
				t.Errorf("%d threads: got ...%s, want %s", threads, got[max(0, len(got)-300):], want)
			}
		}
	}
}

func TestLanesTakeTurnsOnlyIfTheyMay(t *testing.T) {
	var lanes []Lane
	for _, id := range []string{"a", "b"} {
		group, err := sam.ParseHeaderLine("@RG\tID:" + id)
		if err != nil {
			t.Fatal(err)
		}
		lanes = append(lanes, Lane{Reads: write(t, strings.Repeat(named(id), batchFragments+1)), Group: group})
	}
	for anyOrder, want := range map[bool]string{false: "aabb", true: "abab"} {
		batches, err := collect(lanes, Options{AnyLaneOrder: anyOrder, Cores: cores.NewPool(64)}, nameAndRole)
		got := ""
		for _, batch := range batches {
			got += batch[0]
		}
		if err != nil || got != want {
			t.Errorf("got batches from %s, want %s: %v", got, want, err)
		}
	}
}
