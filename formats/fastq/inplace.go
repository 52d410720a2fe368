package fastq

import (
	"bytes"

	"github.com/wavelign/wavelign/formats/internal/span"
)

var (
	nameBytes    = span.Between('!', '~').Without("@")
	commentBytes = span.Between(' ', '~').With("\t")
	baseBytes    = span.Of(bases)
	qualityBytes = span.Between('!', '~')
)

const bases = "ACGTMRWSYKVHDBN"

// splitInPlace takes records for as long as they are whole, four lines long and need no change.
func (r *Reader) splitInPlace() {
	text, records := r.unread, r.block.Records
	for {
		var record Record
		size := record.split(text)
		if size == 0 || size > MaxHeaderBytes {
			break
		}
		record.Line = r.line + 1
		records = append(records, record)
		text = text[size:]
		r.line += 4
		r.fillers = 0
	}
	r.inPlace += len(r.unread) - len(text)
	r.unread, r.block.Records = text, records
}

// split returns the size of the ordinary record that text begins with, or 0 if there is none.
func (record *Record) split(text []byte) int {
	if len(text) == 0 || text[0] != '@' {
		return 0
	}
	end := 1 + nameBytes.Prefix(text[1:])
	if end == 1 || end == len(text) {
		return 0
	}
	record.Name = text[1:end:end]
	if text[end] == ' ' || text[end] == '\t' {
		start := end + 1
		end = start + commentBytes.Prefix(text[start:])
		if end == len(text) || text[start] <= ' ' || text[end-1] <= ' ' {
			return 0
		}
		record.Comment = text[start:end:end]
	}
	if text[end] != '\n' {
		return 0
	}
	title, start := text[1:end], end+1

	end = start + baseBytes.Prefix(text[start:])
	if end+2 >= len(text) || text[end] != '\n' || text[end+1] != '+' {
		return 0
	}
	record.Seq = text[start:end:end]
	start = end + 2
	if text[start] != '\n' && bytes.HasPrefix(text[start:], title) {
		start += len(title)
	}
	if start == len(text) || text[start] != '\n' {
		return 0
	}
	start++

	// The record's length already says where the next begins, so the processor can run ahead of this check.
	end = start + len(record.Seq)
	if end >= len(text) || text[end] != '\n' || qualityBytes.Prefix(text[start:]) != end-start {
		return 0
	}
	record.Qual = text[start:end:end]
	return end + 1
}
