package align

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/formats/sam"
)

var (
	tagEdits           = hts.NewTag("NM")
	tagMismatches      = hts.NewTag("MD")
	tagCompatibleEdits = hts.NewTag("ce")
	tagScore           = hts.NewTag("AS")
	tagRivalScore      = hts.NewTag("XS")
	tagSecondScore     = hts.NewTag("s2")
	tagDivergence      = hts.NewTag("de")
	tagUnsure          = hts.NewTag("nn")
	tagOtherParts      = hts.NewTag("SA")
	tagRivals          = hts.NewTag("XA")
	tagScoredRivals    = hts.NewTag("XB")
	tagAltRatio        = hts.NewTag("pa")
	tagDescription     = hts.NewTag("XR")
	tagReadGroup       = hts.NewTag("RG")
	tagMateCigar       = hts.NewTag("MC")
	tagMateMapQ        = hts.NewTag("MQ")
	tagMateScore       = hts.NewTag("ms")
)

// openText starts a Z field, for text that is known to be printable. A zero byte ends it.
func openText(aux []byte, tag hts.Tag) []byte { return append(aux, tag[0], tag[1], 'Z') }

func strandSign(a *Alignment) byte {
	if a.Reverse {
		return '-'
	}
	return '+'
}

func (r *Recorder) appendOtherParts(aux []byte, parts []Alignment, own int) []byte {
	aux = openText(aux, tagOtherParts)
	for i := range parts {
		if a := &parts[i]; i != own {
			aux = append(aux, r.contigs[a.Contig].Name...)
			aux = strconv.AppendInt(append(aux, ','), a.Start+1, 10)
			aux = appendSpan(append(aux, ',', strandSign(a), ','), a.Cigar)
			aux = strconv.AppendInt(append(aux, ','), int64(a.MapQ), 10)
			aux = append(strconv.AppendInt(append(aux, ','), int64(a.Edits), 10), ';')
		}
	}
	return append(aux, 0)
}

// maxSpanOperations is the longest CIGAR that an SA tag repeats in full, in operations. Each part
// of a long read would otherwise carry the thousands of operations of all the others.
const maxSpanOperations = 64

// appendSpan appends the CIGAR or, as minimap2 does, a short one with the same clips and lengths.
func appendSpan(text []byte, cigar hts.Cigar) []byte {
	if len(cigar) > maxSpanOperations {
		cigar = path.Outline(nil, cigar)
	}
	return sam.AppendCigar(text, cigar)
}

func (r *Recorder) appendRivals(aux []byte, rivals []Alignment) []byte {
	tag := tagRivals
	if r.options.RivalScores {
		tag = tagScoredRivals
	}
	aux = openText(aux, tag)
	for i := range rivals {
		a := &rivals[i]
		aux = append(aux, r.contigs[a.Contig].Name...)
		aux = strconv.AppendInt(append(aux, ',', strandSign(a)), a.Start+1, 10)
		aux = appendSpan(append(aux, ','), a.Cigar)
		aux = strconv.AppendInt(append(aux, ','), int64(a.Edits), 10)
		if r.options.RivalScores {
			aux = append(strconv.AppendInt(append(aux, ','), int64(a.Score), 10), ",0"...) // a rival's MAPQ is 0
		}
		aux = append(aux, ';')
	}
	return append(aux, 0)
}

// appendAltRatio appends the score as a share of that on an ALT contig, to three decimals as bwa does.
func appendAltRatio(aux []byte, a *Alignment) []byte {
	return appendFloat(aux, tagAltRatio, math.Round(1000*float64(a.Score)/float64(a.AltScore))/1000)
}

