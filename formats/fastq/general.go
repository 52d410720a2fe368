package fastq

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/wavelign/wavelign/formats/internal/lines"
	"github.com/wavelign/wavelign/formats/internal/span"
)

var (
	lineBytes = span.Between(0, 0x7f).Without("\r\n")

	// baseOf gives the letter that each byte of a read stands for, or 0.
	baseOf = func() (table [256]byte) {
		for _, base := range []byte(bases) {
			table[base], table[base|0x20] = base, base
		}
		table['U'], table['u'], table['.'] = 'T', 'T', 'N'
		return table
	}()
)

const (
	adviceDamaged = "the file is damaged, so copy or make it again"
	adviceCut     = "the file is cut short, so copy or download it again"
)

// readRecord copies the next record, in whatever form it comes, to the block.
func (r *Reader) readRecord() error {
	title, err := r.readHeader()
	if err != nil {
		return err
	}
	record := Record{Line: r.line}
	record.Name, record.Comment = lines.SplitTitle(title)
	if n := nameBytes.Prefix(record.Name); n < len(record.Name) {
		return r.fault("the read name %s holds %s, which SAM does not allow; rename the read", lines.Excerpt(record.Name), lines.Show(record.Name[n]))
	} else if n == 0 {
		return r.fault("the read has no name; write one after the %c", r.marker)
	}
	if r.marker == '>' {
		record.Seq, err = r.readFastaBases()
	} else if record.Seq, err = r.readFastqBases(title); err == nil {
		record.Qual, err = r.readQualities(len(record.Seq))
	}
	if err == nil {
		r.block.Records = append(r.block.Records, record)
	}
	return err
}

// readHeader returns a copy of the next header line without its marker.
func (r *Reader) readHeader() ([]byte, error) {
	for {
		if len(r.unread) > 0 && r.unread[0] == r.marker {
			r.lastStart = recordStart{len(r.unread), len(r.block.Records), r.line}
		}
		line, err := r.readLine(MaxHeaderBytes)
		if err != nil {
			return nil, err
		}
		line = bytes.TrimPrefix(line, []byte(lines.ByteOrderMark))
		switch {
		case len(line) == 0 || line[0] == ';' && r.marker == 0:
			continue
		case r.marker == 0 && (line[0] == '@' || line[0] == '>'):
			r.marker = line[0]
		case r.marker == 0:
			return nil, r.fault("expected a read that starts with @ or >, found %s; name a FASTQ, FASTA or BAM file", lines.Excerpt(line))
		case line[0] != r.marker:
			return nil, r.fault("expected a read that starts with %c, found %s; %s", r.marker, lines.Excerpt(line), adviceDamaged)
		}
		if bytes.IndexByte(line, 0) >= 0 {
			return nil, r.fault("the header holds a zero byte; %s", adviceDamaged)
		}
		r.block.copies = append(r.block.copies, line[1:]...)
		return tail(r.block.copies, len(line)-1), nil
	}
}

