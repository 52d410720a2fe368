package fastq

import "errors"

// recordStart is a place at which a record's first line begins.
type recordStart struct {
	// unread counts the bytes from there on, and records and lines what came before.
	unread, records int
	lines           int64
}

var errMoreText = errors.New("the text goes on elsewhere")

// Split lets goroutines parse stretches of one file side by side. It replaces the records of b with
// those that text begins with, as a Reader would give them, and returns their size in bytes and lines.
//
// text starts with a record's @ or >, and so does text[size:]: Split leaves the last record, which
// may go on beyond text, and any that has a fault, which only a Reader can put in words. The records
// may point into text, and their lines count from its start.
func (b *Block) Split(text []byte) (size int, lines int64) {
	b.Records, b.copies = b.Records[:0], b.copies[:0]
	if len(text) == 0 || text[0] != '@' && text[0] != '>' {
		return 0, 0
	}
	r := Reader{block: b, unread: text, sourceErr: errMoreText, marker: text[0], longestRead: longestRead}
	for err := error(nil); err == nil; err = r.readRecord() {
		if r.marker == '@' && len(r.unread) > 0 {
			// The last byte is kept back, to show that another record follows.
			r.unread = r.unread[:len(r.unread)-1]
			r.splitInPlace()
			r.unread = r.unread[:len(r.unread)+1]
		}
	}
	b.Records = b.Records[:r.lastStart.records]
	if len(b.Records) == 0 {
		return 0, 0
	}
	return len(text) - r.lastStart.unread, r.lastStart.lines
}
