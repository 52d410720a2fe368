package dna

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// A Listing says which k-mers the coded table of a text with dense codes holds. Of any Stride
// k-mers in a row, whatever they spell, at least one is listed: they are a universal hitting set
// (Orenstein and others 2016). So a seed finds one by giving up fewer than Stride of its last bases.
//
// The table of a text with few codes has a nil Listing, and holds every k-mer.
type Listing struct {
	Stride int
	// ends has the last bases of a k-mer, which decide, and listed flags the ones that are listed.
	ends   KmerShape
	listed flagSet
	// keysPerEnd is how many k-mers end alike.
	keysPerEnd Key
}

// Codes are dense from one in sparsestDense symbols on, if there are at least fewestDense.
const sparsestDense, fewestDense = 4096, 1024

func isDense(length, codes int64) bool { return codes >= fewestDense && codes > length/sparsestDense }

// strides has, for each stride, the bits of a k-mer's end that decide and about the share of k-mers
// that is then listed. More bits bring the share closer to 1/stride, and take longer to choose.
var strides = [...]struct {
	endBits int
	share   float64
}{1: {0, 1}, 2: {16, 0.58}, 3: {16, 0.42}, 4: {20, 0.34}}

const (
	// denseGrowth is the share of a plain fast index that dense codes may add to it.
	denseGrowth = 0.6
	// negligibleBytes of a coded table are not worth a stride.
	negligibleBytes = 1 << 20
)

// stride returns the least stride that keeps a fast index within denseGrowth, or failing that the
// greatest. It is zero if the codes are not dense. The compact layout follows, so as to answer alike.
func (s KmerShape) stride(length, codes int64) int {
	if !isDense(length, codes) {
		return 0
	}
	const usualSampleRate = 4
	plain, coded := Census{Length: length}, Census{Length: length, Rare: codes, Codes: codes}
	plainBytes := TextBytes(plain) + bwtBytes(plain) + packed.Size(SampleShape(length, usualSampleRate)) + s.TableBytes()
	room := int64(denseGrowth*float64(plainBytes)) - (bwtBytes(coded) - bwtBytes(plain)) - int64(len(alleleSlots{}))*textWords(length)
	for stride := 1; stride < len(strides)-1; stride++ {
		entries, starts := s.codedBytes(length, codes, stride)
		// A tenth of the spellings in a genome are repeats of others.
		if entries-entries/10+starts <= max(negligibleBytes, room+s.TableBytes()-s.plainKmers(stride).TableBytes()) {
			return stride
		}
	}
	return len(strides) - 1
}

// plainKmers returns the shape of the fast layout's table of plain k-mers. With a stride it is a
// base shorter, which costs a seed one step and makes room for the coded table.
func (s KmerShape) plainKmers(stride int) KmerShape { return s.Shorter(min(1, stride/2)) }

// ChooseListing returns the Listing for a text, which is nil unless its codes are dense.
func (s KmerShape) ChooseListing(length, codes int64) *Listing {
	if stride := s.stride(length, codes); stride > 0 {
		return s.NewListing(stride)
	}
	return nil
}

// emptyListing returns a Listing that is decided by so many last bases, without its flags.
func (s KmerShape) emptyListing(stride, endBases int) *Listing {
	ends := KmerShape{endBases, s.Converted}
	return &Listing{Stride: stride, ends: ends, keysPerEnd: Key(s.Count() / ends.Count())}
}

// NewListing lists all ends, and then drops each in turn unless that would leave a gap.
func (s KmerShape) NewListing(stride int) *Listing {
	ends := s
	for ends.Count() > 1<<strides[stride].endBits {
		ends.K--
	}
	l := s.emptyListing(stride, ends.K)
	l.listed = make(flagSet, flagWords(ends.Count()))
	order := make([]int64, ends.Count())
	for end := range ends.Count() {
		l.listed.set(end)
		order[end] = l.merit(end)<<32 | end
	}
	slices.Sort(order)
	for _, ranked := range order {
		end := ranked & math.MaxUint32
		l.listed.flip(end)
		if l.leavesGap(end) {
			l.listed.flip(end)
		}
	}
	l.listed.seal()
	return l
}

