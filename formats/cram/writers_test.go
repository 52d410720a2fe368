package cram

import (
	"bytes"
	"crypto/md5"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
)

// The three Writers are tested together, since they have one shape and this package can see them all.

type recordWriter interface {
	Write(*sam.Record) error
	Close() error
}

type indexWriter interface{ WriteIndex(io.Writer) error }

var indexSuffixes = map[string]string{"sam": "", "bam": ".bai", "cram": ".crai"}

func (in *inventor) newWriter(t *testing.T, format string, out io.Writer) (w recordWriter) {
	t.Helper()
	var err error
	switch format {
	case "sam":
		w, err = sam.NewWriter(out, in.header)
	case "bam":
		w, err = bam.NewWriter(out, in.header)
	default:
		w, err = NewWriter(out, in.header, in.bases)
	}
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func (in *inventor) write(t *testing.T, format string, records []*sam.Record) (file, index []byte) {
	t.Helper()
	var out, indexOut bytes.Buffer
	w := in.newWriter(t, format, &out)
	var err error
	for _, r := range records {
		err = errors.Join(err, w.Write(r))
	}
	err = errors.Join(err, w.Close(), w.Close())
	if w, ok := w.(indexWriter); ok && in.header.Sorted {
		err = errors.Join(err, w.WriteIndex(&indexOut))
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), indexOut.Bytes()
}

// spliced returns a read with three exons, whose introns cross many bins of an index.
func (in *inventor) spliced(pos int64, intron int) *sam.Record {
	r := &sam.Record{Name: fmt.Append(nil, "spliced", pos), Pos: pos, MateRef: -1, MatePos: -1}
	for exon := range 3 {
		r.Seq = append(r.Seq, bytes.ToUpper(in.sequences[0][int(pos)+exon*(20+intron):][:20])...)
		r.Cigar = append(r.Cigar, hts.NewCigarOp(hts.CigarMatch, 20), hts.NewCigarOp(hts.CigarSkipped, intron))
	}
	r.Cigar, r.Aux = r.Cigar[:5], sam.AppendComment(nil, []byte("NM:i:0\tMD:Z:60"))
	return r
}

func TestSamtoolsReadsWhatEachWriterWrites(t *testing.T) {
	in := newInventor(t, longReference, 60, 3000)
	in.sequences[0] = bytes.Repeat([]byte("ACGTTGCAGT"), longReference/10)
	in.header.References[0].MD5 = fmt.Sprintf("%x", md5.Sum(in.sequences[0]))
	records := append(in.records(maxContainerRecords*2/3), in.spliced(100, 400_000), in.spliced(16_000, 300), in.spliced(130_000, 20_000))
	folder := in.save(t, nil, 1)
	for _, in.header.Sorted = range []bool{false, true} {
		if in.header.Sorted {
			sortByPlace(records)
		}
		for format, suffix := range indexSuffixes {
			name := "a." + format
			file, index := in.write(t, format, records)
			if err := os.WriteFile(filepath.Join(folder, name), file, 0o600); err != nil {
				t.Fatal(err)
			}
			in.checkViewOf(t, folder, name, records)
			if len(index) == 0 {
				continue
			}
			if err := os.WriteFile(filepath.Join(folder, name+suffix), index, 0o600); err != nil {
				t.Fatal(err)
			}
			for _, at := range []int64{119, 16_400, 150_030, 170_059, 170_060, 400_125, 800_159, 800_160} {
				over := slices.DeleteFunc(slices.Clone(records), func(r *sam.Record) bool {
					span, _ := r.Cigar.Lengths()
					return r.Ref != 0 || r.Pos > at || r.Pos+int64(max(span, 1)) <= at
				})
				in.checkViewOf(t, folder, name, over, fmt.Sprintf("c0:%d-%[1]d", at+1))
			}
		}
	}
}

func TestAnIntronsLettersAreNotFetched(t *testing.T) {
	in := newInventor(t, 2*maxHeld)
	fetched := 0
	encoder := NewEncoder(in.header, func(dst []byte, ref int, start, end int64) ([]byte, error) {
		fetched += int(end - start)
		return in.bases(dst, ref, start, end)
	})
	if err := encoder.Encode(new(Container), asBAM(in.spliced(5, maxHeld/2+1))); err != nil || fetched != 60 {
		t.Errorf("%d letters are fetched for 60 bases: %v", fetched, err)
	}
}

func TestTheBAMReaderGivesBackWhatWasWritten(t *testing.T) {
	in := newInventor(t, 300_000, 9)
	long := &sam.Record{Name: []byte("long"), MateRef: -1, MatePos: -1}
	in.align(long, 200_000, 3)
	in.header.Sorted = true
	records := append(in.records(1000), long)
	sortByPlace(records)
	file, _ := in.write(t, "bam", records)
	want, _ := in.write(t, "sam", records)

	reader, err := bam.NewReader(bytes.NewReader(file), "f")
	if err != nil {
		t.Fatal(err)
	}
	if in.header, err = reader.Header(); err != nil {
		t.Fatal(err)
	}
	var got bytes.Buffer
	w := in.newWriter(t, "sam", &got)
	var record sam.Record
	for reader.Read(&record) == nil {
		_ = w.Write(&record)
	}
	if err := w.Close(); err != nil || !errors.Is(reader.Read(&record), io.EOF) || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("the text differs: %v, %v", err, reader.Read(&record))
	}
}

