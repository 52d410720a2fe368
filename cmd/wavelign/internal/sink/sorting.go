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

var le = binary.LittleEndian

// unsorted describes the records of a chunk that is to be sorted.
type unsorted struct {
	records    []sorter.Item
	fragments  int
	signatures markdup.Batch
	// first holds the numbers of its first record and fragment, once the chunk is placed.
	first counts
}

type counts struct{ records, fragments uint64 }

func (u *unsorted) reset() {
	u.records, u.fragments = u.records[:0], 0
	u.signatures.Reset()
}

// sorting holds a run's records until all have arrived.
type sorting struct {
	// origins holds each contig's first position on one line through all of them, then the line's end.
	origins []int64
	records *sorter.Sorter
	// placed has an entry for each series.
	placed []counts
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
		s.layout = markdup.NewLayout(header, config.Duplicates, config.Circular)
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
	u := &chunk.unsorted
	if r.Flags&(hts.Read2|hts.Secondary|hts.Supplementary) == 0 {
		u.fragments++
	}
	if s.layout != nil {
		var comment []byte
		if len(chunk.Comments) > 0 {
			comment = chunk.Comments[u.fragments-1]
		}
		u.signatures.Add(s.layout, r, u.fragments-1, comment)
	}
	if !isAdded {
		return
	}
	key, trailer := uint64(s.origins[len(s.origins)-1])<<1, uint64(u.fragments-1)<<1
	if r.Ref >= 0 {
		key = uint64(s.origins[r.Ref]+r.Pos) << 1
	}
	if r.Flags&hts.Reverse != 0 {
		key++
	}
	if r.Flags&(hts.Secondary|hts.Supplementary) == 0 {
		trailer++
	}
	chunk.data = le.AppendUint64(chunk.data, trailer)
	u.records = append(u.records, sorter.Item{Key: key, End: len(chunk.data)})
}

// place numbers a chunk's records and fragments in the order of the input.
func (s *sorting) place(chunk *Chunk) error {
	for len(s.placed) <= chunk.Series {
		s.placed = append(s.placed, counts{})
	}
	u, placed, series := &chunk.unsorted, &s.placed[chunk.Series], uint64(chunk.Series)<<markdup.SeriesShift
	u.first = counts{series + placed.records, series + placed.fragments}
	*placed = counts{placed.records + uint64(len(u.records)), placed.fragments + uint64(u.fragments)}
	if s.finder == nil {
		return nil
	}
	return s.finder.Count(&u.signatures)
}

func (s *sorting) store(chunk *Chunk) error {
	u := &chunk.unsorted
	for _, record := range u.records {
		trailer := chunk.data[record.End-trailerSize:]
		le.PutUint64(trailer, le.Uint64(trailer)+u.first.fragments<<1)
	}
	if err := s.records.Add(u.records, chunk.data, u.first.records); err != nil || s.finder == nil {
		return err
	}
	return s.finder.Add(&u.signatures, u.first.fragments)
}

// findDuplicates returns nil unless duplicates are marked.
func (s *sorting) findDuplicates() (*markdup.Verdicts, error) {
	if s.finder == nil {
		return nil, nil
	}
	defer s.finder.Close()
	fragments := make([]uint64, len(s.placed))
	for i, placed := range s.placed {
		fragments[i] = placed.fragments
	}
	return s.finder.Find(fragments)
}