// appendDivergence appends minimap2's de, which counts a gap of any length as one difference, and its nn unless that is 0.
func appendDivergence(aux []byte, a *Alignment) []byte {
	differences, columns := a.Edits, 0
	for _, step := range path.Steps(a.Cigar, 0) {
		if step.IsGap() {
			differences, columns = differences-step.Length+1, columns+1
		} else if step.Kind == path.Block {
			columns += step.Length
		}
	}
	if a.unsure > 0 {
		aux = sam.AppendInt(aux, tagUnsure, int(a.unsure))
	}
	return appendFloat(aux, tagDivergence, math.Round(10_000*float64(differences)/float64(columns))/10_000)
}

func appendFloat(aux []byte, tag hts.Tag, value float64) []byte {
	return binary.LittleEndian.AppendUint32(append(aux, tag[0], tag[1], 'f'), math.Float32bits(float32(value)))
}

// sortOutFields decides what becomes of each field in a read's Aux. Of two with one tag the
// first counts.
func (r *Recorder) sortOutFields(read *recordedRead) error {
	read.fields, read.perBase = read.fields[:0], read.perBase[:0]
	seen := make([]hts.Tag, 0, 32)
	_, wasAligned := (&sam.Record{Aux: read.Aux}).Int(tagEdits)
	losesBisulfiteTags := read.losesBisulfiteTags()
	for aux := read.Aux; len(aux) > 0; {
		field, rest, err := sam.CutField(aux)
		if err != nil {
			return err
		}
		aux = rest
		tag := hts.Tag(field)
		if slices.Contains(seen, tag) || tag == tagReadGroup && len(r.readGroup) > 0 ||
			tag == tagDescription && r.options.ContigDescription || tag == tagScoredRivals && r.options.RivalScores ||
			tag == tagDifferences && (wasAligned || r.options.Differences != NoDifferences) || losesBisulfiteTags && isBisulfiteTag(tag) {
			continue
		}
		seen = append(seen, tag)
		switch string(tag[:]) {
		case "NM", "MD", "AS", "XS", "SA", "XA", "MC", "MQ", "ms", "CG":
			// These could only describe an earlier alignment.
		case "NH", "HI", "hc":
			if !read.HitsListed {
				read.fields = appendField(read.fields, field)
			}
		case "ce":
			// fgbio keeps the errors of a consensus here. A number beside NM is from an earlier run.
			read.ownsCE = !wasAligned || !strings.ContainsRune("cCsSiI", rune(field[2]))
			if read.ownsCE {
				read.fields = appendField(read.fields, field)
			}
		case "de", "nn", "s2":
			if !wasAligned {
				read.fields, read.ownsLongTags = appendField(read.fields, field), true
			}
		case "pa":
			// Dorado keeps the place of a poly(A) tail here.
			if read.ownsPA = field[2] != 'f'; read.ownsPA {
				read.fields = appendField(read.fields, field)
			}
		case "MM", "Mm":
			read.modified = true
			fallthrough
		case "ML", "Ml", "MN", "OQ":
			read.perBase = appendField(read.perBase, field)
		default:
			if sam.FollowsBases(field, len(read.Seq)) {
				read.perBase = appendField(read.perBase, field)
			} else {
				read.fields = appendField(read.fields, field)
			}
		}
	}
	return nil
}

func appendField(aux, field []byte) []byte {
	if field[2] == 'Z' {
		return sam.AppendString(aux, hts.Tag(field), field[3:len(field)-1])
	}
	return append(aux, field...)
}

// addPerBaseFields clips and turns the fields that follow the bases as the record's bases are. The
// others describe the read as it was sequenced, and go only where all of it is.
func (r *Recorder) addPerBaseFields(read *recordedRead, from, to int) {
	rec := &r.record
	for aux := read.perBase; len(aux) > 0; {
		var field []byte
		field, aux, _ = sam.CutField(aux) // sortOutFields has checked them
		if to > from && sam.FollowsBases(field, len(read.Seq)) {
			rec.Aux = sam.AppendStretch(rec.Aux, field, from, to, rec.Flags&hts.Reverse != 0)
		} else if to-from == len(read.Seq) {
			rec.Aux = append(rec.Aux, field...)
		}
	}
}
