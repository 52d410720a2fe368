package mem

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// Spare returns how many more bytes the process can use without harm to the machine,
// or without passing the limit of its control group.
func Spare() int64 {
	if spare, _ := linuxRoom(os.DirFS("/")); spare < math.MaxInt64 {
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
	_, most := linuxRoom(root)
	return min(most, math.MaxInt64-swap<<10) + swap<<10
}

// controlGroup says where one version of control groups keeps a group's limits.
type controlGroup struct {
	mount string
	// A group that passes limit is killed, and one that passes throttle is slowed to a crawl.
	limit, throttle string
	// usedKeys are the lines of memory.stat for what cannot be dropped to make room.
	usedKeys []string
}

var (
	version1 = controlGroup{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "", []string{"total_rss ", "total_shmem "}}
	version2 = controlGroup{"sys/fs/cgroup", "memory.max", "memory.high", []string{"anon ", "shmem "}}
)

// linuxRoom returns the least of the machine's available memory and the room in each enclosing control
// group: before it is throttled, and before it is killed. Each is math.MaxInt64 if root tells of neither.
func linuxRoom(root fs.FS) (spare, most int64) {
	most = math.MaxInt64
	if kibibytes, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		most = kibibytes << 10
	}
	spare = most
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(memberships)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		version := version2
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			version = version1
		} else if controllers != "" {
			continue
		}
		spare = min(spare, version.room(root, group, version.throttle))
		most = min(most, version.room(root, group, version.limit))
	}
	return min(spare, most), most
}

// room returns the least that is left under one kind of limit in a group and those around it.
func (c controlGroup) room(root fs.FS, group, limitFile string) int64 {
	group = path.Join("/", group)
	room := int64(math.MaxInt64)
	if group != "/" {
		room = c.room(root, path.Dir(group), limitFile)
	}
	left, isLimited := readNumber(root, path.Join(c.mount, group, limitFile), "")
	if !isLimited {
		return room
	}
	for _, key := range c.usedKeys {
		used, _ := readNumber(root, path.Join(c.mount, group, "memory.stat"), key)
		left -= used
	}
	return min(room, max(left, 0))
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
