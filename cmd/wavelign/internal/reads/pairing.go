package reads

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/fastq"
)

// suffixBytes is the length of a mate's suffix, such as /1.
const suffixBytes = 2

// laneReader groups a lane's records into fragments.
type laneReader struct {
	source       *Source
	lane         Lane
	reads, mates *file
	swapNoticed  bool
}

func (l *laneReader) files() []*file {
	if l.mates == nil {
		return []*file{l.reads}
	}
	return []*file{l.reads, l.mates}
}

// fill adds fragments until batch is full, and returns io.EOF if the lane ends first.
func (l *laneReader) fill(batch *Batch) error {
	if _, err := l.reads.peek(0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	options, header := l.source.options, l.reads.header
	if !header.hasGroups() && l.lane.Group.Kind() != "" {
		batch.Group = l.lane.Group.Get("ID")
	}
	batch.keepAux, batch.auxIsText = options.Comments || header != nil, options.Comments && header == nil
	for _, file := range l.files() {
		file.lent = nil
	}
	takeFragment := l.takeSingle
	switch {
	case l.mates != nil:
		takeFragment = l.takeFromBoth
	case header != nil:
		takeFragment = l.takeFlagged
	case options.Interleaved:
		takeFragment = l.takeInterleaved
	case l.reads.taken == 0:
		l.warnIfInterleaved()
	}
	if l.reads.taken == 0 {
		defer l.warnIfMatesAreCopies(batch)
	}
	for ; !batch.full(); batch.fragments++ {
		if err := takeFragment(batch); err != nil {
			return err
		}
	}
	return nil
}

func (l *laneReader) warnIfMatesAreCopies(batch *Batch) {
	copies := 0
	for i := 1; i < len(batch.Reads); i++ {
		if read := &batch.Reads[i]; read.Role == align.Second && len(read.Seq) > 0 {
			if !bytes.Equal(read.Seq, batch.Reads[i-1].Seq) {
				return
			}
			copies++
		}
	}
	if copies > 0 {
		l.source.warnOnce("%s: each of the first reads has the same bases as its mate; check that the same reads were not given as both mates", l.reads.name)
	}
}

func (l *laneReader) takeSingle(batch *Batch) error {
	if _, err := l.reads.peek(0); err != nil {
		return err
	}
	return l.reads.take(batch, align.Single, 0)
}

func (l *laneReader) takeFromBoth(batch *Batch) error {
	first, firstErr := l.reads.peek(0)
	second, secondErr := l.mates.peek(0)
	if firstErr != nil || secondErr != nil {
		return l.explainEnd(first, second, firstErr, secondErr)
	}
	suffix, ok := mateSuffix(first.Name, second.Name)
	if !ok {
		return l.mates.errorf(second, "read %q is not the mate of %q at line %d of %s; the files are out of step, so check that they belong together, or pair them again with seqkit pair",
			second.Name, first.Name, first.Line, l.reads.name)
	}
	if suffix > 0 && !l.swapNoticed && inReverse(first.Name, second.Name) {
		l.swapNoticed = true
		l.source.warnOnce("%s seems to hold the second mates and %s the first; they are flagged in the order given", l.reads.name, l.mates.name)
	}
	if err := l.reads.take(batch, align.First, suffix); err != nil {
		return err
	}
	return l.mates.take(batch, align.Second, suffix)
}

// explainEnd returns io.EOF only if both files ended cleanly and together.
func (l *laneReader) explainEnd(first, second *fastq.Record, firstErr, secondErr error) error {
	for _, err := range []error{firstErr, secondErr} {
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	longer, shorter := l.reads, l.mates
	if first == nil {
		longer, shorter = shorter, longer
	}
	if extra := cmp.Or(first, second); extra != nil {
		return longer.errorf(extra, "read %q has no mate, as %s ends after %d reads; check that both files are whole and belong together",
			extra.Name, shorter.name, shorter.taken)
	}
	return io.EOF
}

func (l *laneReader) takeInterleaved(batch *Batch) error {
	if _, err := l.reads.peek(0); err != nil {
		return err
	}
	suffix, paired := l.nextTwoAreMates()
	if !paired {
		return l.reads.take(batch, align.Single, 0)
	}
	first, _ := l.reads.peek(0)
	second, _ := l.reads.peek(1)
	return l.takePair(batch, suffix, suffix > 0 && inReverse(first.Name, second.Name))
}

// nextTwoAreMates leaves errors to be met when their record is due.
func (l *laneReader) nextTwoAreMates() (suffix int, ok bool) {
	first, _ := l.reads.peek(0)
	second, _ := l.reads.peek(1)
	if second == nil {
		return 0, false
	}
	suffix, ok = mateSuffix(first.Name, second.Name)
	if !ok || suffix == 0 || first.Name[len(first.Name)-suffixBytes] == '/' {
		return suffix, ok
	}
	// SRR1.1 and SRR1.2 are serial numbers, not mates, if SRR1.2 or SRR1.3 comes next.
	if third, _ := l.reads.peek(2); third != nil && !bytes.Equal(third.Name, first.Name) {
		number, sameStem := bytes.CutPrefix(third.Name, first.Name[:len(first.Name)-1])
		ok = !sameStem || len(bytes.Trim(number, "0123456789")) > 0
	}
	return suffix, ok
}

func (l *laneReader) warnIfInterleaved() {
	if first, _ := l.reads.peek(0); first != nil {
		if _, paired := l.nextTwoAreMates(); paired {
			l.source.warnOnce("%s begins with two reads that are named like mates; add -p to map its pairs as pairs", l.reads.name)
		}
	}
}

// takeFlagged pairs BAM records as their flags say.
func (l *laneReader) takeFlagged(batch *Batch) error {
	first, err := l.reads.peek(0)
	if err != nil {
		return err
	}
	role := l.reads.held[0].flags[l.reads.at].role
	if role == align.Single {
		return l.reads.take(batch, role, 0)
	}
	second, err := l.reads.peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if second != nil {
		holder, at := l.reads.held[0], l.reads.at+1
		if at == len(holder.Records) {
			holder, at = l.reads.held[1], 0
		}
		other := holder.flags[at].role
		if suffix, ok := mateSuffix(first.Name, second.Name); ok && other != align.Single && other != role {
			return l.takePair(batch, suffix, role == align.Second)
		}
	}
	return l.reads.errorf(first, "read %q is flagged as paired, but its mate does not follow it; bring mates together with samtools collate, and unpair lone ones with samtools fixmate", first.Name)
}

// takePair takes the next two records of one file.
func (l *laneReader) takePair(batch *Batch, suffix int, reversed bool) error {
	for range 2 {
		if err := l.reads.take(batch, align.Single, suffix); err != nil {
			return err
		}
	}
	pair := batch.Reads[len(batch.Reads)-2:]
	if reversed {
		pair[0], pair[1] = pair[1], pair[0]
	}
	pair[0].Role, pair[1].Role = align.First, align.Second
	return nil
}

// mateSuffix reports whether two names belong to one fragment, and how many last bytes only say
// which mate each is.
func mateSuffix(a, b []byte) (suffix int, ok bool) {
	last := len(a) - 1
	if len(a) != len(b) || !bytes.Equal(a[:last], b[:last]) {
		return 0, false
	}
	if a[last] == b[last] {
		return 0, true
	}
	if len(a) <= suffixBytes {
		return 0, false
	}
	low, high := min(a[last], b[last]), max(a[last], b[last])
	switch a[last-1] {
	case '/': // with index reads between them, mates can be /1 and /3 or /4
		return suffixBytes, low >= '1' && high <= '4'
	case '.', '_':
		return suffixBytes, low == '1' && high == '2'
	}
	return 0, false
}

func endsInMateNumber(name []byte) bool {
	at := len(name) - suffixBytes
	return at > 0 && name[at] == '/' && name[at+1] >= '0' && name[at+1] <= '9'
}

// inReverse reports whether the suffixes of two mates put the second before the first.
func inReverse(a, b []byte) bool { return a[len(a)-1] > b[len(b)-1] }
