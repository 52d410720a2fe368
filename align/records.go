package align

import (
	"encoding/hex"
	"fmt"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

// RecordOptions choose how results become SAM records.
type RecordOptions struct {
	// SplitAsSecondary flags the further parts of a split read as secondary, not supplementary.
	SplitAsSecondary bool
	// SoftClipSplit keeps the whole read in the records of those parts.
	SoftClipSplit bool
	// RivalsAsSecondary writes Result.Rivals as secondary records, not as an XA tag.
	RivalsAsSecondary bool
	// RivalScores writes an XB tag in place of XA, which adds the score and MAPQ of each rival.
	RivalScores bool
	// ContigDescription writes the description of a record's contig as an XR tag, except for
	// bisulfite reads, which need that tag.
	ContigDescription bool
	// AlwaysCompatibleEdits writes the ce tag even where it equals NM.
	AlwaysCompatibleEdits bool
	// Differences writes the cs tag in this form.
	Differences DifferenceForm
}

// References describes contigs as a SAM header lists them.
func References(contigs []index.Contig) []sam.Reference {
	refs := make([]sam.Reference, len(contigs))
	for i, contig := range contigs {
		refs[i] = sam.Reference{Name: contig.Name, Length: contig.Length, MD5: hex.EncodeToString(contig.MD5[:])}
	}
	return refs
}

// Recorder turns results into SAM records without allocating. It serves one goroutine.
type Recorder struct {
	contigs []index.Contig
	options RecordOptions
	record  sam.Record
	// readGroup is the batch's RG field, or empty.
	readGroup []byte
	mates     [2]recordedRead
	clipped   hts.Cigar
	// touched keeps the compiler from dropping the loads of touch.
	touched int
}

// recordedRead is a read with all that its records and its mate's share.
type recordedRead struct {
	*Read
	*Result
	// kept is what Read points to if its tails are dropped, with keptAux as its fields.
	kept         Read
	keptAux      []byte
	qualityScore int
	// fields holds those of Read.Aux that go to every record, and perBase those that depend on
	// which bases the record holds.
	fields, perBase []byte
	modified        bool
	// ownsCE and ownsPA say that the read came with another program's tag of that name.
	ownsCE, ownsPA bool
	// ownsLongTags says the same of de, nn or s2.
	ownsLongTags bool
}

// NewRecorder returns a Recorder for alignments to the given contigs.
func NewRecorder(contigs []index.Contig, options RecordOptions) *Recorder {
	return &Recorder{contigs: contigs, options: options}
}

// Records calls emit with the records of each read in turn: the primary one, the supplementary
// ones, then the secondary ones. If hits are listed, the supplementary ones come last, and the records of
// a proper pair come mate after mate. A record is valid until emit returns and must not be changed.
// A readGroup that is not empty replaces any in Read.Aux. Records fails on a read that SAM
// cannot hold.
func (r *Recorder) Records(reads []Read, results []Result, readGroup string, emit func(*sam.Record)) error {
	if len(reads) != len(results) {
		return fmt.Errorf("%d reads have %d results", len(reads), len(results))
	}
	if err := checkPairs(reads); err != nil {
		return err
	}
	r.readGroup = r.readGroup[:0]
	if readGroup != "" {
		r.readGroup = sam.AppendString(r.readGroup, tagReadGroup, []byte(readGroup))
	}
	for i, fetched := 0, 0; i < len(reads); {
		if i >= fetched {
			fetched = min(i+readsAhead, len(reads))
			r.touch(reads[i:fetched], results[i:fetched])
		}
		count := 1
		if reads[i].Role == First {
			count = 2
		}
		for m := range count {
			if err := r.prepare(&r.mates[m], &reads[i+m], &results[i+m]); err != nil {
				return fmt.Errorf("read %.300q: %w", reads[i+m].Name, err)
			}
		}
		if first, second := &r.mates[0], &r.mates[1]; count == 1 {
			r.emitRead(first, nil, emit)
		} else if first.Proper && first.HitsListed && second.HitsListed {
			r.emitListedPair(first, second, emit)
		} else {
			r.emitRead(first, second, emit)
			r.emitRead(second, first, emit)
		}
		i += count
	}
	return nil
}

// readsAhead is how many reads are fetched from memory together.
const readsAhead = 16

// touch loads what the records will be made of. It has left the cache while the batch was aligned,
// and in a loop this plain the misses overlap.
func (r *Recorder) touch(reads []Read, results []Result) {
	sum := 0
	for i := range reads {
		if parts := results[i].Parts; len(parts) > 0 {
			sum += parts[0].Contig + len(parts[0].MD) + len(parts[0].Calls)
		}
		if seq, qual := reads[i].Seq, reads[i].Qual; len(qual) > 0 && len(seq) > 0 {
			sum += int(seq[0] + seq[len(seq)/2] + qual[0] + qual[len(qual)/2] + qual[len(qual)-1])
		}
	}
	r.touched = sum
}

func checkPairs(reads []Read) error {
	for i := 0; i < len(reads); i++ {
		if reads[i].Role == First && i+1 < len(reads) && reads[i+1].Role == Second {
			i++
		} else if reads[i].Role != Single {
			return fmt.Errorf("read %.300q is one of a pair, but its mate is not beside it", reads[i].Name)
		}
	}
	return nil
}

func (r *Recorder) prepare(to *recordedRead, read *Read, result *Result) error {
	if result.TailsDropped && (len(read.Qual) == 0 || len(read.Qual) == len(read.Seq)) {
		read = to.dropTails(read, result)
	}
	to.Read, to.Result = read, result
	to.qualityScore = sam.QualityScore(read.Qual)
	switch {
	case !sam.FitsName(read.Name):
		return fmt.Errorf("a name in SAM has at most %d bytes, all from ! to ~, and no leading @", sam.MaxNameLength)
	case to.qualityScore < 0:
		return fmt.Errorf("a quality is outside %q to %q", '!', '~')
	case len(read.Qual) == 0:
		// samtools adds up the bytes that stand for unknown qualities in BAM.
		to.qualityScore = 0xff * len(read.Seq)
	case len(read.Qual) != len(read.Seq):
		return fmt.Errorf("%d bases have %d qualities", len(read.Seq), len(read.Qual))
	}
	to.modified, to.ownsCE, to.ownsPA, to.ownsLongTags = false, false, false, false
	if len(read.Aux) == 0 {
		return nil
	}
	return r.sortOutFields(to)
}

// dropTails returns the read as if it had come without them.
func (r *recordedRead) dropTails(read *Read, result *Result) *Read {
	from, to := result.Kept(len(read.Seq))
	r.keptAux = r.keptAux[:0]
	aux := read.Aux
	for len(aux) > 0 {
		field, rest, err := sam.CutField(aux)
		if err != nil {
			break // sortOutFields will report it
		}
		aux = rest
		if !sam.FollowsBases(field, len(read.Seq)) {
			r.keptAux = append(r.keptAux, field...)
		} else if from < to {
			r.keptAux = sam.AppendStretch(r.keptAux, field, from, to, false)
		}
	}
	r.keptAux = append(r.keptAux, aux...)
	r.kept = *read
	r.kept.Aux = r.keptAux
	r.kept.keep(from, to)
	return &r.kept
}

func (r *Recorder) emitRead(read, mate *recordedRead, emit func(*sam.Record)) {
	if len(read.Parts) == 0 {
		emit(r.unmapped(read, mate))
		return
	}
	if read.HitsListed {
		r.emitListed(read, mate, emit)
		return
	}
	for part := range read.Parts {
		emit(r.part(read, mate, part))
	}
	if r.options.RivalsAsSecondary {
		for part := range read.Parts {
			rivals := read.rivalsOf(part)
			for i := range rivals {
				if !read.isListedBefore(part, &rivals[i]) {
					emit(r.rival(read, mate, &rivals[i]))
				}
			}
		}
	}
}

// isListedBefore reports whether a part's rival has had a record. It may rival an earlier part too, and
// the rivals of a part on an ALT contig include the part on the primary assembly.
func (r *Result) isListedBefore(part int, rival *Alignment) bool {
	isSame := func(a Alignment) bool { return a.isSame(rival) }
	for earlier := range part {
		if slices.ContainsFunc(r.rivalsOf(earlier), isSame) {
			return true
		}
	}
	return r.Parts[part].OnAlt && slices.ContainsFunc(r.Parts, isSame)
}

func (r *Result) rivalsOf(part int) []Alignment {
	if part == 0 {
		return r.Rivals
	}
	return r.Parts[part].Rivals
}

func (r *Recorder) unmapped(read, mate *recordedRead) *sam.Record {
	rec := &r.record
	rec.Flags, rec.Ref, rec.Pos, rec.MapQ, rec.Cigar = hts.Unmapped, -1, -1, 0, nil
	rec.Aux = rec.Aux[:0]
	if mate != nil && len(mate.Parts) > 0 {
		rec.Ref, rec.Pos = mate.Parts[0].Contig, mate.Parts[0].Start
	}
	r.linkMate(read, mate, nil, mate.primary())
	return r.finish(read, 0, len(read.Seq))
}

func (r *Recorder) part(read, mate *recordedRead, part int) *sam.Record {
	rec, a := &r.record, &read.Parts[part]
	r.place(read, a)
	rec.Aux = sam.AppendInt(rec.Aux, tagRivalScore, a.RivalScore)
	if a.isLong && !read.ownsLongTags {
		rec.Aux = sam.AppendInt(rec.Aux, tagSecondScore, a.RivalScore)
	}
	from, to := 0, len(read.Seq)
	if part > 0 {
		if r.options.SplitAsSecondary {
			rec.Flags |= hts.Secondary
		} else {
			rec.Flags |= hts.Supplementary
		}
		// MM counts bases from the start of the read, so it is true only beside all of them.
		// bwa's script for ALT contigs needs the whole read too, and so does Salmon.
		if !r.options.SoftClipSplit && !read.modified && !a.OnAlt && !read.HitsListed {
			from, to = r.hardClip(to)
		}
	}
	if len(a.Calls) > 0 {
		rec.Aux = appendCalls(rec.Aux, a.Calls, rec.Cigar)
	}
	r.linkMate(read, mate, a, mate.primary())
	if len(read.Parts) > 1 {
		rec.Aux = r.appendOtherParts(rec.Aux, read.Parts, part)
	}
	if a.AltScore > 0 && !read.ownsPA {
		rec.Aux = appendAltRatio(rec.Aux, a)
	}
	if read.HitsListed {
		rec.Aux = appendHitNumber(rec.Aux, read.Result, 1)
	}
	if rivals := read.rivalsOf(part); (part > 0 || !read.HitsListed) && len(rivals) > 0 && !r.options.RivalsAsSecondary {
		rec.Aux = r.appendRivals(rec.Aux, rivals)
	}
	return r.finish(read, from, to)
}

func (r *Recorder) rival(read, mate *recordedRead, a *Alignment) *sam.Record {
	r.place(read, a)
	r.record.Flags |= hts.Secondary
	r.record.MapQ = 0
	if !r.options.SoftClipSplit {
		r.hardClip(len(read.Seq))
	}
	r.linkMate(read, mate, a, mate.primary())
	return r.finish(read, 0, 0)
}

// place starts the record of an alignment.
func (r *Recorder) place(read *recordedRead, a *Alignment) {
	rec := &r.record
	rec.Flags, rec.Ref, rec.Pos, rec.MapQ, rec.Cigar = 0, a.Contig, a.Start, uint8(a.MapQ), a.Cigar
	if a.Reverse {
		rec.Flags = hts.Reverse
	}
	aux := sam.AppendInt(rec.Aux[:0], tagEdits, a.Edits)
	if len(a.MD) > 0 {
		aux = append(append(openText(aux, tagMismatches), a.MD...), 0)
		if r.options.Differences != NoDifferences {
			aux = appendDifferences(aux, r.options.Differences, read.Seq, a)
		}
	}
	if (a.CompatibleEdits != a.Edits || r.options.AlwaysCompatibleEdits) && !read.ownsCE {
		aux = sam.AppendInt(aux, tagCompatibleEdits, a.CompatibleEdits)
	}
	if a.isLong && !read.ownsLongTags {
		aux = appendDivergence(aux, a)
	}
	if a.Conversion != Unconverted {
		aux = appendConversion(aux, a)
	} else if r.options.ContigDescription && r.contigs[a.Contig].Description != "" {
		aux = sam.AppendString(aux, tagDescription, []byte(r.contigs[a.Contig].Description))
	}
	rec.Aux = sam.AppendInt(aux, tagScore, a.Score)
}

// hardClip turns the record's soft clips into hard ones, and returns which bases of the read remain.
func (r *Recorder) hardClip(length int) (from, to int) {
	r.clipped = append(r.clipped[:0], r.record.Cigar...)
	r.record.Cigar = r.clipped
	before, after := path.Clips(r.clipped)
	for i, op := range r.clipped {
		if op.Type() == hts.CigarSoftClipped {
			r.clipped[i] = hts.NewCigarOp(hts.CigarHardClipped, op.Len())
		}
	}
	if r.record.Flags&hts.Reverse != 0 {
		return after, length - before
	}
	return before, length - after
}

// linkMate fills in what the record of alignment a, nil for an unmapped read, says of the mate, whose
// alignment is other.
func (r *Recorder) linkMate(read, mate *recordedRead, a, other *Alignment) {
	rec := &r.record
	rec.MateRef, rec.MatePos, rec.TemplateLength = -1, -1, 0
	if mate == nil {
		return
	}
	rec.Flags |= hts.Paired
	if read.Role == First {
		rec.Flags |= hts.Read1
	} else {
		rec.Flags |= hts.Read2
	}
	if other != nil {
		rec.MateRef, rec.MatePos = other.Contig, other.Start
		if other.Reverse {
			rec.Flags |= hts.MateReverse
		}
		if a != nil && read.Proper && mate.Proper {
			rec.Flags |= hts.ProperPair
		}
		if a != nil && a.Contig == other.Contig {
			rec.TemplateLength = fivePrimeEnd(other) - fivePrimeEnd(a)
		}
		rec.Aux = append(sam.AppendCigar(openText(rec.Aux, tagMateCigar), other.Cigar), 0)
		rec.Aux = sam.AppendInt(rec.Aux, tagMateMapQ, other.MapQ)
	} else if rec.Flags |= hts.MateUnmapped; a != nil {
		rec.MateRef, rec.MatePos = read.Parts[0].Contig, read.Parts[0].Start
	}
	if rec.Flags&(hts.Secondary|hts.Supplementary) == 0 {
		rec.Aux = sam.AppendInt(rec.Aux, tagMateScore, mate.qualityScore)
	}
}

func fivePrimeEnd(a *Alignment) int64 {
	if a.Reverse {
		return a.End
	}
	return a.Start
}

// finish adds the name, the bases from and to the given offsets in the read, and the read's fields.
func (r *Recorder) finish(read *recordedRead, from, to int) *sam.Record {
	if read.FailedQC {
		r.record.Flags |= hts.QCFail
	}
	rec := &r.record
	rec.Name = read.Name
	if len(read.Qual) > 0 {
		rec.SetBases(read.Seq[from:to], read.Qual[from:to])
	} else {
		rec.SetBases(read.Seq[from:to], nil)
	}
	if len(r.readGroup) > 0 {
		rec.Aux = append(rec.Aux, r.readGroup...)
	}
	if len(read.Aux) > 0 {
		rec.Aux = append(rec.Aux, read.fields...)
		r.addPerBaseFields(read, from, to)
	}
	return rec
}
