package markdup

import (
	"bytes"
	"errors"
	"fmt"
	"hash/fnv"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// UMIInName is the value of Rules.UMI that takes the UMI from the end of the read's name.
const UMIInName = "name"

// maxUMIBytes is more than a name holds. Looking for a UMI's misreadings takes time in proportion to its length.
const maxUMIBytes = 255

// illuminaFields is the number of fields between colons in the present form of Illumina's names.
const illuminaFields = 7

// UMIOf returns the UMI of a read with the given optional fields. It is empty if the read has none.
func (r Rules) UMIOf(name, aux []byte) ([]byte, error) {
	umi := r.umiOf(&sam.Record{Name: name, Aux: aux})
	if len(umi) > maxUMIBytes {
		return nil, fmt.Errorf("its %s tag has %d bytes, and a UMI may have %d; check that --umi names the right tag", r.UMI, len(umi), maxUMIBytes)
	}
	return umi, nil
}

func (r Rules) umiOf(record *sam.Record) []byte {
	switch r.UMI {
	case "":
		return nil
	case UMIInName:
		return umiInName(record.Name)
	}
	return record.Text(hts.Tag{r.UMI[0], r.UMI[1]})
}

func (r Rules) lackOfUMIs() error {
	if r.UMI == UMIInName {
		return errors.New("--umi name: none of the first reads has a UMI at the end of its name, as in read1:ACGTAC or read1_ACGTAC; name the tag that holds it, or leave out --umi")
	}
	return fmt.Errorf("--umi %s: none of the first reads has a %[1]s:Z tag; add --comments if it is in the comments of a FASTQ file", r.UMI)
}

// umiInName returns what follows the seven fields of an Illumina name, or else the bases after a
// colon or an underscore at the name's end, where fastp and UMI-tools put them. These may be in
// two parts, one from each mate.
func umiInName(name []byte) []byte {
	name = bytes.TrimSuffix(bytes.TrimSuffix(name, []byte("/1")), []byte("/2"))
	original, _ := cutAccession(name)
	if bytes.Count(original, []byte{':'}) >= illuminaFields {
		return afterFields(original, illuminaFields)
	}
	start := len(bytes.TrimRight(name, "ACGTN+-_"))
	if start > 0 && name[start-1] == ':' {
		return name[start:]
	}
	_, umi, _ := bytes.Cut(name[start:], []byte{'_'})
	return umi
}

func afterFields(name []byte, fields int) []byte {
	for range fields {
		_, name, _ = bytes.Cut(name, []byte{':'})
	}
	return name
}

// cutAccession takes off what SRA, ENA or DDBJ put before a name: a run and a read's number, as in
// SRR123.45 or, with the mate's number, SRR123.45.1, and the character that joins them to the rest.
func cutAccession(name []byte) (rest []byte, found bool) {
	const digits = "0123456789"
	if len(name) < len("SRR1") || string(name[1:3]) != "RR" || bytes.IndexByte([]byte("SED"), name[0]) < 0 {
		return name, false
	}
	number, found := bytes.CutPrefix(bytes.TrimLeft(name[len("SRR"):], digits), []byte{'.'})
	if !found {
		return name, false
	}
	rest = bytes.TrimLeft(number, digits)
	// An instrument's name may start with a digit too, so a mate's number must stand alone.
	if len(rest) > 2 && (rest[0] == '.' || rest[0] == '/') && isDigit(rest[1]) && bytes.IndexByte([]byte("._:|"), rest[2]) >= 0 {
		rest = rest[2:]
	}
	return rest[min(1, len(rest)):], true
}

func isDigit(letter byte) bool { return letter >= '0' && letter <= '9' }

// spot is a read's place on the flow cell.
type spot struct {
	// tile is a hash of the start of the name, which also names the lane and the run.
	tile uint64
	x, y int64
}

// spotOf finds the sequencer's name for a read. An archive puts its own name first, so that the
// sequencer's follows it, or has become the first word of the comment.
func spotOf(name, comment []byte) (spot, bool) {
	name, isArchived := cutAccession(name)
	place, ok := parseSpot(name)
	if ok || !isArchived {
		return place, ok
	}
	if end := bytes.IndexAny(comment, " \t"); end >= 0 {
		comment = comment[:end]
	}
	// Illumina's own comment, such as 1:N:0:7, has the shape of its oldest names.
	if bytes.Count(comment, []byte{':'}) < 4 {
		return spot{}, false
	}
	return parseSpot(comment)
}

// parseSpot reads the names of Illumina's machines: fields between colons that end in X and Y, which
// the present form may follow with a UMI.
func parseSpot(name []byte) (spot, bool) {
	fields := bytes.Count(name, []byte{':'}) + 1
	if fields != 4 && fields != 5 && fields < illuminaFields {
		return spot{}, false
	}
	coordinates := afterFields(name, min(fields, illuminaFields)-2)
	x, y, _ := bytes.Cut(coordinates, []byte{':'})
	tile := fnv.New64a()
	_, _ = tile.Write(name[:len(name)-len(coordinates)])
	place := spot{tile.Sum64(), leadingNumber(x), leadingNumber(y)}
	return place, place.x >= 0 && place.y >= 0
}

// leadingNumber returns -1 if text does not start with a digit.
func leadingNumber(text []byte) int64 {
	const maxDigits = 18
	number := int64(-1)
	for _, digit := range text[:min(len(text), maxDigits)] {
		if !isDigit(digit) {
			break
		}
		number = 10*max(number, 0) + int64(digit-'0')
	}
	return number
}
