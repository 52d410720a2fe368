package sink

import (
	"bytes"
	"slices"

	hts "github.com/biogo/hts/sam"
	"github.com/klauspost/compress/gzip"

	"github.com/wavelign/wavelign/formats/sam"
)

// unmappedFiles is the number of files that fragments with no mapped read go to: one for each
// align.Role.
const unmappedFiles = 3

// UnmappedPaths names the files for single reads, first mates and second mates.
func UnmappedPaths(prefix string) []string {
	return []string{prefix + ".fq.gz", prefix + "_1.fq.gz", prefix + "_2.fq.gz"}
}

const (
	// fastqLevel trades size against time. In a sample with little of the host, most reads pass here.
	fastqLevel = 3
	// unknownQuality stands in where the input had none, as in samtools fastq.
	unknownQuality = '"'
)

// isOfUnmappedFragment reports whether neither the record's read nor its mate is mapped.
func isOfUnmappedFragment(flags hts.Flags) bool {
	return flags&hts.Unmapped != 0 && flags&(hts.Paired|hts.MateUnmapped) != hts.Paired
}

// fastqEncoder collects a batch's unmapped fragments.
type fastqEncoder struct {
	texts  [unmappedFiles][]byte
	fields []byte
	gzip   *gzip.Writer
}

// add keeps the read's own tags as its comment, in the form that -C reads.
func (f *fastqEncoder) add(r *sam.Record) {
	text := &f.texts[r.Flags&(hts.Read1|hts.Read2)/hts.Read1]
	f.fields = appendFieldsExcept(f.fields[:0], r.Aux, "ms", "RG")
	*text = sam.AppendAuxText(append(append(*text, '@'), r.Name...), f.fields)
	*text = append(append(append(append(*text, '\n'), r.Seq...), "\n+\n"...), r.Qual...)
	for range len(r.Seq) - len(r.Qual) {
		*text = append(*text, unknownQuality)
	}
	*text = append(*text, '\n')
}

// take replaces each of members with what was added for its file, as one member of a gzip file.
func (f *fastqEncoder) take(members *[unmappedFiles][]byte) {
	for i, text := range f.texts {
		members[i], f.texts[i] = members[i][:0], text[:0]
		if len(text) > 0 {
			members[i] = f.appendMember(members[i], text)
		}
	}
}

func (f *fastqEncoder) appendMember(dst, text []byte) []byte {
	// Only a wrong level or a failing output could give an error.
	out := bytes.NewBuffer(dst)
	if f.gzip == nil {
		f.gzip, _ = gzip.NewWriterLevel(out, fastqLevel)
	}
	f.gzip.Reset(out)
	_, _ = f.gzip.Write(text)
	_ = f.gzip.Close()
	return out.Bytes()
}

// appendFieldsExcept copies well-formed optional fields.
func appendFieldsExcept(dst, aux []byte, tags ...string) []byte {
	for len(aux) > 0 {
		var field []byte
		field, aux, _ = sam.CutField(aux)
		if !slices.Contains(tags, string(field[:2])) {
			dst = append(dst, field...)
		}
	}
	return dst
}

// fastqFiles places the members of each file in order.
type fastqFiles struct {
	outputs []*destination
	started [unmappedFiles]bool
}

func (f *fastqFiles) place(chunk *Chunk) (err error) {
	for i := 0; err == nil && i < len(f.outputs); i++ {
		f.started[i] = f.started[i] || len(chunk.unmapped[i]) > 0
		chunk.pendingUnmapped[i], err = f.outputs[i].place(chunk.unmapped[i])
	}
	return err
}

// finish gives a file without reads an empty member, since a file of no bytes is not gzip.
func (f *fastqFiles) finish() (err error) {
	for i := 0; err == nil && i < len(f.outputs); i++ {
		if !f.started[i] {
			_, err = f.outputs[i].Write(new(fastqEncoder).appendMember(nil, nil))
		}
	}
	return err
}
