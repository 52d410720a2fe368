package cram

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
)

func asBAM(records ...*sam.Record) (data []byte) {
	for _, r := range records {
		data = bam.AppendRecord(data, r)
	}
	return data
}

// save writes ref.fa, a.cram and a.cram.crai into a new folder.
func (in *inventor) save(t *testing.T, records []*sam.Record, perContainer int) (folder string) {
	t.Helper()
	out, err := MarshalHeader(in.header)
	if err != nil {
		t.Fatal(err)
	}
	file, encoder := NewFile(len(out), in.header.Sorted), NewEncoder(in.header, in.bases)
	var used Container
	for part := range slices.Chunk(records, perContainer) {
		if err := encoder.Encode(&used, asBAM(part...)); err != nil {
			t.Fatal(err)
		}
		out = file.Append(out, &used)
	}
	var fasta []byte
	for i, ref := range in.header.References {
		fasta = fmt.Appendf(fasta, ">%s\n%s\n", ref.Name, in.sequences[i])
	}
	folder = t.TempDir()
	for i, content := range [][]byte{fasta, append(out, EndMarker...), file.Index()} {
		if err := os.WriteFile(filepath.Join(folder, []string{"ref.fa", "a.cram", "a.cram.crai"}[i]), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func samtools(t *testing.T, folder string, args ...string) (stdout, stderr string) {
	t.Helper()
	if _, err := exec.LookPath("samtools"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("samtools is not installed")
	}
	var out, complaints strings.Builder
	command := exec.Command("samtools", args...)
	// REF_PATH keeps samtools from looking for a reference on the web.
	command.Dir, command.Env, command.Stdout, command.Stderr = folder, append(os.Environ(), "REF_PATH="+folder), &out, &complaints
	if err := command.Run(); err != nil {
		complaints.WriteString(err.Error())
	}
	return out.String(), complaints.String()
}

func (in *inventor) checkView(t *testing.T, folder string, want []*sam.Record, region ...string) {
	t.Helper()
	in.checkViewOf(t, folder, "a.cram", want, region...)
}

func (in *inventor) checkViewOf(t *testing.T, folder, name string, want []*sam.Record, region ...string) {
	t.Helper()
	text, complaints := samtools(t, folder, append([]string{"view", "-T", "ref.fa", name}, region...)...)
	got := slices.Collect(strings.Lines(text))
	if complaints != "" || len(got) != len(want) {
		t.Fatalf("%v: samtools finds %d records, want %d: %s", region, len(got), len(want), complaints)
	}
	withSortedTags := func(line string) []string {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		slices.Sort(fields[11:])
		return fields
	}
	for i, r := range want {
		if line := string(r.AppendText(nil, in.header.References)); !slices.Equal(withSortedTags(got[i]), withSortedTags(line)) {
			t.Fatalf("%v: record %d is\n%.900s\nwant\n%.900s", region, i, got[i], line)
		}
	}
}

func TestSamtoolsReadsBackEveryField(t *testing.T) {
	for _, lengths := range [][]int{{3000}, {1, 500, 2, 40, 1000, 7, 90}, {maxHeld + 900, 50}} {
		in := newInventor(t, lengths...)
		records := in.records(1500)
		for _, in.header.Sorted = range []bool{false, true} {
			if in.header.Sorted {
				sortByPlace(records)
			}
			for _, perContainer := range []int{97, 10_000} {
				in.checkView(t, in.save(t, records, perContainer), records)
			}
		}
	}
}

func TestRecordsAloneInAContainer(t *testing.T) {
	in := newInventor(t, 300_000, 9)
	long := &sam.Record{Name: []byte("long"), MateRef: -1, MatePos: -1}
	if in.align(long, 200_000, 3); len(long.Cigar) < 1<<16 {
		t.Fatalf("BAM holds these %d operations in place", len(long.Cigar))
	}
	records := append(in.records(100), long)
	in.checkView(t, in.save(t, records, 1), records)
	in.checkView(t, in.save(t, nil, 1), nil)
}

func TestIndexFindsRegions(t *testing.T) {
	in := newInventor(t, 2000, 3, 60, 3000)
	in.header.Sorted = true
	records := in.records(1000)
	sortByPlace(records)
	folder := in.save(t, records, 150)
	for range 20 {
		ref := in.IntN(len(in.sequences))
		at := int64(in.IntN(len(in.sequences[ref])))
		over := slices.DeleteFunc(slices.Clone(records), func(r *sam.Record) bool {
			return r.Ref != ref || r.Pos > at || bam.Record(asBAM(r)).End() <= at
		})
		in.checkView(t, folder, over, fmt.Sprintf("c%d:%d-%[2]d", ref, at+1))
	}
	in.checkView(t, folder, records[slices.IndexFunc(records, func(r *sam.Record) bool { return r.Ref < 0 }):], "*")

	samtools(t, folder, "index", "a.cram", "theirs.crai")
	var offsets [2][]string
	for i, name := range []string{"a.cram.crai", "theirs.crai"} {
		packed, _ := os.ReadFile(filepath.Join(folder, name))
		reader, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			t.Fatal(err)
		}
		text, _ := io.ReadAll(reader)
		for line := range strings.Lines(string(text)) {
			offsets[i] = append(offsets[i], slices.Delete(strings.Fields(line), 1, 3)...)
		}
	}
	if !slices.Equal(offsets[0], offsets[1]) {
		t.Errorf("the index has %v, that of samtools %v", offsets[0], offsets[1])
	}
}

func TestAWrongReferenceIsNoticed(t *testing.T) {
	in := newInventor(t, 500)
	r := &sam.Record{Name: []byte("r"), MateRef: -1, MatePos: -1}
	in.align(r, 100, 100)
	folder := in.save(t, []*sam.Record{r}, 1)
	if err := os.WriteFile(filepath.Join(folder, "ref.fa"), fmt.Appendf(nil, ">c0\n%s\n", in.letters(500, "N")), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, complaints := samtools(t, folder, "view", "-T", "ref.fa", "a.cram"); !strings.Contains(complaints, "MD5") {
		t.Errorf("samtools says %q", complaints)
	}
}

func TestMatesAndMDAreNotStoredAndEarlierWorkLeavesNoTrace(t *testing.T) {
	in := newInventor(t, 3000)
	earlier, records := asBAM(in.records(300)...), asBAM(in.records(300)...)
	var fresh, used Container
	e := NewEncoder(in.header, in.bases)
	for _, err := range []error{NewEncoder(in.header, in.bases).Encode(&fresh, records), e.Encode(&used, earlier), e.Encode(&used, records)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(NewFile(0, false).Append(nil, &fresh), NewFile(0, false).Append(nil, &used)) {
		t.Error("a used encoder writes other bytes")
	}
	md := e.tags.used[e.tags.byID['M'<<16|'D'<<8|'Z']].values
	if stored, linked := bytes.Count(md, []byte{0}), len(e.series[recordsToMate]); stored > 70 || linked < 20 {
		t.Errorf("of %d records, %d store MD and %d point to their mate", len(e.records), stored, linked)
	}
}

func TestMatesWithoutATemplateLengthAreStoredInFull(t *testing.T) {
	in := newInventor(t, 3000, 3000)
	e := NewEncoder(in.header, in.bases)
	if err := e.Encode(new(Container), asBAM(in.records(1000)...)); err != nil {
		t.Fatal(err)
	}
	unmapped, apart := 0, 0
	for _, r := range e.records {
		switch {
		case r.has(hts.Paired) && r.has(hts.Unmapped|hts.MateUnmapped):
			unmapped++
		case r.has(hts.Paired) && r.ref != r.mateRef:
			apart++
		default:
			continue
		}
		if r.toMate != 0 {
			t.Fatalf("readers must derive the mate of %s, with flags %v", r.name, r.flags)
		}
	}
	if unmapped == 0 || apart == 0 {
		t.Errorf("%d reads are in a pair with an unmapped one, and %d on another contig than their mate", unmapped, apart)
	}
}

func TestRefusals(t *testing.T) {
	in := newInventor(t, 10)
	for want, spoil := range map[string]func(*sam.Record){
		"not = or X":            func(r *sam.Record) { r.Cigar[0] = hts.NewCigarOp(hts.CigarEqual, 4) },
		"does not fit":          func(r *sam.Record) { r.Seq = r.Seq[:3] },
		"outside the reference": func(r *sam.Record) { r.Pos = 7 },
		"for an unmapped read":  func(r *sam.Record) { r.Flags = hts.Unmapped },
		"not paired":            func(r *sam.Record) { r.MateRef = 0 },
		"holds a tab":           func(r *sam.Record) { r.Aux = []byte("COZ\t\x00") },
		"malformed":             func(r *sam.Record) { r.Aux = []byte("COZ") },
	} {
		r := &sam.Record{Name: []byte("r"), MateRef: -1, Seq: []byte("ACGT"), Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 4)}}
		spoil(r)
		if err := NewEncoder(in.header, in.bases).Encode(new(Container), asBAM(r)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := NewEncoder(in.header, in.bases).Encode(new(Container), asBAM(in.records(1)...)[:40]); err == nil {
		t.Error("a cut record is taken")
	}
}

func TestIntegers(t *testing.T) {
	for value, want := range map[int]string{127: "7f", 128: "8080", 1 << 14: "c04000", 4542278: "e0454f46", 1<<28 + 5: "f100000005", -1: "ffffffff0f"} {
		if got := fmt.Sprintf("%x", appendInt(nil, value)); got != want {
			t.Errorf("ITF-8 of %d is %s, want %s", value, got, want)
		}
	}
	for value, want := range map[int64]string{0: "00", 127: "7f", 128: "8080", 1<<28 + 5: "f010000005", 1 << 35: "f80800000000"} {
		if got := fmt.Sprintf("%x", appendLong(nil, value)); got != want {
			t.Errorf("LTF-8 of %d is %s, want %s", value, got, want)
		}
	}
}
