package outfile

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestRoomAheadLeavesTheDiskToOtherFiles(t *testing.T) {
	const size = 2 * cachedBytes
	for disk, c := range map[string]struct {
		free, ahead int64
		refusal     error
	}{
		"large":        {free: 1 << 40, ahead: size / roomShareOfFile},
		"nearly full":  {free: 1 << 20, ahead: 1 << 20 / roomShareOfDisk},
		"with a quota": {free: 1 << 40, refusal: syscall.EDQUOT},
	} {
		replace(t, &freeBytes, func(*os.File) int64 { return c.free })
		replace(t, &makeRoom, func(file *os.File, _, to int64) error { return errors.Join(file.Truncate(to), c.refusal) })
		f, err := Create(filepath.Join(t.TempDir(), "out"), Other)
		if err != nil {
			t.Fatal(err)
		}
		f.direct = newDirect(f, reopened(t, f, os.O_WRONLY), 1)
		_, writeErr := f.Write(make([]byte, size))
		info, statErr := f.file.Stat()
		if err := errors.Join(writeErr, statErr, Commit(f)); err != nil {
			t.Fatal(err)
		}
		if ahead := info.Size() - size; ahead != c.ahead {
			t.Errorf("on a disk that is %s, %d bytes were taken ahead, want %d", disk, ahead, c.ahead)
		}
		f.Discard()
	}
}