func TestWritersRefuseBadRecordsAndThenLeaveTheFileUnfinished(t *testing.T) {
	in := newInventor(t, 100, 100)
	in.header.Sorted = true
	for want, spoil := range map[string]func(*sam.Record){
		"does not allow its name":     func(r *sam.Record) { r.Name = []byte("a\tb") },
		"not in the header":           func(r *sam.Record) { r.MateRef = 2 },
		"out of range":                func(r *sam.Record) { r.Pos = 1 << 31 },
		"upper-case letters":          func(r *sam.Record) { r.Seq = []byte("A\n") },
		"2 bases and 1 qualities":     func(r *sam.Record) { r.Qual = []byte("I") },
		"outside ! to ~":              func(r *sam.Record) { r.Qual = []byte("I\t") },
		"2 bases and its CIGAR has 3": func(r *sam.Record) { r.Cigar = hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 3)} },
		"operation that SAM lacks":    func(r *sam.Record) { r.Cigar = hts.Cigar{0x2f} },
		"malformed or cut short":      func(r *sam.Record) { r.Aux = []byte("RXZAC") },
		"CO field holds a control":    func(r *sam.Record) { r.Aux = []byte("COZa\nb\x00") },
		"out of order":                func(r *sam.Record) { r.Ref = 0 },
	} {
		for format := range indexSuffixes {
			var out bytes.Buffer
			w := in.newWriter(t, format, &out)
			good := sam.Record{Name: []byte("r"), Ref: 1, MateRef: -1, MatePos: -1, Seq: []byte("AC"), Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 2)}}
			bad, headerSize := good, out.Len()
			spoil(&bad)
			if err := w.Write(&good); err != nil {
				t.Fatal(err)
			}
			for _, err := range []error{w.Write(&bad), w.Write(&good), w.Close()} {
				if !strings.Contains(fmt.Sprint(err), want) || out.Len() > headerSize {
					t.Errorf("%s: got %v and %d bytes after the header, want %s", format, err, out.Len()-headerSize, want)
				}
			}
		}
	}
}

// fullDisk takes the first write alone.
type fullDisk struct{ writes int }

var errFull = errors.New("the disk is full")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.writes++; d.writes > 1 {
		return 0, errFull
	}
	return len(p), nil
}

func TestWritersReportFailuresAndMisuse(t *testing.T) {
	in := newInventor(t, 100)
	unmapped := &sam.Record{Flags: hts.Unmapped, Ref: -1, Pos: -1, MateRef: -1, MatePos: -1}
	for format := range indexSuffixes {
		in.header.Sorted = false
		disk := new(fullDisk)
		w := in.newWriter(t, format, disk)
		if err := errors.Join(w.Write(unmapped), w.Close()); !errors.Is(err, errFull) || disk.writes != 2 {
			t.Errorf("%s: a full disk gives %v after %d writes", format, err, disk.writes)
		}
		w = in.newWriter(t, format, io.Discard)
		if w.Close() != nil || w.Write(unmapped) == nil {
			t.Errorf("%s: a closed Writer takes a record", format)
		}
		if format == "sam" {
			continue
		}
		if w.(indexWriter).WriteIndex(io.Discard) == nil {
			t.Errorf("%s: an unsorted file has an index", format)
		}
		in.header.Sorted = true
		w = in.newWriter(t, format, io.Discard)
		if w.(indexWriter).WriteIndex(io.Discard) != nil || w.Write(unmapped) == nil {
			t.Errorf("%s: a record follows the index", format)
		}
	}
}
