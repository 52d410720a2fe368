package cram

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// inventor makes up a reference and records of every shape.
type inventor struct {
	*rand.Rand
	header    *sam.Header
	sequences [][]byte
}

func newInventor(t *testing.T, lengths ...int) *inventor {
	in := &inventor{Rand: rand.New(rand.NewPCG(1, 2)), header: &sam.Header{}}
	for i, length := range lengths {
		sequence := in.letters(length, "NRYKMacgtnr")
		in.sequences = append(in.sequences, sequence)
		in.header.References = append(in.header.References, sam.Reference{
			Name: fmt.Sprint("c", i), Length: int64(length), MD5: fmt.Sprintf("%x", md5.Sum(bytes.ToUpper(sequence))),
		})
	}
	for _, id := range []string{"a", "a", "b", "UNKNOWN"} {
		line, err := sam.ParseHeaderLine("@RG\tID:" + id)
		if err != nil {
			t.Fatal(err)
		}
		in.header.Lines = append(in.header.Lines, line)
	}
	return in
}

func (in *inventor) bases(dst []byte, ref int, start, end int64) ([]byte, error) {
	return append(dst, in.sequences[ref][start:end]...), nil
}

func (in *inventor) letters(n int, rare string) []byte {
	letters := make([]byte, n)
	for i := range letters {
		if letters[i] = "ACGT"[in.IntN(4)]; in.IntN(50) == 0 {
			letters[i] = rare[in.IntN(len(rare))]
		}
	}
	return letters
}

// align gives r an alignment of about the given span, with the NM and MD that SAM defines.
func (in *inventor) align(r *sam.Record, span, longestMatch int) (end int64) {
	reference := bytes.ToUpper(in.sequences[r.Ref][r.Pos:][:min(span, len(in.sequences[r.Ref])-int(r.Pos))])
	var md []byte
	at, matches, edits := 0, 0, 0
	add := func(kind hts.CigarOpType, n int) {
		r.Cigar = append(r.Cigar, hts.NewCigarOp(kind, n))
		switch kind {
		case hts.CigarMatch:
			for _, letter := range reference[at : at+n] {
				base := letter
				if in.IntN(30) == 0 {
					base = "ACGTNR"[in.IntN(6)]
				}
				if r.Seq, matches = append(r.Seq, base), matches+1; base != letter || !strings.Contains("ACGT", string(base)) {
					md, matches, edits = fmt.Appendf(md, "%d%c", matches-1, letter), 0, edits+1
				}
			}
		case hts.CigarDeletion:
			md, matches, edits = fmt.Appendf(md, "%d^%s", matches, reference[at:at+n]), 0, edits+n
		case hts.CigarInsertion, hts.CigarSoftClipped:
			r.Seq = append(r.Seq, in.letters(n, "NY")...)
		}
		at += n * kind.Consumes().Reference
	}
	clip := func() {
		if in.IntN(4) == 0 {
			add([]hts.CigarOpType{hts.CigarSoftClipped, hts.CigarHardClipped}[in.IntN(2)], 1+in.IntN(200))
		}
	}
	for clip(); at < len(reference); {
		if add(hts.CigarMatch, min(1+in.IntN(longestMatch), len(reference)-at)); len(reference)-at > 3 {
			add([]hts.CigarOpType{hts.CigarInsertion, hts.CigarDeletion, hts.CigarSkipped, hts.CigarPadded}[in.IntN(4)], 1+in.IntN(3))
		} else if at < len(reference) {
			add(hts.CigarInsertion, 1)
		}
	}
	clip()
	if md = fmt.Append(md, matches); in.IntN(20) == 0 {
		md = []byte("7") // a wrong tag must come back as it is
	}
	r.MapQ, r.Aux = uint8(in.IntN(256)), sam.AppendString(sam.AppendInt(r.Aux, hts.NewTag("NM"), edits), hts.NewTag("MD"), md)
	return r.Pos + int64(at)
}

var madeUpFields = []string{
	"RGZa\x00", "RGZb\x00", "RGZUNKNOWN\x00", "RGZunlisted\x00", "XAAx", "XBc\xff", "XBS\x09\x01", "XCf\x00\x00\xc0\x3f", "XDZ\x00",
	"XEH1AE3\x00", "XFBs\x02\x00\x00\x00\x09\x00\x00\x80", "XGBC\x00\x00\x00\x00", "XHI\xff\xff\xff\xff",
}

func (in *inventor) read(name string, flags hts.Flags, ref int, pos int64) (r *sam.Record, end int64) {
	r = &sam.Record{Name: []byte(name), Flags: flags, Ref: ref, Pos: pos, MateRef: -1, MatePos: -1}
	if in.IntN(10) == 0 {
		r.Flags, r.Seq = r.Flags|hts.Unmapped, in.letters(in.IntN(2)*in.IntN(100), "NY")
	} else if end = in.align(r, 60+in.IntN(2), 100); in.IntN(20) == 0 {
		r.Flags, r.Seq = r.Flags|hts.Secondary, nil
	}
	for i := 0; i < len(r.Seq) && (i > 0 || in.IntN(10) > 0); i++ {
		r.Qual = append(r.Qual, '!'+byte(in.IntN(94)))
	}
	first := in.IntN(len(madeUpFields))
	r.Aux = append(r.Aux, madeUpFields[first]...)
	if second := madeUpFields[in.IntN(len(madeUpFields))]; second[:2] != madeUpFields[first][:2] {
		r.Aux = append(r.Aux, second...)
	}
	return r, end
}

// pair returns mates that mostly lie close, so that they share starts and ends in every way.
func (in *inventor) pair(name string) []*sam.Record {
	var mates [2]*sam.Record
	var fivePrime [2]int64
	ref := in.IntN(len(in.sequences))
	pos := in.IntN(len(in.sequences[ref]))
	for i := range mates {
		if in.IntN(20) == 0 {
			ref = in.IntN(len(in.sequences))
		}
		pos = min(pos+in.IntN(2)*in.IntN(4), len(in.sequences[ref])-1)
		r, end := in.read(name, hts.Paired|hts.Read1<<i|hts.Reverse*hts.Flags(in.IntN(2)), ref, int64(pos))
		if mates[i], fivePrime[i] = r, r.Pos; r.Flags&hts.Reverse != 0 {
			fivePrime[i] = end
		}
	}
	if mates[0].Flags&mates[1].Flags&hts.Unmapped != 0 {
		mates[0].Ref, mates[0].Pos, mates[1].Ref, mates[1].Pos = -1, -1, -1, -1
	}
	for i, r := range mates {
		mate := mates[1-i]
		r.MateRef, r.MatePos = mate.Ref, mate.Pos
		r.Flags |= mate.Flags & (hts.Unmapped | hts.Reverse) << 1
		if r.Flags&(hts.Unmapped|hts.MateUnmapped) == 0 && r.Ref == mate.Ref {
			r.TemplateLength = fivePrime[1-i] - fivePrime[i]
		}
	}
	return mates[:]
}

func (in *inventor) records(fragments int) (records []*sam.Record) {
	for i := range fragments {
		if name := fmt.Sprint("r", i/2*2); i%5 > 0 {
			records = append(records, in.pair(name)...)
		} else {
			r, _ := in.read(name, 0, 0, 0)
			records = append(records, r)
		}
	}
	return records
}

func sortByPlace(records []*sam.Record) {
	slices.SortStableFunc(records, func(a, b *sam.Record) int {
		return cmp.Or(cmp.Compare(uint(a.Ref), uint(b.Ref)), cmp.Compare(a.Pos, b.Pos))
	})
}
