package file

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"
)

// A stamp records that a source file, in one state, was found to match one index.
// It lies outside the index's bytes, so that those depend on the source's content alone.

const (
	stampAttribute = "user.wavelign.source"
	// Two changes within a tick of the file system's clock can leave the same change time.
	// The coarse tick is for those that count whole seconds.
	fineTick   = 20 * time.Millisecond
	coarseTick = 2 * time.Second
)

// State changes whenever a file's content does: no program can set the change time back.
type State struct {
	inode             uint64
	size              int64
	modified, changed int64
}

func stateOf(path string) (State, bool) {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil || stat.Mode&unix.S_IFMT != unix.S_IFREG {
		return State{}, false
	}
	return stateFrom(&stat), true
}

func stateFrom(stat *unix.Stat_t) State {
	return State{stat.Ino, stat.Size, stat.Mtim.Nano(), stat.Ctim.Nano()}
}

// Settle returns the state of a source that is about to be read, and whether every change from
// now on is sure to alter it. It waits a moment if the file was changed only just now.
func Settle(source string) (state State, settled bool) {
	state, ok := stateOf(source)
	if !ok {
		return state, false
	}
	age := time.Since(time.Unix(0, state.changed))
	if state.changed%int64(time.Second) == 0 {
		return state, age > coarseTick
	}
	time.Sleep(min(fineTick-age, fineTick))
	return state, true
}

func stampOf(checksum uint32, state State) string {
	return fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendf(nil, "%d %v", checksum, state)))
}

// cachedStamp returns the file that stands for a stamp when the index cannot carry it.
func cachedStamp(stamp string) (string, error) {
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "wavelign", stamp), err
}

// Remember notes that a source in the given state matches the index with the given checksum.
// Failing to do so costs only time, so it is not reported.
func Remember(index string, checksum uint32, state State) {
	stamp := stampOf(checksum, state)
	if _, regular := stateOf(index); !regular || unix.Setxattr(index, stampAttribute, []byte(stamp), 0) == nil {
		return
	}
	if path, err := cachedStamp(stamp); err == nil && os.MkdirAll(filepath.Dir(path), 0o777) == nil {
		_ = os.WriteFile(path, nil, 0o666)
	}
}

// Remembered reports whether source is in a state that Remember noted.
func Remembered(index string, checksum uint32, source string) bool {
	state, ok := stateOf(source)
	if !ok {
		return false
	}
	stamp := stampOf(checksum, state)
	stored := make([]byte, len(stamp))
	if n, err := unix.Getxattr(index, stampAttribute, stored); err == nil && string(stored[:n]) == stamp {
		return true
	}
	path, err := cachedStamp(stamp)
	if err == nil {
		_, err = os.Stat(path)
	}
	return err == nil
}
