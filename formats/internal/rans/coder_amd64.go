//go:build !purego

package rans

func (c *coder) quarters(out, data []byte, steps *[256 * 256]step) {
	c.at = quartersWithoutBranches(&c.x, out[:c.at], data, steps)
}

// quartersWithoutBranches is quartersPlain. Whether a state sheds a byte cannot be predicted.
//
//go:noescape
func quartersWithoutBranches(x *[states]uint32, out, data []byte, steps *[256 * 256]step) (at int)
