package align

import (
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/methyl"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/formats/sam"
)

// These tags are Bismark's, and YD is that of bwa-meth and BISCUIT.
var (
	tagGenomeConversion = hts.NewTag("XG")
	tagReadConversion   = hts.NewTag("XR")
	tagCalls            = hts.NewTag("XM")
	tagOriginalStrand   = hts.NewTag("YD")
)

// conversionFields holds XR, XG and YD in BAM encoding, for an alignment to the forward strand and
// for one to the reverse strand. XR is the change that the read shows as it was sequenced.
var conversionFields = [...][2]string{
	CToT: {"XRZCT\x00XGZCT\x00YDAf", "XRZGA\x00XGZCT\x00YDAf"},
	GToA: {"XRZGA\x00XGZGA\x00YDAr", "XRZCT\x00XGZGA\x00YDAr"},
}

func appendConversion(aux []byte, a *Alignment) []byte {
	if a.Reverse {
		return append(aux, conversionFields[a.Conversion][1]...)
	}
	return append(aux, conversionFields[a.Conversion][0]...)
}

// appendCalls appends XM, which has a letter for each base of a record with the given CIGAR.
func appendCalls(aux, calls []byte, cigar hts.Cigar) []byte {
	before, after := path.Clips(cigar)
	aux = methyl.AppendNoCalls(openText(aux, tagCalls), before)
	return append(methyl.AppendNoCalls(append(aux, calls...), after), 0)
}

func isBisulfiteTag(tag hts.Tag) bool {
	return tag == tagGenomeConversion || tag == tagReadConversion || tag == tagCalls || tag == tagOriginalStrand
}

// losesBisulfiteTags reports whether any such tags that the read came with are written anew, or
// describe an earlier alignment. Otherwise they are another program's, such as Drop-seq's UMI in XM.
func (read *recordedRead) losesBisulfiteTags() bool {
	earlier := string((&sam.Record{Aux: read.Aux}).Text(tagGenomeConversion))
	return earlier == "CT" || earlier == "GA" || len(read.Parts) > 0 && read.Parts[0].Conversion != Unconverted
}
