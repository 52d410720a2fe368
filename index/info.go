package index

// Info describes an index and where its space goes.
type Info struct {
	// SampleRate is the distance between the text positions whose suffix array entries are kept.
	SampleRate int
	// Symbols is the length of the indexed text, which sizes and entropies are measured against.
	// It counts a separator after each contig, and leaves out the middle of long runs of N.
	Symbols int64
	// AlphabetSize is the number of different symbols in that text.
	AlphabetSize int
	// Blocks is the number of blocks that the BWT is cut into.
	Blocks int64
	// Parts lists the sections of the file. For an index built in memory it lists only the layout's.
	Parts []Part
}

// Part is one section of an index. The names may change between releases.
type Part struct {
	Name  string
	Bytes int64
}

// Info returns the index's settings and the sizes of its parts.
func (ix *Index) Info() Info {
	if ix.layout == nil {
		return Info{}
	}
	info := Info{
		SampleRate:   ix.sampleRate,
		Symbols:      ix.layout.Len(),
		AlphabetSize: len(ix.layout.Branches(nil, ix.allRows())),
		Blocks:       ix.layout.Blocks(),
	}
	for _, p := range ix.parts {
		info.Parts = append(info.Parts, Part{p.name, p.bytes})
	}
	if ix.parts == nil {
		for _, section := range ix.layoutSections() {
			info.Parts = append(info.Parts, Part{section.Name, int64(len(section.Data))})
		}
	}
	return info
}
