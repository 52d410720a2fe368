package reads

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	testHeader     = "@HD\tVN:1.6\n@RG\tID:a\tPI:350.5\n"
	missingQuality = 0xff
)

type bamRecord struct {
	name         string
	flags        hts.Flags
	seq, qual    string
	aux          string
	cigar        []hts.CigarOp
	pos, matePos uint32
}

// bamFile lays out records as the specification does, without compression.
func bamFile(records ...bamRecord) string { return bamFileWith(testHeader, true, records...) }

func bamFileWith(header string, hasReference bool, records ...bamRecord) string {
	out := append(le.AppendUint32([]byte(bamMagic), uint32(len(header))), header...)
	if hasReference {
		out = le.AppendUint32(append(le.AppendUint32(le.AppendUint32(out, 1), 2), "c\x00"...), 100)
	} else {
		out = le.AppendUint32(out, 0)
	}
	for _, r := range records {
		data := new([bamFixedBytes]byte)[:]
		if !hasReference {
			le.PutUint32(data, math.MaxUint32)
			le.PutUint32(data[20:], math.MaxUint32)
		}
		le.PutUint32(data[4:], r.pos)
		le.PutUint32(data[24:], r.matePos)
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

func TestBAMKeepsTheTagsOfTheReadAndDropsThoseOfItsAlignment(t *testing.T) {
	for _, c := range []struct {
		flags     hts.Flags
		had, want string
	}{
		{hts.Reverse, "OQ:Z:123 E2:Z:AAC U2:Z:456 RX:Z:AAC", "OQ:Z:321 E2:Z:GTT U2:Z:654 RX:Z:AAC"},
		{0, "BQ:Z:hhh XT:A:U de:f:0.1 ts:A:+ X0:i:300 ce:i:1 YT:Z:UU OQ:Z:123", "OQ:Z:123"},
		{0, "XT:i:2 ts:i:10 XM:Z:ACGT ce:B:s,1,2,3", "XT:i:2 ts:i:10 XM:Z:ACGT ce:B:s,1,2,3"},
		{0, "XM:Z:..z XR:Z:CT XG:Z:CT", ""},
		{hts.Unmapped, "de:f:0.5 XC:i:7", "de:f:0.5 XC:i:7"},
	} {
		aux := sam.AppendComment(nil, []byte(strings.ReplaceAll(c.had, " ", "\t")))
		file := bamFileWith("", c.flags != hts.Unmapped, bamRecord{name: "r", flags: c.flags, seq: "ACG", aux: string(aux)})
		got, err := collect([]Lane{{Reads: write(t, file)}}, Options{}, func(r *align.Read) string {
			return strings.Join(strings.Fields(string(sam.AppendAuxText(nil, r.Aux))), " ")
		})
		if err != nil || got[0][0] != c.want {
			t.Errorf("%s: got %q, %v", c.had, got, err)
		}
	}
}

func TestBAMProgramsStayChainedWhenOneIsLeftOut(t *testing.T) {
	const header = "@PG\tID:a\n@PG\tID:b\tPP:a\tCL:x\t-y\n@PG\tID:c\tPP:b\tVN:1\n@PG\tID:c\tVN:2\n@PG\tID:d\tPP:gone\n"
	file := bamFileWith(header, false, bamRecord{name: "r", aux: "PGZb\x00"}, bamRecord{name: "s", aux: "PGZc\x00"})
	r, err := newBAMReader(strings.NewReader(file), "f", Lane{})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"@PG\tID:a", "@PG\tID:c\tPP:a\tVN:1", "@PG\tID:d"}; !slices.Equal(r.header.lines, want) || r.header.fault == nil {
		t.Errorf("got %q, %v", r.header.lines, r.header.fault)
	}
	b := new(block)
	if err := r.readBlock(b); err != nil || len(b.Records[0].Comment) > 0 || string(b.Records[1].Comment) != "PGZc\x00" {
		t.Errorf("got %+v, %v", b.Records, err)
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
