package reads

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/shell"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/input"
)

// readAheadBlocks trades memory for keeping workers fed. It also lets one program write two pipes
// of mates in step when the reads in one are many times as long as those in the other.
const readAheadBlocks = 12

// One goroutine decompresses for about coresPerDecompressor that map. Beyond maxDecompressors,
// parsing is the limit.
const coresPerDecompressor, maxDecompressors = 4, 8

// block is a run of one file's records. For BAM, a record's Comment holds its optional fields and
// its Line its number in the file.
type block struct {
	fastq.Block
	// flags and storage are used for BAM only.
	flags   []bamFlags
	storage []byte

	users atomic.Int32
	pool  *blockPool
}

type blockPool struct {
	mutex sync.Mutex
	free  []*block
}

// get returns a block with one user.
func (p *blockPool) get() *block {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	b := &block{pool: p}
	if last := len(p.free) - 1; last >= 0 {
		b, p.free = p.free[last], p.free[:last]
	}
	b.users.Store(1)
	return b
}

func (b *block) release() {
	if b.users.Add(-1) == 0 {
		b.pool.mutex.Lock()
		defer b.pool.mutex.Unlock()
		b.pool.free = append(b.pool.free, b)
	}
}

// file is one input: a goroutine that produces its blocks, and the consumer's place in them.
type file struct {
	source     *Source
	path, name string
	consumed   atomic.Int64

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
	// lent is the block that the batch being filled last took a share in.
	lent *block
}

func (s *Source) startFile(path string, lane Lane) *file {
	f := &file{source: s, path: path, name: path, started: make(chan struct{}), blocks: make(chan *block, readAheadBlocks)}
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
	defer in.Close()
	pool := f.source.options.Cores
	in.SetThreads(min(cap(pool)/coresPerDecompressor, maxDecompressors))
	read, err := f.blockReader(in, lane)
	if err != nil {
		return err
	}
	if in.Size() < 0 {
		pool = nil
	}
	for {
		b := f.source.blocks.get()
		if err := pool.Use(func() error { return read(b) }); err != nil {
			b.release()
			return err
		}
		markStarted()
		f.consumed.Store(in.Consumed())
		select {
		case f.blocks <- b:
		case <-f.source.ctx.Done():
			return f.source.ctx.Err()
		}
	}
}

var cramStart = regexp.MustCompile(`^CRAM[\x01-\x04]`)

func (f *file) blockReader(in *input.File, lane Lane) (func(*block) error, error) {
	if cramStart.Match(in.Peek(len("CRAM") + 1)) {
		return nil, fmt.Errorf("%s is CRAM; feed it in with: samtools collate -Ou --reference ITS_REF.fa %s | wavelign map REF -", f.name, shell.Quote(f.path))
	}
	if !isBAM(in) {
		return newTextReader(f, in).readBlock, nil
	}
	if lane.Mates != "" {
		return nil, fmt.Errorf("%s: a BAM file holds both mates of a pair; give it as the only file of reads", f.name)
	}
	reader, err := newBAMReader(in, f.name, lane)
	if err != nil {
		return nil, err
	}
	f.header = reader.header
	return reader.readBlock, nil
}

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

// take moves the next record, which has been peeked at, to batch, less suffix bytes of its name.
func (f *file) take(batch *Batch, role align.Role, suffix int) error {
	b := f.held[0]
	record := &b.Records[f.at]
	if suffix == 0 && f.source.options.AsBWA && endsInMateNumber(record.Name) {
		suffix = suffixBytes
	}
	name := record.Name[:len(record.Name)-suffix]
	if len(name) > maxNameBytes {
		return f.errorf(record, "the read name has %d bytes and SAM holds %d; shorten the names", len(name), maxNameBytes)
	}
	if f.lent != b {
		f.lent = b
		b.users.Add(1)
		batch.blocks = append(batch.blocks, b)
	}
	batch.add(name, record, role)
	if f.header != nil {
		batch.Reads[len(batch.Reads)-1].FailedQC = b.flags[f.at].failedQC
	}
	f.taken++
	if f.at++; f.at == len(b.Records) {
		f.held, f.at = append(f.held[:0], f.held[1:]...), 0
		b.release()
	}
	return nil
}

func (f *file) errorf(record *fastq.Record, format string, args ...any) error {
	unit := "line"
	if f.header != nil {
		unit = "record"
	}
	return fmt.Errorf("%s: %s %d: %s", f.name, unit, record.Line, fmt.Sprintf(format, args...))
}
