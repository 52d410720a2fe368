//go:build !amd64 || purego

package model

func (b Background) fill(bases, qualities []byte, e *Evidence) { b.fillPlain(bases, qualities, e) }
