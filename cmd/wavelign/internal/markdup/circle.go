package markdup

import (
	"bytes"
	"strconv"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// fivePrimeOnCircle returns the same position whichever side of the origin is the read's primary record.
func fivePrimeOnCircle(r *sam.Record, circle sam.Reference) int64 {
	own := unclip(r.Pos, r.Cigar, r.Flags&hts.Reverse != 0)
	at := own.fivePrime()
	if at < 0 || at >= circle.Length {
		// The part before the origin may have gaps, which the clip of this one knows nothing of.
		at = earliestPart(r, circle, own).fivePrime()
	}
	return (at%circle.Length + circle.Length) % circle.Length
}

// earliestPart returns the part that starts first in the read, of own and those in the SA tag that run into the origin.
func earliestPart(r *sam.Record, circle sam.Reference, own span) span {
	earliest := own
	for _, text := range otherPartsOn(r, circle.Name) {
		part, ok := parsePart(text)
		runsIntoOrigin := !part.reverse && part.right >= circle.Length || part.reverse && part.left < 0
		if ok && part.reverse == own.reverse && runsIntoOrigin && part.fivePrimeClip < earliest.fivePrimeClip {
			earliest = part
		}
	}
	return earliest
}

// otherPartsOn returns what follows the contig's name in each of its entries in the SA tag. The name may hold commas and semicolons.
func otherPartsOn(r *sam.Record, contig string) [][]byte {
	entries := append([]byte{';'}, r.Text(hts.Tag{'S', 'A'})...)
	return bytes.Split(entries, []byte(";"+contig+","))[1:]
}

// parsePart reads a position, a strand and a CIGAR, each before a comma.
func parsePart(text []byte) (part span, ok bool) {
	const fieldsAndRest = 4
	fields := bytes.SplitN(text, []byte{','}, fieldsAndRest)
	if len(fields) < fieldsAndRest {
		return part, false
	}
	position, positionErr := strconv.ParseInt(string(fields[0]), 10, 64)
	cigar, cigarErr := hts.ParseCigar(fields[2])
	return unclip(position-1, cigar, string(fields[1]) == "-"), positionErr == nil && cigarErr == nil
}
