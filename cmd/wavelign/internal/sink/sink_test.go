package sink

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"syscall"
	"testing"

	htsbam "github.com/biogo/hts/bam"
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
)

func sameLines(t *testing.T, what string, got, want []byte) {
	t.Helper()
	gotLines, wantLines := strings.Split(string(got), "\n"), strings.Split(string(want), "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("%s: line %d is\n%.600s\nwant\n%.600s", what, i+1, gotLines[i], wantLines[i])
		}
	}
	if len(gotLines) != len(wantLines) {
		t.Fatalf("%s: %d lines, want %d", what, len(gotLines), len(wantLines))
	}
}

func withoutHeader(text []byte) []byte {
	for len(text) > 0 && text[0] == '@' {
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
	return text
}

func appendHTS(t *testing.T, text []byte, record *hts.Record) []byte {
	t.Helper()
	line, err := record.MarshalSAM(hts.FlagDecimal)
	if err != nil {
		t.Fatal(err)
	}
	return append(append(text, line...), '\n')
}

func TestBiogoReadsTheSameRecordsFromSAMAndBAM(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	batches := madeUpBatches(contigs)
	config := madeUpConfig(t, SAM, contigs)
	text, _ := output(t, config, batches)
	config.Format = BAM
	binary, _ := output(t, config, batches)

	textReader, err := hts.NewReader(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	binaryReader, err := htsbam.NewReader(bytes.NewReader(binary), 1)
	if err != nil {
		t.Fatal(err)
	}
	for format, reader := range map[string]hts.RecordReader{"SAM": textReader, "BAM": binaryReader} {
		var got []byte
		records := hts.NewIterator(reader)
		for records.Next() {
			got = appendHTS(t, got, records.Record())
		}
		if err := records.Error(); err != nil {
			t.Fatal(err)
		}
		sameLines(t, format, got, withoutHeader(text))
	}

	var converted []byte
	for _, b := range batches {
		err := align.NewRecorder(contigs, align.RecordOptions{}).Records(b.reads, b.results, "g", func(r *sam.Record) {
			converted = appendHTS(t, converted, r.HTS(textReader.Header()))
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	sameLines(t, "Record.HTS", converted, withoutHeader(text))
}

func TestSpillsAndThreadsChangeNoByte(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	batches := madeUpBatches(contigs)
	for _, format := range []Format{BAM, CRAM} {
		var files [2][]byte
		for i, memory := range []int64{0, MinMemory} {
			var index bytes.Buffer
			config := madeUpConfig(t, format, contigs)
			config.Sort, config.MarkDuplicates, config.Index, config.Memory, config.Threads = true, true, &index, memory, 1+2*i
			config.Duplicates = markdup.Rules{UMI: "RX", OpticalDistance: 2500}
			file, _ := output(t, config, slices.Concat(batches, batches))
			files[i] = append(file, index.Bytes()...)
		}
		if !bytes.Equal(files[0], files[1]) {
			t.Errorf("format %d: the file or its index differs", format)
		}
	}
}

// smallDisk fails one write, and would take later ones.
type smallDisk struct {
	bytes.Buffer
	room, failures, writesAfter int
}

func (d *smallDisk) Write(p []byte) (int, error) {
	if d.writesAfter += d.failures; d.failures == 0 && d.Len()+len(p) > d.room {
		d.failures++
		return 0, syscall.ENOSPC
	}
	return d.Buffer.Write(p)
}

func TestAFullDiskEndsAllWriting(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	batches := madeUpBatches(contigs)
	for _, format := range []Format{SAM, BAM, CRAM} {
		for _, sorted := range []bool{false, true} {
			disk, config := &smallDisk{room: 100_000}, madeUpConfig(t, format, contigs)
			config.Sort = sorted
			s, err := New(disk, config)
			if err != nil {
				t.Fatal(err)
			}
			if err := feed(s, batches); errors.Is(err, syscall.ENOSPC) == sorted {
				t.Errorf("format %d, sorted %v: Write gives %v", format, sorted, err)
			}
			if err := s.Close(); !errors.Is(err, syscall.ENOSPC) || disk.writesAfter > 0 {
				t.Errorf("format %d, sorted %v: Close gives %v after %d more writes", format, sorted, err, disk.writesAfter)
			}
		}
	}
}

func TestOnlyAWholeRunHasTheEndMarker(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	for fault, spoil := range map[string]func(*Sink){
		"none":       func(*Sink) {},
		"abort":      (*Sink).Abort,
		"index":      func(s *Sink) { s.config.Index = &smallDisk{} },
		"statistics": func(s *Sink) { s.config.Stats = []io.Writer{&smallDisk{}} },
	} {
		var out bytes.Buffer
		config := madeUpConfig(t, BAM, contigs)
		config.Sort, config.Index = fault == "index", io.Discard
		s, err := New(&out, config)
		if err != nil {
			t.Fatal(err)
		}
		if err := feed(s, madeUpBatches(contigs)[:1]); err != nil {
			t.Fatal(err)
		}
		spoil(s)
		err = s.Close()
		if whole := fault == "none"; (err == nil) != whole || bytes.HasSuffix(out.Bytes(), []byte(bam.EndMarker)) != whole {
			t.Errorf("fault %s: Close gives %v and the file ends in %q", fault, err, out.Bytes()[out.Len()-28:])
		}
	}
}

func TestOnlyPAFHoldsAHugeContig(t *testing.T) {
	for _, format := range []Format{SAM, BAM, PAF} {
		_, err := New(io.Discard, madeUpConfig(t, format, madeUpContigs(1<<31)))
		if refused := err != nil && strings.Contains(err.Error(), `"long" is too long for SAM and BAM`); refused == (format == PAF) {
			t.Errorf("format %d: %v", format, err)
		}
	}
}

func TestCommandLineStaysInItsField(t *testing.T) {
	config := Config{CommandLine: []string{"wavelign", "-R", "@RG\tID:a\n", "it's é.fq"}}
	text, _ := output(t, config, nil)
	if want := "@PG\tID:wavelign\tPN:wavelign\tCL:" + `wavelign -R '@RG\tID:a\n' 'it'\''s é.fq'` + "\n"; !strings.HasSuffix(string(text), want) {
		t.Errorf("got %q", text)
	}
}

func TestContigsAreDescribedBesideTheUsersFields(t *testing.T) {
	config := madeUpConfig(t, SAM, madeUpContigs(9))
	config.HeaderLines = []string{"@SQ\tSN:z\tTP:linear\tUR:theirs\tSP:bee"}
	config.Circular, config.ReferencePath = []int{1, 3}, "/é/ref.fa"
	text, _ := output(t, config, nil)
	for _, want := range []string{"0\tUR:/é/ref.fa\n@SQ\tSN:z", "0\tUR:theirs\tSP:bee\tTP:circular\n", "0\tTP:circular\tUR:/é/ref.fa\n@SQ\tSN:last"} {
		if !strings.Contains(string(text), want) {
			t.Errorf("%q is not in %q", want, text)
		}
	}
}
