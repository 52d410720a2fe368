package align

import (
	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq"
)

// highestPhred is the highest quality that SAM has a letter for.
const highestPhred = '~' - '!'

// NewRead returns a biogo sequence as a read, which shares no memory with it. Letters are put in
// upper case, and U becomes T. The read has qualities if the sequence holds them, as a linear.QSeq does.
func NewRead(sequence seq.Sequence, role Role) Read {
	read := Read{Name: []byte(sequence.Name()), Seq: make([]byte, 0, sequence.Len()), Role: role}
	_, hasQualities := sequence.Slice().(alphabet.QLetters)
	for i := sequence.Start(); i < sequence.End(); i++ {
		at := sequence.At(i)
		letter := byte(at.L)
		if 'a' <= letter && letter <= 'z' {
			letter -= 'a' - 'A'
		}
		if letter == 'U' {
			letter = 'T'
		}
		read.Seq = append(read.Seq, letter)
		if hasQualities {
			read.Qual = append(read.Qual, '!'+byte(min(at.Q, highestPhred)))
		}
	}
	return read
}
