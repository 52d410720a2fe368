package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// In a non-directional library a fragment's bases nearly always tell how it was converted. Where they
// do not, it is tried both ways first, and the other way counts as a rival.

const (
	// retainedPenalty is that of a C outside CpG that was not converted. It allows for one in four, as in a plant.
	retainedPenalty = 6 * model.Phred
	// decisive is the lead of one conversion from which the other is not tried.
	decisive = model.MaxQuality * model.Phred
)

// trial is how a fragment fared under one conversion.
type trial struct {
	penalty model.Penalty
	// starts holds where each read lies.
	starts [2]index.TextPos
}

// guessConversion returns the conversion that a fragment's bases suggest for a first read, and the
// penalty of the other.
func guessConversion(reads []*seq.Read, in *Fragment) (seq.Conversion, model.Penalty) {
	excess := 0
	for i, r := range reads {
		n := r.Retained(seq.Reverse) - r.Retained(seq.Forward)
		if in.Reads[i].Second {
			n = -n
		}
		excess += n
	}
	if excess < 0 {
		return seq.GToA, model.Penalty(-excess) * retainedPenalty
	}
	return seq.CToT, model.Penalty(excess) * retainedPenalty
}

// convert tells the reads of a fragment that has just been admitted how they were converted.
func (m *Mapper) convert(f *fragment, in *Fragment) {
	conversion := m.Conversion
	if conversion == seq.Unconverted {
		if conversion = in.conversion; conversion == seq.Unconverted {
			conversion, _ = guessConversion([]*seq.Read{&f.reads[0].Read, &f.reads[1].Read}[:f.count], in)
		}
	}
	for i := range f.count {
		own := conversion
		if in.Reads[i].Second {
			own = conversion.Opposite()
		}
		m.reads.Convert(&f.reads[i].Read, own)
	}
}

// chooseConversions decides on the conversion of each fragment of a non-directional library.
func (m *Mapper) chooseConversions(batch []Fragment) {
	m.tried, m.trials, m.doubtful = m.tried[:0], m.trials[:0], m.doubtful[:0]
	var reads [2]seq.Read
	for i := range batch {
		in := &batch[i]
		m.reads.Reset()
		for j := range in.count() {
			m.reads.Add(&reads[j], in.Reads[j].Letters)
		}
		var lead model.Penalty
		in.doubt = [2]float64{}
		if in.conversion, lead = guessConversion([]*seq.Read{&reads[0], &reads[1]}[:in.count()], in); lead >= decisive {
			continue
		}
		m.doubtful = append(m.doubtful, in)
		m.trials = append(m.trials, trial{}, trial{penalty: lead})
		for _, conversion := range []seq.Conversion{in.conversion, in.conversion.Opposite()} {
			m.tried = append(m.tried, Fragment{Reads: in.Reads, Paired: in.Paired, Number: 2 * len(m.tried), conversion: conversion})
		}
	}
	report := m.report
	m.report = m.noteTrial
	m.mapGroups(m.tried)
	m.report = report
	for i, in := range m.doubtful {
		best, other := m.trials[2*i], m.trials[2*i+1]
		if other.penalty < best.penalty {
			best, other, in.conversion = other, best, in.conversion.Opposite()
		}
		for j := range in.doubt {
			if best.starts[j] != other.starts[j] {
				in.doubt[j] = (other.penalty - best.penalty).Likelihood()
			}
		}
	}
}

// noteTrial is the extend.Reporter of the fragments that are being tried.
func (m *Mapper) noteTrial(number int, read *seq.Read, outcome *extend.Outcome) {
	t := &m.trials[number/2]
	if len(outcome.Parts) == 0 {
		t.penalty += model.Penalty(read.Length)*m.library.Evidence.RandomBase + m.nowhere
		t.starts[number%2] = -1
		return
	}
	hit := outcome.Parts[0].Hit
	t.penalty, t.starts[number%2] = t.penalty+hit.Fit.Penalty(model.Quiet), hit.StartDiagonal()
	if number%2 == 1 && !outcome.Proper {
		t.penalty += model.PenaltyOf(m.apart)
	}
}
