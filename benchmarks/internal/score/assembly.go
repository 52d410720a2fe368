package score

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// Change is a way in which an assembly differs from the reference.
type Change struct {
	Contig string
	Start  int
	// Base is that of a SNP, in upper case. Otherwise Length is what a gap gains, or the length of an inversion.
	Base     byte
	Inverted bool
	Length   int
}

// block is one line of a PAF file.
type block struct {
	contig      string
	start, end  int
	differences string
}

// Calls holds the changes that an assembly's alignments show, and how many of those alignments there are.
type Calls struct {
	Changes []Change
	Records int
}

// leastCallingMapQ is the default of paftools.js call.
const leastCallingMapQ = 5

// Call reads PAF with cs tags. As paftools.js call does, it takes the SNPs and gaps where exactly one primary alignment of
// at least the given length covers the reference. A reversed alignment of any length counts as an inversion.
func Call(paf io.Reader, leastLength int) (calls Calls, err error) {
	var blocks []block
	lines := bufio.NewScanner(paf)
	lines.Buffer(nil, math.MaxInt)
	for lines.Scan() {
		line := lines.Text()
		var b block
		var name, strand string
		var unused, length, mapQ int
		_, err := fmt.Sscan(line, &name, &unused, &unused, &unused, &strand, &b.contig, &unused, &b.start, &b.end, &unused, &length, &mapQ)
		_, differences, found := strings.Cut(line, "\tcs:Z:")
		if err != nil || !found {
			return calls, fmt.Errorf("not a PAF line with a cs tag: %.100q", line)
		}
		if strings.Contains(line, "\ttp:A:S") || strings.Contains(line, "\ttp:A:i") {
			continue
		}
		calls.Records++
		b.differences, _, _ = strings.Cut(differences, "\t")
		if strand == "-" {
			calls.Changes = append(calls.Changes, Change{Contig: b.contig, Start: b.start, Inverted: true, Length: b.end - b.start})
		}
		if length >= leastLength && mapQ >= leastCallingMapQ {
			blocks = append(blocks, b)
		}
	}
	for i := range blocks {
		b := &blocks[i]
		overlapping := slices.DeleteFunc(slices.Concat(blocks[:i], blocks[i+1:]), func(o block) bool {
			return o.contig != b.contig || o.end <= b.start || b.end <= o.start
		})
		for _, c := range b.changes() {
			if !slices.ContainsFunc(overlapping, func(o block) bool { return o.start <= c.Start && c.Start < o.end }) {
				calls.Changes = append(calls.Changes, c)
			}
		}
	}
	return calls, lines.Err()
}

func (b *block) changes() (changes []Change) {
	at := b.start
	for rest := b.differences; rest != ""; {
		end := 1 + strings.IndexAny(rest[1:], ":*+-")
		if end == 0 {
			end = len(rest)
		}
		kind, value := rest[0], rest[1:end]
		rest = rest[end:]
		switch kind {
		case ':':
			n, _ := strconv.Atoi(value)
			at += n
		case '*':
			if !strings.Contains(value, "n") {
				changes = append(changes, Change{Contig: b.contig, Start: at, Base: strings.ToUpper(value)[1]})
			}
			at++
		case '+':
			changes = append(changes, Change{Contig: b.contig, Start: at, Length: len(value)})
		case '-':
			changes = append(changes, Change{Contig: b.contig, Start: at, Length: -len(value)})
			at += len(value)
		}
	}
	return changes
}

// ReadChanges reads the truth that synth.Haplotype writes.
func ReadChanges(truth io.Reader) (changes []Change, err error) {
	lines := bufio.NewScanner(truth)
	for lines.Scan() {
		var c Change
		var kind, value string
		_, err := fmt.Sscan(lines.Text(), &c.Contig, &c.Start, &kind, &value)
		if err == nil && kind == "snp" {
			c.Base = value[0]
		} else if err == nil {
			c.Inverted = kind == "inversion"
			c.Length, err = strconv.Atoi(value)
		}
		if err != nil {
			return nil, fmt.Errorf("not a variant: %q", lines.Text())
		}
		changes = append(changes, c)
	}
	return changes, lines.Err()
}

