package bam

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/formats/sam"
)

func smallFile(t testing.TB) (stored, content []byte) {
	t.Helper()
	var out bytes.Buffer
	w, err := NewWriter(&out, &sam.Header{References: []sam.Reference{{Name: "c", Length: 9}}})
	if err != nil {
		t.Fatal(err)
	}
	record := &sam.Record{Name: []byte("r"), MateRef: -1, Seq: []byte("ACG"), Qual: []byte("!I~"), Aux: []byte("RXZA\x00")}
	if err := errors.Join(w.Write(record), w.Write(record), w.Close()); err != nil {
		t.Fatal(err)
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(out.Bytes()))
	if err == nil {
		content, err = io.ReadAll(unpacked)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), content
}

func countRecords(file []byte) (records int, err error) {
	reader, err := NewReader(bytes.NewReader(file), "f")
	for records = -1; err == nil; records++ {
		err = reader.Read(new(sam.Record))
	}
	return records, err
}

func TestNoCutFilePassesForWhole(t *testing.T) {
	stored, content := smallFile(t)
	for _, file := range [][]byte{stored, content} {
		if records, err := countRecords(file); records != 2 || !errors.Is(err, io.EOF) {
			t.Fatalf("the whole file gives %d records and %v", records, err)
		}
	}
	for size := range stored {
		if _, err := countRecords(stored[:size]); errors.Is(err, io.EOF) || !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("%d of %d bytes give %v", size, len(stored), err)
		}
	}
}

func TestReaderNamesFaults(t *testing.T) {
	stored, content := smallFile(t)
	const recordSize = fixedSize + len("r\x00") + 2 + 3 + len("RXZA\x00")
	second := len(content) - recordSize
	with := func(file []byte, at int, value byte) []byte {
		file = slices.Clone(file)
		file[at] = value
		return file
	}
	for want, file := range map[string][]byte{
		"f: the file is not BAM":                            []byte("@HD\tVN:1.6\n"),
		"f: record 2: the record is too short":              with(content, second, 3),
		"f: record 2: the record's lengths do not add up":   with(content, second+atSeqLength, 9),
		"f: record 2: the record names a reference that is": with(content, second+atRef, 1),
		"f: record 2: a quality is over 93":                 with(content, len(content)-6, 94),
		`f: record 2: optional field "RXZ" is malformed`:    with(content, len(content)-1, 'A'),
		"; the file is damaged":                             with(stored, len(stored)-len(EndMarker)-6, 0),
	} {
		if _, err := countRecords(file); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAMalformedHeaderLineIsLeftOutAndNamed(t *testing.T) {
	const text = "@HD\tVN:1.6\tSO:coordinate\n@RG\tSM:no id\n@CO\tkept\n"
	file := append(append(le.AppendUint32([]byte(magic), uint32(len(text))), text...), 0, 0, 0, 0)
	reader, err := NewReader(bytes.NewReader(file), "f")
	if err != nil {
		t.Fatal(err)
	}
	header, err := reader.Header()
	if !header.Sorted || len(header.Lines) != 2 || !strings.Contains(fmt.Sprint(err), "no ID field") || reader.HeaderText() != text {
		t.Errorf("got %+v, %v", header, err)
	}
}

func TestBlocksWithoutAnOutlineLeaveNoIndex(t *testing.T) {
	w, err := NewWriter(io.Discard, &sam.Header{Sorted: true})
	if err != nil {
		t.Fatal(err)
	}
	blocks := new(Compressor).Append(nil, AppendRecord(nil, &sam.Record{Ref: -1}))
	if err := w.WriteEncoded(blocks, nil); err != nil || w.WriteIndex(io.Discard) == nil || w.Close() != nil {
		t.Errorf("the index is written, or the file is not: %v", err)
	}
}
