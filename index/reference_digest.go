package index

import "crypto/md5"

const (
	// digestBlockBytes trades hand-overs between goroutines against staying in cache.
	digestBlockBytes = 256 << 10
	// digestBlocks is how far reading may run ahead of hashing.
	digestBlocks = 8
)

// digestBlock is a run of letters and the places in it where contigs end.
type digestBlock struct {
	letters []byte
	ends    []int
}

// digester takes the MD5 of each contig on a goroutine of its own, as that takes as long as parsing.
type digester struct {
	current     digestBlock
	full, spare chan digestBlock
	sums        chan [][md5.Size]byte
}

func newDigester() *digester {
	d := &digester{
		full:  make(chan digestBlock, digestBlocks),
		spare: make(chan digestBlock, digestBlocks),
		sums:  make(chan [][md5.Size]byte),
	}
	for range digestBlocks - 1 {
		d.spare <- digestBlock{}
	}
	go d.run()
	return d
}

func (d *digester) run() {
	var sums [][md5.Size]byte
	var sum [md5.Size]byte
	hash := md5.New()
	for block := range d.full {
		start := 0
		for _, end := range block.ends {
			hash.Write(block.letters[start:end])
			hash.Sum(sum[:0])
			hash.Reset()
			sums, start = append(sums, sum), end
		}
		hash.Write(block.letters[start:])
		d.spare <- digestBlock{block.letters[:0], block.ends[:0]}
	}
	d.sums <- sums
}

// room returns where the next letters go.
func (d *digester) room() []byte {
	if d.current.letters == nil {
		d.current.letters = make([]byte, 0, digestBlockBytes)
	}
	return d.current.letters[len(d.current.letters):digestBlockBytes]
}

// add takes the first n letters of room, and reports whether they completed a block.
func (d *digester) add(n int) bool {
	d.current.letters = d.current.letters[:len(d.current.letters)+n]
	if len(d.current.letters) < digestBlockBytes {
		return false
	}
	d.full <- d.current
	d.current = <-d.spare
	return true
}

func (d *digester) endContig() { d.current.ends = append(d.current.ends, len(d.current.letters)) }

// finish stops the goroutine and returns the digest of each contig.
func (d *digester) finish() [][md5.Size]byte {
	d.full <- d.current
	close(d.full)
	return <-d.sums
}
