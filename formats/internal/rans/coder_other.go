//go:build !amd64 || purego

package rans

func (c *coder) quarters(out, data []byte, steps *[256 * 256]step) { c.quartersPlain(out, data, steps) }
