package multiway

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

const (
	// ways is the number of children of a node, each named by a 4-bit digit.
	ways = 16
	// lineRows is the number of digits in a line.
	lineRows = 64
	// blockRows is the longest block whose counts fit a line's 16 bits. Shorter blocks would hold
	// fewer symbols each, but their tables would crowd the cache.
	blockRows = 1 << 16
)

// A line is one cache line of a node: 64 digits as bit planes, and each digit's count before them.
type line struct {
	Planes [4]uint64
	Counts [ways]uint16
}

// rank returns how often digit occurs in the node before the line's place i%64.
func (l *line) rank(digit, i uint64) uint64 {
	flip := &flips[digit%ways]
	same := (l.Planes[0] ^ flip[0]) & (l.Planes[1] ^ flip[1]) & (l.Planes[2] ^ flip[2]) & (l.Planes[3] ^ flip[3])
	return uint64(l.Counts[digit%ways]) + uint64(bits.OnesCount64(same&(1<<(i%lineRows)-1)))
}

// flips inverts the planes in which a digit has a zero.
var flips = func() (masks [ways][4]uint64) {
	for digit := range masks {
		for plane := range masks[digit] {
			masks[digit][plane] = uint64(digit>>plane&1) - 1
		}
	}
	return masks
}()

func (l *line) digit(i uint64) uint64 {
	i %= lineRows
	return l.Planes[0]>>i&1 | l.Planes[1]>>i&1<<1 | l.Planes[2]>>i&1<<2 | l.Planes[3]>>i&1<<3
}

// fillNode writes digits to len(digits)/64+1 lines, so that a rank at the very end has a line too.
// A full block's root goes without that last line.
func fillNode(lines []line, digits []uint8) {
	var counts [ways]uint16
	for i := range lines {
		var planes [4]uint64
		lines[i].Counts = counts
		for place, digit := range digits[i*lineRows : min(len(digits), (i+1)*lineRows)] {
			counts[digit%ways]++
			for plane := range planes {
				planes[plane] |= uint64(digit>>plane&1) << (place % lineRows)
			}
		}
		lines[i].Planes = planes
	}
}

// A route tells of one symbol in one block. Its top 48 bits are the row that a step by the symbol
// leads to from the start of the block; then come two flags, the root's digit and the child's.
type route uint64

const (
	// present marks a symbol that the block holds, and nested one that lies below a child of the root.
	present route = 1 << 8
	nested  route = 1 << 9
)

func (r route) base() fm.Row       { return fm.Row(r >> 16) }
func (r route) rootDigit() uint64  { return uint64(r) >> 4 % ways }
func (r route) childDigit() uint64 { return uint64(r) % ways }

// A tree describes one block. The commonest symbols are leaves of the root; the others hang
// in sixteens from as few children as will hold them.
type tree struct {
	// FirstLine is where the children's lines start, and ChildLine[d] where child d's do among them.
	FirstLine uint64
	ChildLine [ways]uint16
	// Leaves is the number of the root's digits that are symbols; the later ones are children.
	Leaves uint64
	// Symbols is indexed by the root's digit times 16, plus the child's if there is one.
	Symbols [256]fm.Symbol
}

func (t *tree) childLine(digit, i uint64) uint64 {
	return t.FirstLine + uint64(t.ChildLine[digit%ways]) + i/lineRows
}

// A planter lays out one block after another.
type planter struct {
	alphabet []fm.Symbol
	// next is the row that each symbol leads to from the start of the coming block.
	next      [256]fm.Row
	usedLines uint64

	// The rest describes the block that was planned last.
	tree      tree
	routes    [256]route // by letter
	codes     [256]uint8 // by symbol: its place in tree.Symbols
	childSize [ways]int
	digits    [blockRows]uint8
}

// plan chooses the tree and routes of the next block.
func (p *planter) plan(symbols []fm.Symbol) {
	var counts [256]int
	for _, symbol := range symbols {
		counts[symbol]++
	}
	var room [256]fm.Symbol
	held := slices.DeleteFunc(append(room[:0], p.alphabet...), func(symbol fm.Symbol) bool { return counts[symbol] == 0 })
	slices.SortFunc(held, func(a, b fm.Symbol) int { return cmp.Or(counts[b]-counts[a], int(a)-int(b)) })
	// Each child takes the place of one leaf and brings sixteen.
	leaves := ways - max(0, len(held)-2)/(ways-1)

	p.tree, p.childSize = tree{FirstLine: p.usedLines, Leaves: uint64(leaves)}, [ways]int{}
	var ends [256]route
	for order, symbol := range held {
		code := order * ways
		ends[symbol] = present
		if order >= leaves {
			code = leaves*ways + order - leaves
			ends[symbol] |= nested
			p.childSize[code/ways] += counts[symbol]
		}
		p.codes[symbol], p.tree.Symbols[code] = uint8(code), symbol
		ends[symbol] |= route(code)
	}
	for digit := leaves; digit < ways; digit++ {
		p.tree.ChildLine[digit] = uint16(p.usedLines - p.tree.FirstLine)
		p.usedLines += uint64(p.childSize[digit]/lineRows + 1)
	}
	for letter, symbol := range p.alphabet {
		p.routes[letter] = route(p.next[symbol])<<16 | ends[symbol]
		p.next[symbol] += fm.Row(counts[symbol])
	}
}

// fill writes the lines of the block that was planned last. children starts at its first line.
func (p *planter) fill(root, children []line, symbols []fm.Symbol) {
	digits := p.digits[:len(symbols)]
	for i, symbol := range symbols {
		digits[i] = p.codes[symbol] / ways
	}
	fillNode(root, digits)
	if p.tree.Leaves == ways {
		return
	}
	var end [ways]int
	for digit := 1; digit < ways; digit++ {
		end[digit] = end[digit-1] + p.childSize[digit-1]
	}
	for _, symbol := range symbols {
		if code := p.codes[symbol]; uint64(code/ways) >= p.tree.Leaves {
			digits[end[code/ways]] = code % ways
			end[code/ways]++
		}
	}
	for digit := p.tree.Leaves; digit < ways; digit++ {
		size := p.childSize[digit]
		fillNode(children[p.tree.ChildLine[digit]:][:size/lineRows+1], digits[end[digit]-size:end[digit]])
	}
}
