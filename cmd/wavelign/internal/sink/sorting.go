package sink

import (
	"encoding/binary"
	"sync/atomic"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// These divide the memory. Signatures take about a fifth of what a short read's record does.
	signatureShare = 6
	// reserveShare is left for the rest of the run: batches of reads, blocks being compressed, the
	// index and the set of duplicates.
	reserveShare = 6

	// trailerSize is the room after each record in the sorter for its fragment's number, doubled,
	// plus 1 if the record is primary.
	trailerSize = 8
)

// unsorted describes one record of a chunk.
type unsorted struct {
	key uint64
	// end is where the record stops in the chunk's records.
	end int
	// fragment counts from 0 in the chunk.
	fragment  int
	isPrimary bool
}

// sorting holds a run's records until all have arrived.
type sorting struct {
	// origins holds each contig's first position on one line through all of them, then the line's end.
	origins   []int64
	records   *sorter.Sorter
	fragments uint64
	// layout and finder are nil unless duplicates are marked.
	layout *markdup.Layout
	finder *markdup.Finder
}

func newSorting(config *Config, header *sam.Header, stop *atomic.Bool) (*sorting, error) {
	s := &sorting{origins: make([]int64, len(header.References)+1)}
	for i, ref := range header.References {
		s.origins[i+1] = s.origins[i] + ref.Length
	}
	memory := config.memory()
	memory -= memory / reserveShare
	options := sorter.Options{TempDir: config.TempDir, Threads: config.Threads, Stop: stop}
	var err error
	if config.MarkDuplicates {
		options.Memory = memory / signatureShare
		s.layout = markdup.NewLayout(header, config.Duplicates)
		if s.finder, err = markdup.NewFinder(config.Duplicates, options); err != nil {
			return nil, err
		}
	}
	options.Memory = memory - options.Memory
	if s.records, err = sorter.New(options); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *sorting) close() {
	if s.records != nil {
		s.records.Close()
	}
	if s.finder != nil {
		s.finder.Close()
	}
}

// note takes each record of a chunk in turn, once it has been added to the chunk or left out. The
// key gives the order of samtools sort: by place, then strand, with unplaced reads last.
func (s *sorting) note(chunk *Chunk, r *sam.Record, isAdded bool) {
	if r.Flags&(hts.Read2|hts.Secondary|hts.Supplementary) == 0 {
		chunk.fragments++
	}
	if s.layout != nil {
		chunk.signatures.Add(s.layout, r, chunk.fragments-1)
	}
	if !isAdded {
		return
	}
	record := unsorted{key: uint64(s.origins[len(s.origins)-1]) << 1, end: len(chunk.records), fragment: chunk.fragments - 1, isPrimary: r.Flags&(hts.Secondary|hts.Supplementary) == 0}
	if r.Ref >= 0 {
		record.key = uint64(s.origins[r.Ref]+r.Pos) << 1
	}
	if r.Flags&hts.Reverse != 0 {
		record.key++
	}
	chunk.unsorted = append(chunk.unsorted, record)
}

func (s *sorting) add(chunk *Chunk) error {
	start, first := 0, s.fragments
	s.fragments += uint64(chunk.fragments)
	for _, record := range chunk.unsorted {
		item, err := s.records.Add(record.key, record.end-start+trailerSize)
		if err != nil {
			return err
		}
		trailer := (first + uint64(record.fragment)) << 1
		if record.isPrimary {
			trailer++
		}
		binary.LittleEndian.PutUint64(item[copy(item, chunk.records[start:record.end]):], trailer)
		start = record.end
	}
	if s.finder == nil {
		return nil
	}
	return s.finder.Add(&chunk.signatures, first)
}

// drain passes the records on in order, and returns the counts of duplicates. All records of a
// duplicate fragment are marked.
func (s *sorting) drain(out *sortedWriter) (marked Summary, err error) {
	var verdicts *markdup.Verdicts
	if s.finder != nil {
		if verdicts, err = s.finder.Find(s.fragments); err != nil {
			return marked, err
		}
		s.finder.Close()
		marked.Marking = verdicts.Counts
	}
	err = s.records.Drain(func(_ uint64, item []byte) error {
		size, verdict := len(item)-trailerSize, markdup.Original
		trailer := binary.LittleEndian.Uint64(item[size:])
		if verdicts != nil {
			verdict = verdicts.Of(trailer >> 1)
		}
		if verdict != markdup.Original {
			marked.Duplicates += int64(trailer & 1)
		}
		return out.add(item[:size], verdict)
	})
	return marked, err
}
