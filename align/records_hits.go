package align

import (
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

var (
	tagHitCount  = hts.NewTag("NH")
	tagHitNumber = hts.NewTag("HI")
	tagHitsCut   = hts.NewTag("hc")
)

// emitListedPair writes the places of a proper pair mate after mate, as Salmon and RSEM read them.
func (r *Recorder) emitListedPair(first, second *recordedRead, emit func(*sam.Record)) {
	emit(r.part(first, second, 0))
	emit(r.part(second, first, 0))
	for i := range min(len(first.Rivals), len(second.Rivals)) {
		emit(r.hit(first, second, i, &second.Rivals[i]))
		emit(r.hit(second, first, i, &first.Rivals[i]))
	}
	r.emitFurtherParts(first, second, emit)
	r.emitFurtherParts(second, first, emit)
}

// emitListed writes the places of a read that is in no proper pair.
func (r *Recorder) emitListed(read, mate *recordedRead, emit func(*sam.Record)) {
	emit(r.part(read, mate, 0))
	for i := range read.Rivals {
		emit(r.hit(read, mate, i, mate.primary()))
	}
	r.emitFurtherParts(read, mate, emit)
}

func (r *Recorder) emitFurtherParts(read, mate *recordedRead, emit func(*sam.Record)) {
	for part := 1; part < len(read.Parts); part++ {
		rec := r.part(read, mate, part)
		// Those programs take any two proper records in a row for a pair.
		rec.Flags &^= hts.ProperPair
		emit(rec)
	}
}

// hit returns the record of one of a read's Rivals, with its mate at the given place.
func (r *Recorder) hit(read, mate *recordedRead, rival int, mates *Alignment) *sam.Record {
	a := &read.Rivals[rival]
	r.place(read, a)
	r.record.Flags |= hts.Secondary
	r.linkMate(read, mate, a, mates)
	r.record.Aux = appendHitNumber(r.record.Aux, read.Result, rival+2)
	return r.finish(read, 0, len(read.Seq))
}

// appendHitNumber appends the tags of the nth of a read's places, counted from 1.
func appendHitNumber(aux []byte, result *Result, n int) []byte {
	aux = sam.AppendInt(aux, tagHitCount, 1+len(result.Rivals))
	aux = sam.AppendInt(aux, tagHitNumber, n)
	if result.HitsCut {
		aux = sam.AppendInt(aux, tagHitsCut, 1)
	}
	return aux
}

// primary returns nil if the read is unmapped, or is nil itself.
func (read *recordedRead) primary() *Alignment {
	if read == nil || len(read.Parts) == 0 {
		return nil
	}
	return &read.Parts[0]
}
