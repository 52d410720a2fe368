//go:build !linux

package mem

import "os"

// Borrow borrows nothing, as only Linux caches files in huge pages.
func (a *Arena) Borrow([]byte, *os.File, int) []Stretch { return nil }
