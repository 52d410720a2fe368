package wavelet

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/huffman"
	"github.com/wavelign/wavelign/index/internal/hybrid"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

const (
	// pieceLength is how many symbols go down a tree together: more spread the cost of visiting
	// a node, fewer stay in the first-level cache.
	pieceLength = 8192
	// taskLength symbols are a thread's task, and after every roundLength the source may free them.
	taskLength  = 1 << 17
	roundLength = 1 << 23
)

// Source is a sequence to encode. Its methods but Discard are safe for concurrent use.
type Source interface {
	// Counts returns how often each symbol occurs before position i.
	Counts(i fm.Row) [256]int64
	// Read fills dst with the symbols from position i on.
	Read(dst []fm.Symbol, i fm.Row)
	// Discard says that nothing before position i will be asked for again.
	Discard(i fm.Row)
}

// Encode writes the first length symbols of source, at least one, in blocks that begin at starts,
// the first at 0. It tells progress how many are done.
func Encode(source Source, length int64, starts []int64, threads int, progress func(done int64)) (*Sequence, error) {
	totals := source.Counts(fm.Row(length))
	s := &Sequence{alphabet: newAlphabet(&totals)}
	s.storeBlocks(starts, source.Counts)
	if err := s.plantAll(int64(len(starts)), Hybrid); err != nil {
		return nil, err
	}

	var arena mem.Arena
	defer arena.Free()
	words := mem.Take[uint64](&arena, s.end.at/64+2)
	if err := arena.Err(); err != nil {
		return nil, err
	}
	dealers := make([]*dealer, max(1, min(threads, roundLength/taskLength)))
	for done := int64(0); done < length; {
		end := min(done+roundLength, length)
		parallel.For(len(dealers), int((end-done-1)/taskLength+1), func(worker, task int) {
			if dealers[worker] == nil {
				dealers[worker] = &dealer{Sequence: s, source: source, words: words}
			}
			from := done + int64(task)*taskLength
			dealers[worker].write(from, min(from+taskLength, end))
		})
		done = end
		source.Discard(fm.Row(done))
		progress(done)
	}
	s.bits.hybrid = hybrid.Compress(words, s.end.at)
	return s, nil
}

func (s *Sequence) storeBlocks(starts []int64, counts func(i fm.Row) [256]int64) {
	s.stored = packed.New(int64(len(starts))*s.countBits, 1)
	marks := eliasfano.NewBuilder(s.startsShape(int64(len(starts))))
	for number, start := range starts {
		marks.Add(start)
		before := counts(fm.Row(start))
		s.storeCounts(int64(number), &before)
	}
	s.starts = marks.Finish()
}

// EncodeBytes returns the most memory that Encode takes, its result included, for so many symbols
// of so many kinds whose trees have so many bits. Until it has discarded its source, it takes no
// more than reading, beside a share of what it has discarded.
func EncodeBytes(length, treeBits int64, kinds int) (most, reading int64) {
	// Each node of a block is written from a page of its own.
	round := roundLength*int64(bits.Len(uint(kinds)))/8 + int64(kinds)*mem.HugePageSize
	return tableBytes(length) + treeBits/8 + hybrid.MostBytes(treeBits), tableBytes(length) + min(treeBits/8, round)
}

// A dealer writes the plain bits of the trees for one thread.
type dealer struct {
	*Sequence
	source Source
	words  []uint64

	// The rest describes the block in hand. next[i] is where its i-th node goes on.
	root   ref
	next   [256]int64
	pathOf [256]huffman.Code
	// pieces[d] holds the symbols that went right at depth d-1; those that go left stay where they are.
	pieces [huffman.MaxLength + 1][pieceLength]byte
}

// write sets the bits of the symbols [from, to).
func (d *dealer) write(from, to int64) {
	for from < to {
		number := d.blockOf(from)
		end := min(to, d.blocks[number].end)
		d.root = d.blocks[number].root
		if d.root >= 0 {
			d.enter(number, from)
			for ; from < end; from += pieceLength {
				piece := d.pieces[0][:min(pieceLength, end-from)]
				d.source.Read(piece, fm.Row(from))
				d.descend(d.root, piece, 0)
			}
		}
		from = end
	}
}

// enter takes up a block at position from.
func (d *dealer) enter(number int, from int64) {
	for i, n := range d.nodes[d.root:min(len(d.nodes), int(d.root)+len(d.symbolOf))] {
		d.next[i] = n.start
	}
	counts := d.source.Counts(fm.Row(from))
	for letter, symbol := range d.symbolOf {
		l := d.leaf(number, uint8(letter))
		d.pathOf[symbol] = l.path()
		for at, path := d.root, l.path(); path > 1; at, path = d.nodes[at].child[path&1], path>>1 {
			d.next[at-d.root] += counts[symbol] - l.before()
		}
	}
}

// descend appends the bits of piece to a node and to those below it.
func (d *dealer) descend(at ref, piece []byte, depth uint) {
	if at < 0 || len(piece) == 0 {
		return
	}
	next, right := &d.next[at-d.root], &d.pieces[depth+1]
	rights, done := 0, 0
	for group := range slices.Chunk(piece, 64) {
		word := part(group, piece[done-rights:], right[rights:], &d.pathOf, depth)
		rights, done = rights+bits.OnesCount64(word), done+len(group)
		// Another thread may be writing the other end of either word.
		atomic.OrUint64(&d.words[*next/64], word<<(*next&63))
		atomic.OrUint64(&d.words[*next/64+1], word>>(64-*next&63))
		*next += int64(len(group))
	}
	d.descend(d.nodes[at].child[1], right[:rights], depth+1)
	d.descend(d.nodes[at].child[0], piece[:len(piece)-rights], depth+1)
}

// part deals up to 64 symbols to left and right by the bit of their paths at depth, and returns those bits.
func part(group, left, right []byte, pathOf *[256]huffman.Code, depth uint) (word uint64) {
	rights := 0
	for i, symbol := range group {
		bit := uint64(pathOf[symbol]) >> (depth & 15) & 1
		word = word>>1 | bit<<63
		left[i-rights], right[rights] = symbol, symbol
		rights += int(bit)
	}
	return word >> (64 - len(group))
}
