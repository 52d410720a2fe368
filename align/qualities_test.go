package align_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func TestQualitiesDecideBetweenTwoPlaces(t *testing.T) {
	s := newSource(61)
	bases := s.bases(100)
	// The second copy has two mismatches to the first one's one.
	g := newGenome(t, index.Fast, aligntest.Substituted(bases, 20), aligntest.Substituted(bases, 60, 70), s.bases(5000))
	for contig, poor := range [][]int{{20}, {60, 70}} {
		read := align.Read{Seq: bases, Qual: bytes.Repeat([]byte("I"), len(bases))}
		for _, at := range poor {
			read.Qual[at] = '#'
		}
		reversed := align.Read{Seq: reverseComplement(bases), Qual: slices.Clone(read.Qual)}
		slices.Reverse(reversed.Qual)
		for _, read := range []align.Read{read, reversed} {
			if got := g.mapReads(t, align.DefaultOptions(), read)[0].Parts[0]; got.Contig != contig || got.MapQ < 15 {
				t.Errorf("with poor bases at %v: got %s with MAPQ %d", poor, spell(got), got.MapQ)
			}
		}
	}
}

// family returns copies of 300 bases that differ from their ancestor at up to the given share of them.
func (s source) family(copies int, least, most float64) (contig []byte) {
	ancestor := s.bases(300)
	for range copies {
		contig = append(contig, s.noisy(ancestor, least+(most-least)*s.Float64(), 0)...)
	}
	return contig
}

// judge counts the reads that are at their starts, and fails if a range of MAPQ from 10 up has over twice the
// errors that it claims, beyond counting noise.
func judge(t *testing.T, results []align.Result, starts []int, length int) (right, confident int) {
	t.Helper()
	var claimed, wrong [7]float64
	for i, result := range results {
		if len(result.Parts) == 0 {
			continue
		}
		mapQ := result.Parts[0].MapQ
		claimed[mapQ/10] += math.Pow(10, -float64(mapQ)/10)
		if !isAt(result, starts[i], length) {
			wrong[mapQ/10]++
		} else if right++; mapQ >= 20 {
			confident++
		}
	}
	for bin := 1; bin < len(wrong); bin++ {
		if allowed := 2 * claimed[bin]; wrong[bin] > allowed+3*math.Sqrt(allowed)+1 {
			t.Errorf("from MAPQ %d: %g reads are wrong, and %.2f claimed", 10*bin, wrong[bin], claimed[bin])
		}
	}
	return right, confident
}

func TestQualitiesThatTellLittleDoNoHarm(t *testing.T) {
	const count, length = 1000, 60
	s := newSource(62)
	contig := s.family(100, 0.01, 0.03)
	g := newGenome(t, index.Fast, contig)
	reads, starts := make([]align.Read, count), make([]int, count)
	for i := range reads {
		starts[i] = s.IntN(len(contig) - length)
		reads[i].Seq = slices.Clone(contig[starts[i]:][:length])
		for at := range length {
			quality := []int{4, 12, 25, 30, 30, 35, 35, 38, 38, 38, 40, 40}[s.IntN(12)]
			reads[i].Qual = append(reads[i].Qual, byte('!'+quality))
			reads[i].Seq[at] = s.noisy(reads[i].Seq[at:at+1], math.Pow(10, -float64(quality)/10), 0)[0]
		}
	}
	mapWith := func(t *testing.T, change func(byte) byte) (right, confident int) {
		changed := make([]align.Read, count)
		for i, read := range reads {
			for _, quality := range read.Qual {
				if changed[i].Seq = read.Seq; change != nil {
					changed[i].Qual = append(changed[i].Qual, change(quality))
				}
			}
		}
		return judge(t, g.mapReads(t, align.DefaultOptions(), changed...), starts, length)
	}
	rightWithout, confidentWithout := mapWith(t, nil)
	for _, c := range []struct {
		name   string
		change func(byte) byte
		helps  bool
	}{
		{"true", func(q byte) byte { return q }, true},
		{"binned", func(q byte) byte { return "#:F"[min(2, (q-'!')/15)] }, true},
		{"all highest", func(byte) byte { return '~' }, false},
		{"all lowest", func(byte) byte { return '!' }, false},
		{"meaningless", func(byte) byte { return byte('!' + s.IntN(41)) }, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			right, confident := mapWith(t, c.change)
			if right < rightWithout-count/50 || confident < confidentWithout-count/20 || c.helps && confident <= confidentWithout {
				t.Errorf("%d reads are right and %d confident; without qualities, %d and %d", right, confident, rightWithout, confidentWithout)
			}
		})
	}
}