// merit is high for an end whose G and C lie mostly at multiples of the stride. Along a sequence,
// such ends tend to recur at that very distance.
func (l *Listing) merit(end int64) int64 {
	var phases [len(strides)]int64
	bases := l.ends.bases()
	for i := range l.ends.K {
		if base := A + bases[end%int64(len(bases))]; base == C || base == G {
			phases[i%l.Stride]++
		} else {
			phases[i%l.Stride]--
		}
		end /= int64(len(bases))
	}
	return phases[0] - slices.Max(phases[1:max(2, l.Stride)])
}

// leavesGap reports whether an end that is not listed lies in a run of Stride such ones.
func (l *Listing) leavesGap(end int64) bool {
	radix := int64(len(l.ends.bases()))
	top := l.ends.Count() / radix
	before := l.longestRun(end, l.Stride-1, func(end, digit int64) int64 { return end%top*radix + digit })
	rest := l.Stride - 1 - before
	return l.longestRun(end, rest, func(end, digit int64) int64 { return end/radix + digit*top }) == rest
}

// longestRun returns how many unlisted ends, up to most, can follow one by the given shift.
func (l *Listing) longestRun(end int64, most int, shift func(end, digit int64) int64) (longest int) {
	for digit := int64(0); digit < int64(len(l.ends.bases())) && longest < most; digit++ {
		if next := shift(end, digit); !l.listed.has(next) {
			longest = max(longest, 1+l.longestRun(next, most-1, shift))
		}
	}
	return longest
}

// Verify checks that no Stride k-mers in a row can all be unlisted.
func (l *Listing) Verify() error {
	for end := int64(0); l != nil && end < l.ends.Count(); end++ {
		if !l.listed.has(end) && l.leavesGap(end) {
			return errors.New("the listed k-mers leave a gap")
		}
	}
	return nil
}

// Slide returns the most bases that a seed must give up.
func (l *Listing) Slide() int { return max(0, l.strideOrZero()-1) }

func (l *Listing) strideOrZero() int {
	if l == nil {
		return 0
	}
	return l.Stride
}

// Slot returns how many listed k-mers have a lower key, and whether this one is listed.
func (l *Listing) Slot(key Key) (slot Key, listed bool) {
	if l == nil || l.Stride == 1 {
		return key, true
	}
	end, rest := int64(key/l.keysPerEnd), key%l.keysPerEnd
	slot = Key(l.listed.rank(end)) * l.keysPerEnd
	if !l.listed.has(end) {
		return slot, false
	}
	return slot + rest, true
}

// slotsBelow is Slot for any key up to the number of k-mers.
func (l *Listing) slotsBelow(key int64) int64 {
	slot, _ := l.Slot(Key(key))
	return int64(slot)
}

// ExpectedSpellings estimates the coded spellings of all the k-mers together, in a text of the given
// length, taking the codes as evenly spread and as standing for 2.5 bases each.
func (s KmerShape) ExpectedSpellings(length, codes int64) int64 {
	spellings := 1.0
	for range s.K {
		spellings = float64(spellings * (1 + 1.5*float64(codes)/float64(length)))
	}
	return int64(min(float64(length)*(spellings-1), float64(s.Count()*maxKmerSpellings)))
}

// codedBytes estimates the two arrays of the coded table.
func (s KmerShape) codedBytes(length, codes int64, stride int) (entries, starts int64) {
	share, shift := strides[max(1, stride)].share, s.bucketShift(codes)
	count := int64(share * float64(s.ExpectedSpellings(length, codes)))
	entries = packed.Size(count, entryWidth(fm.Row(length+1), shift, stride > 0))
	return entries, packed.Size(int64(share*float64(s.Count()>>shift)), uint(bits.Len64(uint64(count))))
}

// CodedBytes returns about how much memory ListCoded takes at its peak, for a text with the given
// number of ambiguity codes.
func (s KmerShape) CodedBytes(length, codes int64) int64 {
	if codes == 0 {
		return 0
	}
	entries, starts := s.codedBytes(length, codes, s.stride(length, codes))
	return 2*entries + 3*starts
}
