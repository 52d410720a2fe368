// Package circle aligns reads over the origin of a circular contig, where the index has two ends.
//
// It works on what the mappers found. An alignment that stops at a contig's end is carried on at
// the other (path.go), and a small table of the words around each origin finds the reads that no
// mapper placed there (origins.go). The whole alignment then competes with the read's other places,
// alone or with a mate whose distance is measured around the circle (choice.go). It is reported as
// two parts, which is how SAM spells it.
package circle

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// wordLength, in bases, makes a chance match in the table rare.
	wordLength = 16
	// flankLength is how many bases on either side of an origin are in the table.
	flankLength = 64
	// A read is looked up at every wordStride-th base. An ancient one has few words, and damage in those at its ends.
	wordStride, ancientStride = 6, 1
	// maxPlaces bounds the places that are listed for a word, which only copies of one contig reach.
	maxPlaces = 8
	// filterBits sizes the filter that spares most words a look at the table.
	filterBits = 18
)

// origin is where a circular contig's end meets its start. Places near it are counted from there,
// so those before it are negative.
type origin struct {
	// before and after are the contig's last and first segment.
	before, after index.Segment
	length        int
}

// reach returns the first place and the one after the last that lie in those segments.
func (o *origin) reach() (from, to int) {
	return -int(o.before.End - o.before.Start), int(o.after.End - o.after.Start)
}

// letters returns a stretch around the origin as package dp reads it, in the space of dst.
func (o *origin) letters(dst []byte, text extend.Text, space *scratch, from, to int) []byte {
	dst = dst[:0]
	for _, side := range [2]struct {
		base     index.TextPos
		from, to int
	}{{o.before.End, from, min(to, 0)}, {o.after.Start, max(from, 0), to}} {
		if n := side.to - side.from; n > 0 {
			space.window = text.Load(space.window, side.base+index.TextPos(side.from), n)
			space.letters = seq.Unpack(space.letters, space.window, 0, n)
			dst = append(dst, space.letters...)
		}
	}
	return dst
}

type scratch struct {
	window  []seq.Planes
	letters []byte
}

// wordPlace says that a read with a word lies on the given strand, with the word at the given place.
type wordPlace struct {
	origin *origin
	at     int
	strand seq.Strand
}

// Origins describes the circular contigs of a reference. It is safe for concurrent use.
type Origins struct {
	// byContig is nil for a linear contig.
	byContig  []*origin
	chemistry model.Chemistry
	words     map[uint32][]wordPlace
	filter    [1 << filterBits / 64]uint64
}

// NewOrigins takes contigs by their indexes.
func NewOrigins(text extend.Text, contigs []index.Contig, circular []int, chemistry model.Chemistry) *Origins {
	o := &Origins{byContig: make([]*origin, len(contigs)), chemistry: chemistry, words: map[uint32][]wordPlace{}}
	for _, contig := range circular {
		o.byContig[contig] = &origin{length: int(contigs[contig].Length)}
	}
	for pos, done := index.TextPos(0), false; !done; {
		segment := text.Segment(pos)
		isLast := segment.Offset+int64(segment.End-segment.Start) == contigs[segment.Contig].Length
		if at := o.byContig[segment.Contig]; at != nil {
			if segment.Offset == 0 {
				at.after = segment
			}
			if isLast {
				at.before = segment
				o.addWords(text, at)
			}
		}
		// One separator follows each segment.
		pos, done = segment.End+1, isLast && segment.Contig == len(contigs)-1
	}
	return o
}

func (o *Origins) addWords(text extend.Text, at *origin) {
	from, to := at.reach()
	from, to = max(from, -flankLength), min(to, flankLength)
	flanks := at.letters(nil, text, new(scratch), from, to)
	for i, letter := range flanks {
		flanks[i] = "NACNGNNNTNNNNNNN"[letter>>1&15]
	}
	var read seq.Read
	new(seq.Batch).Add(&read, flanks)
	if o.chemistry == model.Bisulfite {
		o.addWordsAs(seq.CToT, &read, at, from)
		o.addWordsAs(seq.GToA, &read, at, from)
	} else {
		o.addWordsAs(seq.Unconverted, &read, at, from)
	}
}

// addWordsAs lists the words of the flanks, which start at the given place, as a read with the conversion has them.
func (o *Origins) addWordsAs(conversion seq.Conversion, read *seq.Read, at *origin, from int) {
	for strand := range seq.Strand(2) {
		for i := 0; i+wordLength <= read.Length; i++ {
			start, _ := read.On(strand, i, i+wordLength)
			p := convertedAt(read.Sequenced[strand], i, conversion)
			if word := wordOf(&p, 0); ^seq.Known(&p)&seq.LowBits(wordLength) == 0 && len(o.words[word]) < maxPlaces {
				o.words[word] = append(o.words[word], wordPlace{at, from + start, strand})
				o.filter[slot(word)/64] |= 1 << (slot(word) % 64)
			}
		}
	}
}

// convertedAt is seq.At with the conversion complete, so that methylation changes no word.
func convertedAt(planes []seq.Planes, offset int, conversion seq.Conversion) seq.Planes {
	p := seq.At(planes, offset)
	switch conversion {
	case seq.CToT:
		p[seq.C], p[seq.T] = 0, p[seq.C]|p[seq.T]
	case seq.GToA:
		p[seq.G], p[seq.A] = 0, p[seq.G]|p[seq.A]
	}
	return p
}

// wordOf packs the bases from the given bit on.
func wordOf(p *seq.Planes, shift int) uint32 {
	return uint32(uint16((p[1]|p[3])>>(shift&63))) | uint32((p[2]|p[3])>>(shift&63))<<wordLength
}

func slot(word uint32) uint32 { return word * 0x9e3779b1 >> (32 - filterBits) }

// seed is a word of a read near an origin. query is where it starts on the strand.
type seed struct {
	wordPlace
	query int
}

// appendSeeds appends the read's words by which it would reach an origin, give or take a gap.
func (o *Origins) appendSeeds(seeds []seed, read *seq.Read) []seed {
	stride := wordStride
	if o.chemistry == model.Ancient {
		stride = ancientStride
	}
	perLoad := (64-wordLength)/stride + 1
	for start := 0; start+wordLength <= read.Length; start += perLoad * stride {
		p := convertedAt(read.Sequenced[seq.Forward], start, read.Conversion)
		for shift := 0; shift < perLoad*stride && start+shift+wordLength <= read.Length; shift += stride {
			word := wordOf(&p, shift)
			if o.filter[slot(word)/64]>>(slot(word)%64)&1 == 0 {
				continue
			}
			for _, place := range o.words[word] {
				s := seed{wordPlace: place}
				s.query, _ = read.On(place.strand, start+shift, start+shift+wordLength)
				if crossing := s.query - s.at; crossing > -gapSlack && crossing < read.Length+gapSlack {
					seeds = append(seeds, s)
				}
			}
		}
	}
	return seeds
}
