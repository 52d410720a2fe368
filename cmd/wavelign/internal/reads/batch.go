package reads

import "github.com/wavelign/wavelign/align"

// A batch ends at the first of these limits. The insert-size model comes from the batch, so
// changing one changes alignments.
const (
	// batchFragments counts pairs and single reads. It trades memory and balance for a steady model.
	batchFragments = 4096
	// batchBases keeps batches of long reads as quick as the others.
	batchBases = 2_000_000
	// batchCommentBytes bounds memory when comments or tags far outweigh the bases.
	batchCommentBytes = 32 << 20
)

// Batch is a run of reads from one lane. The zero Batch is ready for Source.Next.
type Batch struct {
	// Reads is set by Finish.
	Reads []align.Read
	// Comments has the comment of each fragment, if the Options ask for that and the file is not BAM.
	Comments [][]byte
	// Group is the ID of the reads' read group. If it is empty, they keep what their fields say.
	Group string
	// Series numbers the lanes if their batches take turns, and is 0 otherwise. In the order of the
	// input, all of one series comes before the next.
	Series int

	size
	lane    *laneReader
	isFirst bool
	// loans holds the records from the file of reads, and those from the file of mates.
	loans [2][]loan
	// isPair has an entry for each fragment of a lane with one file.
	isPair []bool
	// err follows the last read.
	err error
	// aux and names hold what Reads cannot point to in the blocks.
	aux, names []byte
}

// loan is the records of a block from one index up to another.
type loan struct {
	block    *block
	from, to int
}

type size struct {
	fragments, bases, commentBytes int
	// mostFragments is the limit on fragments.
	mostFragments int
}

func (s *size) full() bool {
	return s.fragments >= s.mostFragments || s.bases >= batchBases || s.commentBytes >= batchCommentBytes
}

func (s *size) add(record outline) {
	s.bases += int(record.bases)
	s.commentBytes += int(record.commentBytes)
}

func (b *Batch) startFragment(first outline) {
	b.fragments++
	b.isPair = append(b.isPair, first.mateFollows)
	b.add(first)
}

// Release empties the batch and frees the memory that its reads pointed to.
func (b *Batch) Release() {
	for _, loans := range b.loans {
		for _, loan := range loans {
			loan.block.release()
		}
	}
	*b = Batch{
		Reads: b.Reads[:0], Comments: b.Comments[:0], loans: [2][]loan{b.loans[0][:0], b.loans[1][:0]},
		isPair: b.isPair[:0], aux: b.aux, names: b.names[:0],
	}
}
