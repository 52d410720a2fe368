package mem

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// Spare returns how many more bytes the process can use without harm to the machine,
// or without passing the limit of its control group.
func Spare() int64 {
	if spare := linuxSpare(os.DirFS("/")); spare < math.MaxInt64 {
		return spare - spare/16
	}
	if total := memory.TotalMemory(); total > 0 {
		return int64(total - total/4)
	}
	return math.MaxInt64
}

// Available returns the most that the process could get, were it to take all free memory and swap.
// It is math.MaxInt64 where the system does not say.
func Available() int64 {
	root := os.DirFS("/")
	swap, _ := readNumber(root, "proc/meminfo", "SwapFree:")
	return min(linuxSpare(root), math.MaxInt64-swap<<10) + swap<<10
}

// controlGroups lists, for versions 1 and 2, where a group's limit and its unreclaimable use are found.
var controlGroups = map[string]struct{ mount, limit, usedKey string }{
	"memory": {"sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"},
	"":       {"sys/fs/cgroup", "memory.max", "anon"},
}

// linuxSpare returns the least of the machine's available memory and the room in each enclosing
// control group, or math.MaxInt64 if root tells of neither.
func linuxSpare(root fs.FS) int64 {
	spare := int64(math.MaxInt64)
	if kibibytes, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		spare = kibibytes << 10
	}
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(memberships)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		files, ok := controlGroups[fields[1]]
		for group := path.Join("/", fields[2]); ok; group, ok = path.Dir(group), group != "/" {
			if limit, limited := readNumber(root, path.Join(files.mount, group, files.limit), ""); limited {
				used, _ := readNumber(root, path.Join(files.mount, group, "memory.stat"), files.usedKey+" ")
				spare = min(spare, max(limit-used, 0))
			}
		}
	}
	return spare
}

// readNumber returns the number after key, on the first line of a file that starts with key.
func readNumber(root fs.FS, name, key string) (int64, bool) {
	content, _ := fs.ReadFile(root, name)
	for line := range strings.Lines(string(content)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(word, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
