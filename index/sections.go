package index

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wavelign/wavelign/index/internal/compact"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// The sections that every index has, beside those of its layout.
const (
	settingsSection  = "settings"
	contigsSection   = "contigs"
	namesSection     = "contigs.names"
	segmentsSection  = "segments"
	lowerCaseSection = "lower-case"
	uracilSection    = "uracil"
)

// maxContigLength lies far above any chromosome, and keeps sums of offsets from overflowing.
const maxContigLength = 1 << 44

// errUnknownKind means that the file is sound but holds what this release cannot query.
var errUnknownKind = errors.New("it has a layout or alphabet that this release of wavelign does not know")

// The layouts as the file numbers them. Each coding of the compact one has its own number, so that
// an older release asks to be upgraded and does not call the file damaged.
const (
	storedFast = iota
	storedCompactRRR
	storedCompact
	// These two have known variants or dense codes, which older releases would misread.
	storedFastCoded
	storedCompactCoded
)

type storedSettings struct{ Layout, Alphabet, SampleRate int64 }

// storedContig is a Contig whose name and description follow each other in namesSection.
type storedContig struct {
	Length                      int64
	NameBytes, DescriptionBytes uint32
	MD5                         [16]byte
}

// sections returns the content of the index file.
func (ix *Index) sections() []fm.Section {
	var names []byte
	contigs := make([]storedContig, len(ix.contigs))
	for i, c := range ix.contigs {
		contigs[i] = storedContig{c.Length, uint32(len(c.Name)), uint32(len(c.Description)), c.MD5}
		names = append(append(names, c.Name...), c.Description...)
	}
	layout := [...]int64{Fast: storedFast, Compact: storedCompact}[ix.kind]
	if dna.TablesOf(ix.layout).HasDenseForm() {
		layout = [...]int64{Fast: storedFastCoded, Compact: storedCompactCoded}[ix.kind]
	}
	return slices.Concat([]fm.Section{
		{Name: settingsSection, Data: mem.Bytes([]storedSettings{{layout, int64(ix.alphabet), int64(ix.sampleRate)}})},
		{Name: contigsSection, Data: mem.Bytes(contigs)},
		{Name: namesSection, Data: names},
		{Name: segmentsSection, Data: mem.Bytes(ix.segments.list)},
		{Name: lowerCaseSection, Data: ix.lowerCase.data},
		{Name: uracilSection, Data: ix.uracil.data},
	}, ix.variantSections(), ix.layoutSections())
}

// load undoes sections. It ignores those that it does not know.
func (ix *Index) load(sections []fm.Section) error {
	data := map[string][]byte{}
	for _, section := range sections {
		data[section.Name] = section.Data
	}
	open, err := ix.loadSettings(data[settingsSection])
	if err != nil {
		return err
	}
	for _, name := range []string{lowerCaseSection, uracilSection} {
		if _, ok := data[name]; !ok {
			return badSection(name)
		}
	}
	ix.lowerCase, ix.uracil = newSpans(data[lowerCaseSection]), newSpans(data[uracilSection])
	if err := ix.loadContigs(data[contigsSection], string(data[namesSection])); err != nil {
		return err
	}
	layout, err := open(sections)
	if err != nil {
		return err
	}
	ix.layout = layout
	segments, ok := mem.Cast[segment](data[segmentsSection])
	if !ok || !ix.tiledBy(segments) {
		return badSection(segmentsSection)
	}
	ix.segments = newSegmentMap(segments)
	if err := ix.loadVariants(data); err != nil {
		return err
	}
	return ix.loadConverted(sections)
}

func badSection(name string) error {
	return fmt.Errorf("section %s is missing or does not fit the others", name)
}

// loadSettings returns the function that opens the layout.
func (ix *Index) loadSettings(data []byte) (func([]fm.Section) (fm.Layout, error), error) {
	found, ok := mem.Cast[storedSettings](data)
	if !ok || len(found) != 1 || found[0].SampleRate < 1 || found[0].SampleRate > MaxSampleRate {
		return nil, badSection(settingsSection)
	}
	settings := found[0]
	if uint64(settings.Layout) > storedCompactCoded || uint64(settings.Alphabet) > uint64(Text) {
		return nil, errUnknownKind
	}
	ix.kind, ix.alphabet, ix.sampleRate = Compact, Alphabet(settings.Alphabet), int(settings.SampleRate)
	switch settings.Layout {
	case storedFast, storedFastCoded:
		ix.kind = Fast
	case storedCompactRRR:
		return func(sections []fm.Section) (fm.Layout, error) { return compact.OpenRRR(sections) }, nil
	}
	return layoutFor(BuildOptions{Layout: ix.kind, Alphabet: ix.alphabet}).open, nil
}

func (ix *Index) loadContigs(data []byte, names string) error {
	stored, ok := mem.Cast[storedContig](data)
	if !ok || len(stored) == 0 {
		return badSection(contigsSection)
	}
	ix.contigs = make([]Contig, len(stored))
	for i, c := range stored {
		end := int64(c.NameBytes) + int64(c.DescriptionBytes)
		if c.Length < 1 || c.Length > maxContigLength || c.NameBytes == 0 || end > int64(len(names)) {
			return badSection(contigsSection)
		}
		ix.contigs[i] = Contig{Name: names[:c.NameBytes], Description: names[c.NameBytes:end], Length: c.Length, MD5: c.MD5}
		names = names[end:]
	}
	if names != "" {
		return badSection(namesSection)
	}
	return nil
}

// tiledBy reports whether segments fill the text, and run through each contig from end to end.
func (ix *Index) tiledBy(segments []segment) bool {
	var next segment
	for _, s := range segments {
		if s.TextStart != next.TextStart || s.Contig != next.Contig || s.Contig >= int64(len(ix.contigs)) {
			return false
		}
		length := ix.contigs[s.Contig].Length
		afterGap := ix.alphabet == DNA && next.ContigStart > 0 && s.ContigStart > next.ContigStart
		if s.ContigStart != next.ContigStart && !afterGap || s.Length < 1 || s.Length > length-s.ContigStart {
			return false
		}
		next = segment{TextStart: s.TextStart + fm.Pos(s.Length), Contig: s.Contig, ContigStart: s.ContigStart + s.Length}
		if ix.alphabet != Text {
			next.TextStart++
		}
		if next.ContigStart == length {
			next.Contig, next.ContigStart = s.Contig+1, 0
		}
	}
	return next.Contig == int64(len(ix.contigs)) && int64(next.TextStart) == ix.layout.Len()
}
