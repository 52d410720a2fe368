//go:build !amd64 || purego

package gunzip

func (r *Reader) decodeQuickly(inLimit, outLimit int) { r.decodePortably(inLimit, outLimit) }
