package reads

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/shell"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/input"
)

// readAheadBlocks, half of them seams, trades memory for keeping workers fed. It also lets one program
// write two pipes of mates in step when the reads in one are many times as long as those in the other.
const readAheadBlocks = 24

// From minCoresToShare on, pieces are unpacked and parsed by other goroutines. With fewer, a file's
// own keeps up, and finds each piece in its cache.
const minCoresToShare = 8

// coresPerPiece is how many cores that map are kept busy by one more piece in the works.
const coresPerPiece = 4

// file is one input: a goroutine that produces its blocks, and the consumer's place in them.
type file struct {
	source     *Source
	path, name string
	// lane is the number of the file's lane.
	lane int
	// interleaved says that neighbours may be mates.
	interleaved bool
	consumed    atomic.Int64

	// started is closed once header is set, which is nil unless the file is BAM, and the first block
	// is read or startErr is set.
	started  chan struct{}
	header   *bamHeader
	startErr error
	// blocks is closed once err is set.
	blocks chan *block
	err    error

	// held are the blocks received and not used up. The next record is held[0].Records[at].
	held  []*block
	at    int
	taken int64
}

func (s *Source) startFile(path string, lane Lane) *file {
	f := &file{source: s, path: path, name: path, lane: s.next, started: make(chan struct{}), blocks: make(chan *block, readAheadBlocks)}
	f.interleaved = s.options.Interleaved && lane.Mates == ""
	if path == "-" {
		f.name = "standard input"
	}
	go func() {
		markStarted := sync.OnceFunc(func() { close(f.started) })
		f.err = cleanup.Catch(func() error { return f.produce(lane, markStarted) })
		select {
		case <-f.started:
		default:
			if !errors.Is(f.err, io.EOF) {
				f.startErr = f.err
			}
			markStarted()
		}
		close(f.blocks)
	}()
	return f
}

func (f *file) awaitStart() error {
	<-f.started
	return f.startErr
}

// produce returns io.EOF once the whole file is read.
func (f *file) produce(lane Lane, markStarted func()) error {
	in, err := input.Open(f.path)
	if err != nil {
		return err
	}
	j, err := f.newJoiner(in, lane)
	if err != nil {
		return errors.Join(err, in.Close())
	}
	pool := f.source.options.Cores
	threads := cap(pool)
	if in.Size() < 0 {
		pool = nil
	}
	if threads < minCoresToShare {
		defer in.Close()
	} else {
		stop := make(chan struct{})
		defer close(stop)
		j.ahead = make(chan *piece, max(2, threads/coresPerPiece/f.source.width))
		go func(pool cores.Pool) {
			defer in.Close()
			j.runAhead(pool, stop)
		}(pool)
		pool = nil // joining waits for the others
	}
	if f.header != nil && f.header.isSorted {
		markStarted()
		return f.collate(func() (b *block, err error) {
			err = pool.Use(j.stage(), func() (err error) {
				b, err = j.nextBlock()
				return err
			})
			return b, err
		}, in.Size())
	}
	for {
		var b, due *block
		err := pool.Use(j.stage(), func() (err error) {
			if b, err = j.nextBlock(); err == nil && j.hasBlockDue() {
				due, err = j.nextBlock()
			}
			return err
		})
		if err != nil {
			return err
		}
		markStarted()
		if err := f.send(b, due); err != nil {
			return err
		}
	}
}

// send hands over the blocks that are not nil.
func (f *file) send(blocks ...*block) error {
	for _, b := range blocks {
		if b == nil {
			continue
		}
		select {
		case f.blocks <- b:
		case <-f.source.ctx.Done():
			return f.source.ctx.Err()
		}
	}
	return nil
}

var cramStart = regexp.MustCompile(`^CRAM[\x01-\x04]`)

func (f *file) newJoiner(in *input.File, lane Lane) (*joiner, error) {
	if cramStart.Match(in.Peek(len("CRAM") + 1)) {
		return nil, fmt.Errorf("%s is CRAM; feed it in with: samtools view -u -T ITS_REF.fa %s | wavelign map REF -", f.name, shell.Quote(f.path))
	}
	j := &joiner{cutter: &cutter{file: f, in: in}}
	if !isBAM(in) {
		text := &textFormat{file: f}
		j.format = text
		if len(in.Peek(1)) > 0 {
			text.marker = in.Peek(1)[0]
		}
		if text.marker != '@' && text.marker != '>' {
			j.readInOrder(&piece{block: f.source.seams.get()}, nil)
		}
		return j, nil
	}
	if lane.Mates != "" {
		return nil, fmt.Errorf("%s: a BAM file holds both mates of a pair; give it alone or beside other BAM files, or list it in a table for --lanes", f.name)
	}
	reader, err := newBAMReader(in, f.name, lane)
	if err != nil {
		return nil, err
	}
	if ids := f.source.groupIDs[f.lane]; f.lane > 0 && len(ids) == len(reader.header.groupIDs) {
		reader.header.groupIDs = ids
	}
	f.header, j.format = reader.header, &bamFormat{*reader}
	return j, nil
}

func (f *file) outline(b *block) { b.outline(f.header != nil, f.interleaved) }

// peek returns the record that is skip records after the next one.
func (f *file) peek(skip int) (*fastq.Record, error) {
	at := f.at + skip
	for i := 0; ; i++ {
		if i == len(f.held) {
			if err := f.receive(); err != nil {
				return nil, err
			}
		}
		records := f.held[i].Records
		if at < len(records) {
			return &records[at], nil
		}
		at -= len(records)
	}
}

func (f *file) receive() error {
	select {
	case b, open := <-f.blocks:
		if !open {
			return f.err
		}
		f.held = append(f.held, b)
		return nil
	case <-f.source.ctx.Done():
		return f.source.ctx.Err()
	}
}

// upcoming returns the outlines of the records that are left in the next block.
func (f *file) upcoming() ([]outline, error) {
	if len(f.held) == 0 {
		if err := f.receive(); err != nil {
			return nil, err
		}
	}
	return f.held[0].outlines[f.at:], nil
}

// upcomingGroup returns the read group of the next block. It leaves an error to be met by upcoming.
func (f *file) upcomingGroup() string {
	if _, err := f.upcoming(); err != nil {
		return ""
	}
	return f.held[0].group
}

// lend adds the next n records, which upcoming has listed, to a batch's loans.
func (f *file) lend(loans []loan, n int) []loan {
	b := f.held[0]
	b.users.Add(1)
	loans = append(loans, loan{b, f.at, f.at + n})
	f.taken += int64(n)
	f.at += n
	if f.at == len(b.outlines) {
		f.held, f.at = append(f.held[:0], f.held[1:]...), 0
		b.release()
	}
	return loans
}

// record is a read as its file has it.
type record struct {
	*fastq.Record
	file  *file
	block *block
	at    int
}

func (r record) line() int64 { return r.block.linesBefore + r.Line }

func (r record) errorf(format string, args ...any) error {
	unit := "line"
	if r.file.header != nil {
		unit = "record"
	}
	return fmt.Errorf("%s: %s %d: %s", r.file.name, unit, r.line(), fmt.Sprintf(format, args...))
}
