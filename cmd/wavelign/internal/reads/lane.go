package reads

import (
	"cmp"
	"errors"
	"io"

	"github.com/wavelign/wavelign/formats/fastq"
)

// laneReader cuts a lane's records into batches. It goes by their outlines, and leaves the rest to Batch.Finish.
type laneReader struct {
	source       *Source
	lane         Lane
	number       int
	reads, mates *file
	// err repeats.
	err error
}

func (l *laneReader) files() []*file {
	if l.mates == nil {
		return []*file{l.reads}
	}
	return []*file{l.reads, l.mates}
}

func (l *laneReader) consumed() (bytes int64) {
	for _, file := range l.files() {
		bytes += file.consumed.Load()
	}
	return bytes
}

// fill adds fragments until batch is full, and returns io.EOF if the lane ends first.
func (l *laneReader) fill(batch *Batch) error {
	if _, err := l.reads.upcoming(); err != nil && !errors.Is(err, io.EOF) && l.err == nil {
		return err
	}
	batch.lane, batch.isFirst = l, l.reads.taken == 0
	batch.mostFragments = cmp.Or(l.source.options.BatchFragments, batchFragments)
	if !l.reads.header.hasGroups() && l.lane.Group.Kind() != "" {
		batch.Group = l.lane.Group.Get("ID")
	}
	group := l.reads.upcomingGroup()
	batch.Group = cmp.Or(group, batch.Group)
	if l.source.byTurns {
		batch.Series = l.number
	}
	take := l.takeFromOne
	if l.mates != nil {
		take = l.takeFromBoth
	} else if batch.isFirst && l.reads.header == nil && !l.reads.interleaved && l.nextTwoAreMates() {
		l.source.warnOnce("%s begins with two reads that are named like mates; add -p to map its pairs as pairs", l.reads.name)
	}
	isCollated := l.reads.header != nil && l.reads.header.isSorted
	for l.err == nil && !batch.full() {
		if isCollated && l.reads.upcomingGroup() != group {
			break
		}
		l.err = take(batch)
	}
	return l.err
}

// takeFromBoth takes pairs until the batch is full or a block ends.
func (l *laneReader) takeFromBoth(batch *Batch) error {
	first, firstErr := l.reads.upcoming()
	second, secondErr := l.mates.upcoming()
	if firstErr != nil || secondErr != nil {
		return l.explainEnd(firstErr, secondErr)
	}
	n, size := 0, batch.size
	for ; n < min(len(first), len(second)) && !size.full(); n++ {
		size.fragments++
		size.add(first[n])
		size.add(second[n])
	}
	batch.size, batch.loans[0], batch.loans[1] = size, l.reads.lend(batch.loans[0], n), l.mates.lend(batch.loans[1], n)
	return nil
}

// explainEnd returns io.EOF only if both files ended cleanly and together.
func (l *laneReader) explainEnd(firstErr, secondErr error) error {
	for _, err := range []error{firstErr, secondErr} {
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	if firstErr != nil && secondErr != nil {
		return io.EOF
	}
	longer, shorter := l.reads, l.mates
	if firstErr != nil {
		longer, shorter = shorter, longer
	}
	extra := record{&longer.held[0].Records[longer.at], longer, longer.held[0], longer.at}
	return extra.errorf("read %q has no mate, as %s ends after %d reads; check that both files are whole and belong together",
		extra.Name, shorter.name, shorter.taken)
}

// takeFromOne takes fragments until the batch is full or a block nearly ends, and then one at a time.
func (l *laneReader) takeFromOne(batch *Batch) error {
	outlines, err := l.reads.upcoming()
	if err != nil {
		return err
	}
	if len(outlines) <= lookAhead {
		return l.takeAtBlockEnd(batch, outlines[0])
	}
	n := 0
	for ; n+lookAhead < len(outlines) && !batch.full(); n++ {
		batch.startFragment(outlines[n])
		if outlines[n].mateFollows {
			n++
			batch.add(outlines[n])
		}
	}
	batch.loans[0] = l.reads.lend(batch.loans[0], n)
	return nil
}

func (l *laneReader) takeAtBlockEnd(batch *Batch, first outline) error {
	if l.reads.header == nil {
		first.mateFollows = l.reads.interleaved && l.nextTwoAreMates()
	} else if first.mateFollows {
		// A mate that is missing at the end of the file is for Finish to report.
		if _, err := l.reads.peek(1); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	batch.startFragment(first)
	batch.loans[0] = l.reads.lend(batch.loans[0], 1)
	if !first.mateFollows {
		return nil
	}
	second, err := l.reads.upcoming()
	if err == nil {
		batch.add(second[0])
		batch.loans[0] = l.reads.lend(batch.loans[0], 1)
	}
	return err
}

// nextTwoAreMates leaves errors to be met when their record is due.
func (l *laneReader) nextTwoAreMates() bool {
	var next [1 + lookAhead]*fastq.Record
	for i := range next {
		next[i], _ = l.reads.peek(i)
	}
	return areNeighbouringMates(next[0], next[1], next[2])
}
