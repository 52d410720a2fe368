package dna

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"runtime"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// Verify checks the counts against the bit planes, that walking the BWT from every sample spells
// the stored text, and that the k-mer tables are the BWT's.
func (ix *Index) Verify() error {
	if err := ix.BWT.verify(); err != nil {
		return err
	}
	rebuilt := *ix
	if ix.Kmers.Converted {
		rebuilt.Text = ix.Text.packConverted()
	}
	if err := rebuilt.verifyWalks(); err != nil {
		return err
	}
	if err := ix.Listing.Verify(); err != nil {
		return err
	}
	rebuilt.ListKmers(SeedShape(ix.Len(), ix.Kmers.Converted), ix.Listing, runtime.GOMAXPROCS(0))
	return SameSections(append(ix.Kmers.Sections(), ix.Coded.Sections()...), append(rebuilt.Kmers.Sections(), rebuilt.Coded.Sections()...))
}

// SameSections checks a stored table against one that was built again.
func SameSections(stored, rebuilt []fm.Section) error {
	for i, s := range stored {
		if !bytes.Equal(s.Data, rebuilt[i].Data) {
			return fmt.Errorf("section %s disagrees with the BWT", s.Name)
		}
	}
	return nil
}

func (b *BWT) verify() error {
	sound := true
	var rare int64
	b.eachCount(func(number int, super Super, head [16]byte) {
		line := &b.Lines[number]
		sound = sound && line.Head == head && b.Supers[number>>(SuperShift-LineShift)] == super
		for h := 0; sound && h < 2; h++ {
			mask := b.rareMask(line, fm.Row(number<<LineShift+64*h))
			sound = mask&(line.Low[h]|line.High[h]) == 0
			rare += int64(bits.OnesCount64(mask))
		}
	})
	if !sound || rare != int64(b.Rows()-b.First[FirstCode]+b.First[A]) || b.rareRank(b.Rows()) != rare {
		return errors.New("the BWT's counts disagree with its symbols")
	}
	var child BWTBuilder
	child.startRareLine()
	for i := range rare {
		symbol := b.rare.at(i)
		sound = sound && !IsBase(symbol)
		child.appendRare(symbol)
	}
	if !sound || !slices.Equal(child.bwt.rare.lines, b.rare.lines) || !slices.Equal(child.bwt.rare.supers, b.rare.supers) {
		return errors.New("the counts of the BWT's rare symbols are wrong")
	}
	place := b.rareRank(b.Primary)
	if b.rareRank(b.Primary+1) == place || b.rare.at(place) != Separator || b.firstRows(b.Rows()) != b.First {
		return errors.New("the BWT's first column is wrong")
	}
	return nil
}

// A leg runs from a row back to the sample before it.
type leg struct {
	row fm.Row
	pos fm.Pos
}

// verifyWalks follows the legs from the end of the text and from each sample. They chain into
// one walk over the whole text, so every row is reached.
func (ix *Index) verifyWalks() error {
	bwt := ix.BWT
	count, _ := SampleShape(ix.Len(), ix.SampleRate)
	if bwt.MarkRank(bwt.Rows()) != count {
		return errors.New("the marked rows and the samples differ in number")
	}
	seen := make(flagSet, flagWords(count))
	legs := []leg{{0, fm.Pos(ix.Len())}}
	var sample int64
	for row := range bwt.Rows() {
		if !bwt.Marked(row) {
			continue
		}
		value := int64(ix.Samples.Get(sample))
		sample++
		if value >= count || seen.has(value) || (value == 0) != (row == bwt.Primary) ||
			(value*ix.SampleRate == ix.Len()) != (row == 0) {
			return fmt.Errorf("the sample of row %d is wrong", row)
		}
		seen.set(value)
		if legs = append(legs, leg{row, fm.Pos(value * ix.SampleRate)}); len(legs) == walksInFlight {
			if err := ix.followLegs(legs); err != nil {
				return err
			}
			legs = legs[:0]
		}
	}
	return ix.followLegs(legs)
}

func (ix *Index) followLegs(legs []leg) error {
	var burst mem.Burst
	positions := make([]fm.Pos, len(legs))
	for i, l := range legs {
		positions[i] = l.pos
	}
	ix.Text.Want(&burst, positions)
	var stored [1]fm.Symbol
	for len(legs) > 0 {
		left := legs[:0]
		for _, l := range legs {
			if l.pos == 0 {
				continue
			}
			symbol, row := ix.BWT.Back(l.row)
			ix.Text.Extract(stored[:], l.pos-1)
			if symbol != stored[0] || l.row == ix.BWT.Primary {
				return fmt.Errorf("the BWT and the text differ at position %d", l.pos-1)
			}
			burst.Add(ix.BWT.LineAddress(row))
			left = append(left, leg{row, l.pos - 1})
		}
		burst.Issue()
		legs = left[:0]
		for _, l := range left {
			sampled := int64(l.pos)%ix.SampleRate == 0
			if sampled != ix.BWT.Marked(l.row) ||
				sampled && int64(ix.Samples.Get(ix.BWT.MarkRank(l.row)))*ix.SampleRate != int64(l.pos) {
				return fmt.Errorf("the sample at position %d is wrong", l.pos)
			}
			if !sampled {
				legs = append(legs, l)
			}
		}
	}
	return nil
}
