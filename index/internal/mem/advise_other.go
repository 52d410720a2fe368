//go:build !linux

package mem

// AdviseHugePages does nothing on systems without transparent huge pages.
func AdviseHugePages([]byte) {}
