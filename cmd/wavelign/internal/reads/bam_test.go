package reads

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

const testHeader = "@HD\tVN:1.6\n@RG\tID:a\tPI:350.5\n"

type bamRecord struct {
	name      string
	flags     hts.Flags
	seq, qual string
	aux       string
	cigar     []hts.CigarOp
}

// bamFile lays out records as the specification does, without compression.
func bamFile(records ...bamRecord) string {
	le := binary.LittleEndian
	out := append(le.AppendUint32([]byte(bamMagic), uint32(len(testHeader))), testHeader...)
	out = le.AppendUint32(append(le.AppendUint32(le.AppendUint32(out, 1), 2), "c\x00"...), 100)
	for _, r := range records {
		data := new([bamFixedBytes]byte)[:]
		data[8] = byte(len(r.name) + 1)
		le.PutUint16(data[12:], uint16(len(r.cigar)))
		le.PutUint16(data[14:], uint16(r.flags))
		le.PutUint32(data[16:], uint32(len(r.seq)))
		data = append(data, r.name+"\x00"...)
		for _, op := range r.cigar {
			data = le.AppendUint32(data, uint32(op))
		}
		for _, pair := range hts.NewSeq([]byte(r.seq)).Seq {
			data = append(data, byte(pair))
		}
		for _, letter := range []byte(r.qual) {
			data = append(data, letter-'!')
		}
		data = append(append(data, bytes.Repeat([]byte{missingQuality}, len(r.seq)-len(r.qual))...), r.aux...)
		out = append(le.AppendUint32(out, uint32(len(data))), data...)
	}
	return string(out)
}

var ordinaryBAM = bamFile(
	bamRecord{name: "p", flags: hts.Paired | hts.Read2 | hts.Reverse, seq: "AACGR", qual: "!5?I~", aux: "RGZa\x00NHC\x01"},
	bamRecord{name: "p", flags: hts.Paired | hts.Read1 | hts.Supplementary, seq: "AC"},
	bamRecord{name: "p", flags: hts.Paired | hts.Read1, seq: "ACGTACGTAC", qual: "~!#5?IIII~", aux: "RXZAC-GT\x00"},
	bamRecord{name: "s", seq: "ACG"},
	bamRecord{name: "empty"},
)

func TestBAMGivesReadsAsSequenced(t *testing.T) {
	want := []string{`p< ACGTACGTAC ~!#5?IIII~ "RXZAC-GT\x00"`, `p> YCGTT ~I?5! "RGZa\x00"`, `s ACG  ""`, `empty   ""`}
	lane := Lane{Reads: write(t, ordinaryBAM)}
	if got, err := collect([]Lane{lane}, Options{}, everything); err != nil || !slices.Equal(slices.Concat(got...), want) {
		t.Errorf("got %q, %v", got, err)
	}
	lane.Group, _ = sam.ParseHeaderLine("@RG\tID:b")
	want[1] = `p> YCGTT ~I?5! ""`
	if got, err := collect([]Lane{lane}, Options{}, everything); err != nil || !slices.Equal(slices.Concat(got...), want) {
		t.Errorf("with a read group given: got %q, %v", got, err)
	}
}

func TestBAMPairsAndLongReadsCrossBlocks(t *testing.T) {
	var records []bamRecord
	var want []string
	for i := range 3001 {
		r := bamRecord{name: fmt.Sprint("r", (i+1)/2), flags: hts.Paired | hts.Read2>>(i%2), seq: strings.Repeat("ACG", i%200)}
		role := "><"[i%2:][:1]
		if i == 0 {
			r.flags, r.seq, role = 0, strings.Repeat("ACG", bamBlockBytes), ""
		}
		records, want = append(records, r), append(want, r.name+role+" "+r.seq+`  ""`)
	}
	if got, err := collect([]Lane{{Reads: write(t, bamFile(records...))}}, Options{}, everything); err != nil || !slices.Equal(slices.Concat(got...), want) {
		t.Errorf("the reads differ: %v", err)
	}
}

func TestBAMFaults(t *testing.T) {
	good, first := bamRecord{name: "g", seq: "A"}, bamRecord{name: "p", flags: hts.Paired | hts.Read1}
	clipped := []hts.CigarOp{hts.NewCigarOp(hts.CigarHardClipped, 5), hts.NewCigarOp(hts.CigarMatch, 1)}
	for want, file := range map[string]string{
		"header: the file is cut short":                        ordinaryBAM[:20],
		"record 5: the file is cut short":                      ordinaryBAM[:len(ordinaryBAM)-1],
		"record 6: the file is cut short":                      ordinaryBAM + "\x30\x00\x00\x00",
		"record 6: a length of 4294967295 is over the limit":   ordinaryBAM + "\xff\xff\xff\xff",
		`record 1: read "p" is flagged as paired, but its`:     bamFile(first, good),
		`record 2: read "p" is flagged as paired, but its`:     bamFile(good, first, first),
		"record 1: the read is flagged as paired, but not as":  bamFile(bamRecord{name: "p", flags: hts.Paired}),
		`record 2: the read group "z" is not in the header`:    bamFile(good, bamRecord{name: "r", aux: "RGZz\x00"}),
		`record 1: SAM does not allow the read name "a\tb"`:    bamFile(bamRecord{name: "a\tb"}),
		"record 1: a quality is over 93":                       bamFile(bamRecord{name: "r", seq: "AAAAAAAA", qual: "III\x7fIIII"}),
		`record 1: bases of read "r" were left out when it wa`: bamFile(bamRecord{name: "r", seq: "A", cigar: clipped}),
	} {
		if _, err := collect([]Lane{{Reads: write(t, file)}}, Options{}, everything); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzBAM(f *testing.F) {
	f.Add(ordinaryBAM[len(bamMagic):])
	f.Fuzz(func(t *testing.T, data string) {
		r, err := newBAMReader(strings.NewReader(bamMagic+data), "f", Lane{})
		for b := new(block); err == nil; err = r.readBlock(b) {
			for _, record := range b.Records {
				if !sam.FitsName(record.Name) || sam.QualityScore(record.Qual) < 0 || len(record.Qual) > 0 && len(record.Qual) != len(record.Seq) {
					t.Fatalf("%+v was let through", record)
				}
			}
		}
	})
}
