package index

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"unicode"

	"github.com/wavelign/wavelign/formats/fasta"
	"github.com/wavelign/wavelign/formats/input"
)

const (
	// longestSAMContig is the most that the LN of a SAM or BAM header can hold.
	longestSAMContig = math.MaxInt32
	// mostEmptyWarnings keeps a file of many empty records from flooding the log.
	mostEmptyWarnings = 10
	// textContigName names the one contig of the Text alphabet.
	textContigName = "text"
)

// referenceReader turns a file into the text to index and all that is needed to give it back.
type referenceReader struct {
	BuildOptions
	name    string
	text    *textWriter
	digests *digester
	contigs []Contig
	report  func()
	// nameDoubts holds the warnings about names that were given, so that each comes once.
	nameDoubts map[string]bool
	// place is what a header's Line counts, and placeOf has that number for each name so far.
	place   string
	placeOf map[string]int64
	empty   int
}

// readFile reads the file that the reader is named after.
func (r *referenceReader) readFile() error {
	if r.Alphabet == Text {
		return r.readBytes(r.name)
	}
	return r.readFASTA(r.name)
}

// readReference writes what read finds to text, and returns an index that lacks only its layout.
func readReference(name string, read func(*referenceReader) error, text *textWriter, options BuildOptions) (*Index, error) {
	r := &referenceReader{
		BuildOptions: options, name: name, place: "line", text: text, digests: newDigester(),
		nameDoubts: map[string]bool{}, placeOf: map[string]int64{},
	}
	err := read(r)
	sums := r.digests.finish()
	if err != nil {
		return nil, err
	}
	if r.empty > mostEmptyWarnings {
		r.Warn(fmt.Sprintf("%s: %d empty contigs are left out in all", r.name, r.empty))
	}
	if len(r.contigs) == 0 {
		return nil, fmt.Errorf("%s: there is nothing to index, as the file holds no sequence; check that it is the right one and complete", r.name)
	}
	for i := range r.contigs {
		r.contigs[i].MD5 = sums[i]
	}
	return &Index{
		alphabet: options.Alphabet,
		contigs:  r.contigs, segments: newSegmentMap(text.segments),
		lowerCase: newSpans(text.lowerCase.data), uracil: newSpans(text.uracil.data),
	}, nil
}

// readBytes takes a file as it is: a compressed one is not unpacked.
func (r *referenceReader) readBytes(path string) error {
	source, size := os.Stdin, int64(0)
	if path != "-" {
		var err error
		if source, err = os.Open(path); err != nil {
			return err
		}
		defer func() { _ = source.Close() }()
	}
	if info, err := source.Stat(); err == nil {
		size = info.Size()
	}
	r.text.expect(size)
	r.report = func() { r.Progress("reading the text", r.text.census.Length, size) }
	return r.readContig(source, Contig{Name: textContigName})
}

func (r *referenceReader) readFASTA(path string) error {
	source, err := input.Open(path)
	if err != nil {
		return err
	}
	defer source.Close()
	r.name = source.Name()
	r.text.expect(source.Size())
	r.report = func() { r.Progress("reading the reference", source.Consumed(), max(source.Size(), 0)) }
	letters := fasta.DNA
	if r.Alphabet == Protein {
		letters = fasta.Protein
	}
	records := fasta.NewReader(source, r.name, letters)
	for {
		header, err := records.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := r.addContig(header, records); err != nil {
			return err
		}
	}
}

// addContig reads and checks a named contig, or warns that it is empty.
func (r *referenceReader) addContig(header fasta.Header, letters io.Reader) error {
	before := len(r.contigs)
	if err := r.readContig(letters, Contig{Name: header.Name, Description: header.Description}); err != nil {
		return err
	}
	if len(r.contigs) > before {
		if err := r.checkContig(header); err != nil {
			return fmt.Errorf("%s: %s %d: %w", r.name, r.place, header.Line, err)
		}
	} else if r.empty++; r.empty <= mostEmptyWarnings {
		r.Warn(fmt.Sprintf("%s: %s %d: contig %q is empty and is left out", r.name, r.place, header.Line, header.Name))
	}
	return nil
}

// readContig adds a contig with the letters of source, unless there are none.
func (r *referenceReader) readContig(source io.Reader, contig Contig) error {
	for {
		room := r.digests.room()
		n, err := source.Read(room)
		r.text.write(room[:n])
		contig.Length += int64(n)
		if r.digests.add(n) {
			r.report()
		}
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	if contig.Length > 0 {
		r.text.endContig()
		r.digests.endContig()
		r.contigs = append(r.contigs, contig)
	}
	return nil
}

// checkContig checks the contig that was just added.
func (r *referenceReader) checkContig(header fasta.Header) error {
	if place, seen := r.placeOf[header.Name]; seen {
		return fmt.Errorf("the contig name %q was already used on %s %d; give each contig its own (a name ends at the first white space)", header.Name, r.place, place)
	}
	r.placeOf[header.Name] = header.Line
	if r.Alphabet != DNA {
		return nil
	}
	if length := r.contigs[len(r.contigs)-1].Length; length > longestSAMContig {
		r.Warn(fmt.Sprintf("%s: contig %q has %d bases, and SAM and BAM hold at most %d; map to PAF, or split the contig",
			r.name, header.Name, length, longestSAMContig))
	}
	if strings.ContainsFunc(header.Name, unicode.IsControl) {
		return fmt.Errorf("the contig name %q holds a control character; rename the contig", header.Name)
	}
	if doubt := doubtAboutName(header.Name); doubt != "" && !r.nameDoubts[doubt] {
		r.nameDoubts[doubt] = true
		r.Warn(fmt.Sprintf("%s: %s %d: contig names such as %q %s", r.name, r.place, header.Line, header.Name, doubt))
	}
	return nil
}

// doubtAboutName says what follows if a name breaks the rule in section 1.2.1 of the SAM specification.
func doubtAboutName(name string) string {
	switch {
	case name[0] == '*' || name[0] == '=' || strings.ContainsFunc(name, func(c rune) bool { return c > '~' }):
		return "cannot be written to SAM or BAM, which need ASCII and no leading * or =; map to PAF, or rename them"
	case strings.Contains(name, ","):
		return "hold a comma, which samtools takes, but Picard and GATK refuse and readers of SA and XA tags may misread"
	case strings.ContainsAny(name, "\\\"`'()[]{}<>"):
		return "hold brackets, quotes or a backslash, which samtools takes but Picard and GATK refuse"
	}
	return ""
}