// ChangeKind is a kind of Change that is counted apart.
type ChangeKind int

// A structural gap has at least 50 bases.
const (
	SNPs ChangeKind = iota
	Indels
	StructuralGaps
	Inversions
	changeKinds
)

func (c *Change) kind() ChangeKind {
	const leastStructural = 50
	switch {
	case c.Base != 0:
		return SNPs
	case c.Inverted:
		return Inversions
	case max(c.Length, -c.Length) < leastStructural:
		return Indels
	}
	return StructuralGaps
}

// Tally counts some changes of each kind, and those of them that others lack.
type Tally struct{ All, Lacking [changeKinds]int }

// Lacking sets some changes against others. A SNP must be the same. A gap must have the same length, and may have slid by that
// and by slack. An inversion's start and length may each be off by slack and a tenth of its length.
func Lacking(changes, others []Change) (t Tally) {
	const slack = 100
	order := func(a, b Change) int { return cmp.Or(cmp.Compare(a.Contig, b.Contig), cmp.Compare(a.Start, b.Start)) }
	others = slices.SortedFunc(slices.Values(others), order)
	for _, c := range changes {
		reach, off := 0, 0
		if c.Inverted {
			reach, off = slack+c.Length/10, slack+c.Length/10
		} else if c.Base == 0 {
			reach = slack + max(c.Length, -c.Length)
		}
		from := func(start int) int {
			return sort.Search(len(others), func(i int) bool { return order(others[i], Change{Contig: c.Contig, Start: start}) >= 0 })
		}
		isAlike := func(o Change) bool {
			return o.Base == c.Base && o.Inverted == c.Inverted && max(o.Length-c.Length, c.Length-o.Length) <= off
		}
		t.All[c.kind()]++
		if !slices.ContainsFunc(others[from(c.Start-reach):from(c.Start+reach+1)], isAlike) {
			t.Lacking[c.kind()]++
		}
	}
	return t
}

// StructuralCalls spells the type, length, place and genotype of each call in Sniffles' VCF that passes.
func StructuralCalls(vcf string) (calls []string) {
	for line := range strings.Lines(vcf) {
		fields := strings.Split(line, "\t")
		if len(fields) < 10 || fields[6] != "PASS" {
			continue
		}
		info := func(key string) string {
			_, rest, _ := strings.Cut(fields[7], key+"=")
			value, _, _ := strings.Cut(rest, ";")
			return value
		}
		genotype, _, _ := strings.Cut(fields[9], ":")
		calls = append(calls, fmt.Sprintf("%s %s at %s:%s, %s", info("SVTYPE"), info("SVLEN"), fields[0], fields[1], genotype))
	}
	return calls
}

// EditDistance returns the edit distance of two sequences, or limit if it is more. It follows each
// diagonal as far as so many edits lead (Ukkonen 1985).
func EditDistance(a, b []byte, limit int) int {
	const nowhere = math.MinInt / 2
	// reached holds how far into a each diagonal has come. That of the main one is at limit+1.
	reached, next := slices.Repeat([]int{nowhere}, 2*limit+3), slices.Repeat([]int{nowhere}, 2*limit+3)
	reached[limit+1] = -1
	for edits := range limit {
		for diagonal := max(-edits, -len(a)); diagonal <= min(edits, len(b)); diagonal++ {
			slot := limit + 1 + diagonal
			i := min(max(reached[slot-1], reached[slot]+1, reached[slot+1]+1), len(a), len(b)-diagonal)
			for i < len(a) && i+diagonal < len(b) && a[i] == b[i+diagonal] {
				i++
			}
			if i == len(a) && i+diagonal == len(b) {
				return edits
			}
			next[slot] = i
		}
		reached, next = next, reached
	}
	return limit
}
