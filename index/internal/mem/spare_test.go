package mem

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLinuxRoom(t *testing.T) {
	const meminfo = "MemTotal:  900 kB\nMemAvailable:    800 kB\n"
	for name, c := range map[string]struct {
		files       map[string]string
		spare, most int64
	}{
		"not Linux": {nil, math.MaxInt64, math.MaxInt64},
		"no limit": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n",
		}, 800 << 10, 800 << 10},
		"limit on a parent group": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "5000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon_thp 7\nanon 1000\nfile 3000\n",
		}, 4000, 4000},
		"throttled, with files in memory": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/\n",
			"sys/fs/cgroup/memory.max":  "5000\n",
			"sys/fs/cgroup/memory.high": "4000\n",
			"sys/fs/cgroup/memory.stat": "anon 1000\nfile 3000\nshmem 200\n",
		}, 2800, 3800},
		"version 1 with shared controllers": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "4:cpu,memory:/slurm/job\n0::/\n",
			"sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes": "6000\n",
			"sys/fs/cgroup/memory/slurm/job/memory.stat":           "total_rss 5000\ntotal_shmem 2000\n",
		}, 0, 0},
		"version 1 in a container": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "6000\n",
			"sys/fs/cgroup/memory/memory.stat":           "rss 1\ntotal_rss 500\n",
		}, 5500, 5500},
	} {
		root := fstest.MapFS{}
		for path, content := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(content)}
		}
		if spare, most := linuxRoom(root); spare != c.spare || most != c.most {
			t.Errorf("%s: got %d and %d, want %d and %d", name, spare, most, c.spare, c.most)
		}
	}
}
