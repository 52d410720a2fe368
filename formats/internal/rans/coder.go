package rans

// coder takes the data from its end to its start, and fills its output from the back, since the
// decoder undoes the steps in reverse.
type coder struct {
	x [states]uint32
	// at is where the output starts so far.
	at int
}

func (c *coder) put(out []byte, state int, s *step) {
	x := c.x[state]
	for ; x >= s.limit; x >>= 8 {
		c.at--
		out[c.at] = byte(x)
	}
	c.x[state] = x + uint32(s.start) + uint32(uint64(x)*s.reciprocal>>reciprocalBits)*uint32(s.others)
}

func (c *coder) order0(out, data []byte, steps *[256]step) {
	for i := len(data) - 1; i >= 0; i-- {
		c.put(out, i%states, &steps[data[i]])
	}
}

func (c *coder) order1(out, data []byte, steps *[256 * 256]step) {
	quarter := len(data) / states
	for i := len(data) - 1; i >= states*quarter; i-- {
		c.put(out, states-1, &steps[be.Uint16(data[i-1:])])
	}
	c.quarters(out, data[:states*quarter], steps)
	for state := states - 1; state >= 0; state-- {
		c.put(out, state, &steps[data[state*quarter]])
	}
}

// quartersPlain encodes all but the first byte of each quarter of data.
func (c *coder) quartersPlain(out, data []byte, steps *[256 * 256]step) {
	quarter := len(data) / states
	for i := quarter - 1; i > 0; i-- {
		for state := states - 1; state >= 0; state-- {
			c.put(out, state, &steps[be.Uint16(data[state*quarter+i-1:])])
		}
	}
}
