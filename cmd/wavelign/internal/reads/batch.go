package reads

import (
	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/sam"
)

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

// maxNameBytes is SAM's limit.
const maxNameBytes = 254

// Batch is a run of reads from one lane. The zero Batch is ready for Source.Next.
type Batch struct {
	Reads []align.Read
	// Group is the ID of the reads' read group. If it is empty, they keep what their fields say.
	Group string

	blocks                         []*block
	fragments, bases, commentBytes int
	// keepAux puts each record's Comment in its read's Aux, and auxIsText says that it is yet to be encoded.
	keepAux, auxIsText bool
	aux                []byte
}

func (b *Batch) full() bool {
	return b.fragments >= batchFragments || b.bases >= batchBases || b.commentBytes >= batchCommentBytes
}

func (b *Batch) add(name []byte, record *fastq.Record, role align.Role) {
	b.Reads = append(b.Reads, align.Read{})
	read := &b.Reads[len(b.Reads)-1]
	read.Name, read.Seq, read.Qual, read.Role = name, record.Seq, record.Qual, role
	if b.keepAux {
		read.Aux = record.Comment
	}
	b.bases += len(record.Seq)
	b.commentBytes += len(record.Comment)
}

// Finish does the part of reading that need not be done in turn. Call it before using Reads.
func (b *Batch) Finish() {
	if !b.auxIsText {
		return
	}
	b.aux, b.auxIsText = b.aux[:0], false
	for i := range b.Reads {
		start := len(b.aux)
		b.aux = sam.AppendComment(b.aux, b.Reads[i].Aux)
		b.Reads[i].Aux = b.aux[start:len(b.aux):len(b.aux)]
	}
}

// Release empties the batch and frees the memory that its reads pointed to.
func (b *Batch) Release() {
	for _, block := range b.blocks {
		block.release()
	}
	*b = Batch{Reads: b.Reads[:0], blocks: b.blocks[:0], aux: b.aux}
}
