package reads

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/biogo/hts/bam"
	"github.com/biogo/hts/bgzf"

	"github.com/wavelign/wavelign/formats/input"
)

const plainHeader = "@HD\tVN:1.6\n@SQ\tSN:c\tLN:100\n"

func compressed(t testing.TB, plain string) []byte {
	t.Helper()
	var file bytes.Buffer
	w := bgzf.NewWriter(&file, 1)
	_, err := io.WriteString(w, plain)
	if err := cmp.Or(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// eachByHTS reads a file as a reader built on biogo/hts would. A panic comes back as an error.
func eachByHTS(file io.Reader, visit func(name string, seq, qual []byte)) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	r, err := bam.NewReader(file, 1)
	for err == nil {
		record, fault := r.Read()
		if err = fault; err == nil {
			visit(record.Name, record.Seq.Expand(), record.Qual)
		}
	}
	return ignoreEOF(err)
}

func eachByOurs(path string, visit func(name, seq, qual []byte)) error {
	in, err := input.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	r, err := newBAMReader(in, path, Lane{})
	for b := new(block); err == nil; err = r.readBlock(b) {
		for _, record := range b.Records {
			visit(record.Name, record.Seq, record.Qual)
		}
	}
	return ignoreEOF(err)
}

func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func TestBAMIsReadAsByHTS(t *testing.T) {
	var records []bamRecord
	for i := range 2000 {
		seq := strings.Repeat("ACMGRSVTWYHKDBN", 20)[i%15:][:1+i%200]
		records = append(records, bamRecord{name: fmt.Sprint("r", i), seq: seq, qual: strings.ToLower(seq)})
	}
	file := compressed(t, bamFileWith(plainHeader, true, records...))
	var want, got []byte
	errHTS := eachByHTS(bytes.NewReader(file), func(name string, seq, qual []byte) {
		for i := range qual {
			qual[i] += '!'
		}
		want = fmt.Appendf(want, "%s %s %s\n", name, seq, qual)
	})
	errOurs := eachByOurs(write(t, string(file)), func(name, seq, qual []byte) { got = fmt.Appendf(got, "%s %s %s\n", name, seq, qual) })
	if err := errors.Join(errHTS, errOurs); err != nil || !bytes.Equal(got, want) || bytes.Count(got, []byte("\n")) != len(records) {
		t.Errorf("the reads differ; error %v", err)
	}
}

// These faults are why BAM is not read through biogo/hts. If a release of it mends them, this test says so.
func TestFaultsOfHTSThatOurReaderLacks(t *testing.T) {
	good := bamRecord{name: "r", seq: "ACGT"}
	whole := bamFileWith(plainHeader, true, good)
	for name, c := range map[string]struct {
		file  string
		sound bool
	}{
		"a read group that bwa takes": {bamFileWith(plainHeader+"@RG\tID:a\tPI:350.5\n", true, good), true},
		"a file cut after a size":     {whole + "\x30\x00\x00\x00", false},
		"a record of no bytes":        {whole + "\x00\x00\x00\x00" + whole[len(bamFileWith(plainHeader, true)):], false},
	} {
		file := compressed(t, c.file)
		errHTS := eachByHTS(bytes.NewReader(file), func(string, []byte, []byte) {})
		errOurs := eachByOurs(write(t, string(file)), func(_, _, _ []byte) {})
		if (errOurs == nil) != c.sound || (errHTS == nil) == c.sound {
			t.Errorf("%s: our reader gives %v, and biogo/hts %v", name, errOurs, errHTS)
		}
	}
}

// BenchmarkBAM reads the file that BAM_FILE names, both ways.
func BenchmarkBAM(b *testing.B) {
	path := os.Getenv("BAM_FILE")
	if path == "" {
		b.Skip("set BAM_FILE")
	}
	file, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	for name, read := range map[string]func(count func()) error{
		"ours": func(count func()) error { return eachByOurs(path, func(_, _, _ []byte) { count() }) },
		"hts": func(count func()) error {
			return eachByHTS(bytes.NewReader(file), func(string, []byte, []byte) { count() })
		},
	} {
		b.Run(name, func(b *testing.B) {
			reads := 0
			for b.Loop() {
				if err := read(func() { reads++ }); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(reads), "ns/read")
		})
	}
}