func (r *Reader) readFastaBases() ([]byte, error) {
	length := 0
	for len(r.unread) > 0 || r.refill() {
		if r.unread[0] == '>' || r.unread[0] == lines.ByteOrderMark[0] {
			break
		}
		line, err := r.readLine(r.longestRead)
		if len(line) > 0 && line[0] == ';' {
			continue
		}
		if err == nil {
			length, err = r.addBases(line, length)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.unread) == 0 && !errors.Is(r.sourceErr, io.EOF) {
		return nil, r.sourceErr
	}
	return tail(r.block.copies, length), nil
}

// readFastqBases also reads the + line.
func (r *Reader) readFastqBases(title []byte) ([]byte, error) {
	for length := 0; ; {
		line, err := r.readLine(r.longestRead)
		switch {
		case errors.Is(err, io.EOF):
			return nil, r.fault("the last read ends before its + line; %s", adviceCut)
		case err != nil:
			return nil, err
		case len(line) > 0 && line[0] == '+':
			if !repeats(line[1:], title) {
				return nil, r.fault("the + line %s does not repeat the header %s; %s", lines.Excerpt(line), lines.Excerpt(title), adviceDamaged)
			}
			return tail(r.block.copies, length), nil
		}
		if length, err = r.addBases(line, length); err != nil {
			return nil, err
		}
	}
}

// repeats reports whether the text of a + line belongs to the read with this title. fastp and
// UMI-tools add a UMI to the name in the header, and leave the + line as it was.
func repeats(text, title []byte) bool {
	oldName, oldComment := lines.SplitTitle(text)
	if len(oldName) == 0 {
		return true
	}
	name, comment := lines.SplitTitle(title)
	added, ok := bytes.CutPrefix(name, oldName)
	return ok && (len(added) == 0 || len(added) > 1 && strings.IndexByte(umiSeparators, added[0]) >= 0) &&
		(len(oldComment) == 0 || bytes.Equal(oldComment, comment))
}

const umiSeparators = ":_+-#|"

// addBases adds a line to the length bases that end the block's copies.
func (r *Reader) addBases(line []byte, length int) (int, error) {
	if length+len(line) > r.longestRead {
		return 0, r.fault("the read is over the limit of %d bases; split it", r.longestRead)
	}
	start := len(r.block.copies)
	copies := append(r.block.copies, line...)
	clean := baseBytes.Prefix(line)
	end := start + clean
	for _, b := range line[clean:] {
		switch {
		case baseOf[b] != 0:
			copies[end] = baseOf[b]
			end++
		case r.marker == '>' && strings.IndexByte(lines.Blanks, b) >= 0:
		case r.marker == '@' && length > 0:
			return 0, r.fault("expected the + line or more bases, found %s; %s", lines.Excerpt(line), adviceDamaged)
		default:
			return 0, r.fault("%s is not a base; reads must be DNA or RNA in IUPAC letters, without gaps", lines.Show(b))
		}
	}
	r.block.copies = copies[:end]
	return length + end - start, nil
}

// readQualities reads lines until they hold want qualities, since such a line may begin like a header.
func (r *Reader) readQualities(want int) ([]byte, error) {
	for have := 0; have < want; {
		line, err := r.readLine(r.longestRead)
		if errors.Is(err, io.EOF) {
			return nil, r.fault("the last read has %d qualities for %d bases; %s", have, want, adviceCut)
		} else if err != nil {
			return nil, err
		}
		clean := qualityBytes.Prefix(line)
		if len(line) > 0 && line[0] == '@' && have > 0 && (clean < len(line) || have+len(line) > want) {
			r.line--
			return nil, r.fault("the read has %d qualities for %d bases; %s", have, want, adviceDamaged)
		}
		if clean < len(line) {
			return nil, r.fault("%s is not a quality; %s", lines.Show(line[clean]), adviceDamaged)
		}
		if have+len(line) > want {
			return nil, r.fault("the read has %d qualities for %d bases; %s", have+len(line), want, adviceDamaged)
		}
		r.block.copies = append(r.block.copies, line...)
		have += len(line)
	}
	return tail(r.block.copies, want), nil
}

// readLine returns the next line without its trailing white space. It lasts until the next refill.
func (r *Reader) readLine(limit int) ([]byte, error) {
	end := 0
	for end <= limit {
		end += lineBytes.Prefix(r.unread[end:])
		if end == len(r.unread) {
			if !r.refill() {
				break
			}
		} else if r.unread[end] >= 0x80 {
			end++
		} else {
			break
		}
	}
	if end == len(r.unread) && r.sourceErr != nil && (end == 0 || !errors.Is(r.sourceErr, io.EOF)) {
		return nil, r.sourceErr
	}
	r.line++
	if end > limit {
		return nil, r.fault("the line is over the limit of %d bytes; check that this is a file of reads", limit)
	}
	next := min(end+1, len(r.unread))
	if next > end && r.unread[end] == '\r' && (next < len(r.unread) || r.refill()) && r.unread[next] == '\n' {
		next++
	}
	for end > 0 && r.unread[end-1] <= ' ' && strings.IndexByte(lines.Blanks, r.unread[end-1]) >= 0 {
		end--
	}
	line := r.unread[:end]
	r.unread = r.unread[next:]
	if content := bytes.TrimPrefix(line, []byte(lines.ByteOrderMark)); len(content) > 0 && (content[0] != ';' || r.marker == '@') {
		r.fillers = 0
	} else if r.fillers += next; r.fillers > lines.MaxFillerBytes {
		return nil, r.fault(lines.TooMuchFiller)
	}
	return line, nil
}
