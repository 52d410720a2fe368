// Package fmtest holds any fm.Layout to a plain scan and a naively sorted suffix array.
package fmtest

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// Subject is the layout under test.
type Subject struct {
	// Alphabet is the number of symbols that the layout takes: texts and queries stay below it.
	Alphabet int
	Build    func(text []byte, sampleRate int) (fm.Layout, error)
	Open     func(sections []fm.Section) (fm.Layout, error)
}

// Run checks the layout on many texts, from several goroutines, for allocation, and with damaged sections.
func Run(t *testing.T, s Subject) {
	t.Run("examples", s.checkExamples)
	t.Run("alphabets", s.checkAlphabets)
	t.Run("lengths", s.checkLengths)
	t.Run("concurrent", s.checkConcurrent)
	t.Run("allocation", s.checkAllocation)
	t.Run("damage", func(t *testing.T) {
		s.CheckDamage(t, Skewed(rand.New(rand.NewPCG(5, 6)), 1500, min(s.Alphabet, 40)), 5, 40)
	})
}

// Check builds an index of text and holds it, and a copy opened from its sections, to the oracle.
func (s Subject) Check(t *testing.T, text []byte, sampleRate int) {
	t.Helper()
	s.check(t, text, sampleRate, 400)
}

func (s Subject) check(t *testing.T, text []byte, sampleRate, queries int) {
	t.Helper()
	built := s.build(t, text, sampleRate)
	name := fmt.Sprintf("%d symbols %.20q at sample rate %d", len(text), text, sampleRate)
	opened, err := s.Open(cloneSections(built.Sections()))
	if err != nil {
		t.Fatalf("%s: Open: %v", name, err)
	}
	if err := opened.Verify(); err != nil {
		t.Fatalf("%s: Verify: %v", name, err)
	}
	want := newOracle(text, s.Alphabet, queries)
	for _, layout := range []fm.Layout{built, opened} {
		if err := want.compare(layout); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
	}
}

// build hands over a copy of the text and wipes it afterwards, so a layout cannot lean on it.
func (s Subject) build(t *testing.T, text []byte, sampleRate int) fm.Layout {
	t.Helper()
	lent := slices.Clone(text)
	layout, err := s.Build(lent, sampleRate)
	if err != nil {
		t.Fatalf("Build of %d symbols at sample rate %d: %v", len(text), sampleRate, err)
	}
	clear(lent)
	return layout
}

var sampleRates = []int{1, 2, 3, 4, 7, 16, 32}

func (s Subject) checkAlphabets(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	makers := []func(*rand.Rand, int, int) []byte{Uniform, Skewed, Markov}
	for alphabet := 1; alphabet <= s.Alphabet; alphabet++ {
		// Every symbol occurs, and every other text uses the top of the range.
		text := makers[alphabet%len(makers)](random, random.IntN(1500), alphabet)
		for c := range alphabet {
			text = append(text, byte(c))
		}
		for i := range text {
			text[i] += byte(alphabet % 2 * (s.Alphabet - alphabet))
		}
		s.check(t, text, sampleRates[random.IntN(len(sampleRates))], 48)
	}
}

func (s Subject) checkLengths(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	last := byte(s.Alphabet - 1)
	for _, rate := range []int{1, 4, 32, 1000} {
		for _, text := range [][]byte{nil, {0}, {last}, {last, 0}, bytes.Repeat([]byte{last}, 200), bytes.Repeat([]byte{0, last}, 700)} {
			s.check(t, text, rate, 48)
		}
	}
	// Lengths on either side of the usual line and block sizes.
	for _, size := range []int{64, 128, 192, 448, 1024, 2048, 65536} {
		for n := size - 2; n <= size; n++ {
			s.check(t, Skewed(random, n, min(s.Alphabet, 60)), sampleRates[n%len(sampleRates)], 200)
		}
	}
	s.Check(t, Skewed(random, 140_000, s.Alphabet), 8)
}

func (s Subject) checkConcurrent(t *testing.T) {
	text := Skewed(rand.New(rand.NewPCG(9, 10)), 5000, s.Alphabet)
	layout := s.build(t, text, 4)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if err := newOracle(text, s.Alphabet, 200).compare(layout); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
}

func (s Subject) checkAllocation(t *testing.T) {
	const batch = 200
	text := Skewed(rand.New(rand.NewPCG(11, 12)), 5000, s.Alphabet)
	layout := s.build(t, text, 8)
	intervals, rows, found := make([]fm.Interval, batch), make([]fm.Row, batch), make([]fm.Pos, batch)
	branches, letters := make([]fm.Branch, 0, s.Alphabet), make([]byte, batch)
	allocations := testing.AllocsPerRun(5, func() {
		for i := range intervals {
			intervals[i], rows[i] = fm.Interval{Lo: fm.Row(i), Hi: fm.Row(20 * i)}, fm.Row(i)
		}
		layout.Extend(intervals, text[:batch])
		layout.Branches(branches, fm.Interval{Lo: 10, Hi: 4000})
		layout.Locate(found, rows)
		layout.Extract(letters, 777)
	})
	if allocations > 0 {
		t.Errorf("queries allocate %v times, want 0", allocations)
	}
}

// CheckDamage drops and resizes each section, which Open or Verify must refuse, and flips single bits in it.
// A flip may fall in padding or spell another text, which only a checksum can tell;
// but whatever is accepted must be a sound index of the text that it gives back.
func (s Subject) CheckDamage(t *testing.T, text []byte, sampleRate, flips int) {
	t.Helper()
	random := rand.New(rand.NewPCG(13, 14))
	sound := s.build(t, text, sampleRate).Sections()
	for i, section := range sound {
		size := len(section.Data)
		if size == 0 {
			continue
		}
		if s.accept(slices.Delete(cloneSections(sound), i, i+1)) != nil {
			t.Errorf("accepted without section %s", section.Name)
		}
		for _, resized := range []int{0, size - 1, max(0, size-8), max(0, size-64), size + 1, size + 64} {
			sections := cloneSections(sound)
			sections[i].Data = alignedCopy(section.Data, resized)
			if s.accept(sections) != nil {
				t.Errorf("accepted section %s with %d bytes instead of %d", section.Name, resized, size)
			}
		}
		for range flips {
			sections, bit := cloneSections(sound), random.IntN(8*size)
			sections[i].Data[bit/8] ^= 1 << (bit % 8)
			layout := s.accept(sections)
			if layout == nil {
				continue
			}
			spelt := make([]byte, layout.Len())
			layout.Extract(spelt, 0)
			if err := newOracle(spelt, s.Alphabet, 400).compare(layout); err != nil {
				t.Errorf("accepted section %s with bit %d flipped, yet %v", section.Name, bit, err)
			}
		}
	}
}

// accept returns the layout if both Open and Verify pass it, and nil if either refuses.
func (s Subject) accept(sections []fm.Section) fm.Layout {
	layout, err := s.Open(sections)
	if err != nil || layout.Verify() != nil {
		return nil
	}
	return layout
}

func cloneSections(sections []fm.Section) []fm.Section {
	clones := slices.Clone(sections)
	for i, section := range clones {
		clones[i].Data = alignedCopy(section.Data, len(section.Data))
	}
	return clones
}

// alignedCopy returns data cut or padded to size. The allocator aligns a power of two to itself, up to a page.
func alignedCopy(data []byte, size int) []byte {
	room := 64
	for room < size {
		room *= 2
	}
	clone := make([]byte, room)[:size:size]
	copy(clone, data)
	return clone
}
