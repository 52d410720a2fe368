package synth

import "math/rand/v2"

// contexts is the number of runs of three bases, on which a drawn base depends.
const contexts = 64

// composition gives the next base's code from the last three and a random byte,
// so that redrawn stretches keep the source's GC content and its lack of CpG.
type composition [contexts][256]uint8

func newComposition(contigs []contig) *composition {
	var counts [contexts][4]int
	for _, c := range contigs {
		context := uint8(0)
		for _, letter := range c.letters {
			if code := codeOf[letter]; code != notBase {
				counts[context][code]++
				context = (context<<2 | code) % contexts
			}
		}
	}
	model := &composition{}
	for context, next := range counts {
		total, below := next[0]+next[1]+next[2]+next[3]+len(next), 0
		for code, count := range next {
			for draw := 256 * below / total; draw < 256; draw++ {
				model[context][draw] = uint8(code)
			}
			below += count + 1
		}
	}
	return model
}

// redraw appends source with new bases. Other letters, such as N, stay.
func (c *composition) redraw(dst, source []byte, random *rand.Rand) []byte {
	dst = append(dst, source...)
	fresh := dst[len(dst)-len(source):]
	c.fill(fresh, random)
	for i, letter := range source {
		if codeOf[letter] == notBase {
			fresh[i] = letter
		}
	}
	return dst
}

// draw appends n new bases.
func (c *composition) draw(dst []byte, n int, random *rand.Rand) []byte {
	dst = append(dst, make([]byte, n)...)
	c.fill(dst[len(dst)-n:], random)
	return dst
}

func (c *composition) fill(fresh []byte, random *rand.Rand) {
	context, draws := uint8(random.IntN(contexts)), uint64(0)
	for i := range fresh {
		draws >>= 8
		if i%8 == 0 {
			draws = random.Uint64()
		}
		code := c[context%contexts][uint8(draws)]
		context, fresh[i] = context<<2|code, bases[code%4]
	}
}
