package main

import (
	"os"
	"runtime/debug"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/console"
)

// crashFilter reads what Go's runtime prints. It passes all on, unless that says that memory has run out.
// It then ends wavelign as the system does when a job passes its memory, which workflow managers know.
const crashFilter = `while IFS= read -r line; do
	case $line in
	*"out of memory"* | *"cannot allocate memory"*)
		echo "wavelign: error: out of memory; raise ulimit -v or -d, or use fewer threads" >&2
		kill -KILL $PPID
		exit ;;
	esac
	printf '%s\n' "$line" >&2
done`

// runtimeStderr keeps descriptor 2 from being closed as garbage once os.Stderr is another.
var runtimeStderr = os.Stderr

// explainCrashes deals with the failures that Go lets no program catch. Go would end them with status 2,
// which means wrong usage here. Whoever sets GOTRACEBACK gets what they ask for.
func explainCrashes() {
	if os.Getenv("GOTRACEBACK") != "" {
		return
	}
	// This ends a crash by SIGABRT. The core of a process that holds a genome's index would fill a disk.
	debug.SetTraceback("crash")
	_ = unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{})
	if isLimited(unix.RLIMIT_AS) || isLimited(unix.RLIMIT_DATA) {
		filterCrashes()
	}
}

func isLimited(resource int) bool {
	var limit unix.Rlimit
	return unix.Getrlimit(resource, &limit) == nil && limit.Cur != unix.RLIM_INFINITY
}

// filterCrashes gives descriptor 2, to which the runtime writes, to crashFilter, and moves all other
// messages to a copy of it. The filter is a shell because a second Go process would take 1 GiB of addresses,
// which some schedulers charge to the job. If it cannot be started, all stays as it is.
func filterCrashes() {
	copied, err := unix.FcntlInt(runtimeStderr.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return
	}
	os.Stderr = os.NewFile(uintptr(copied), runtimeStderr.Name())
	stderr = console.New(os.Stderr)
	from, to, err := os.Pipe()
	if err != nil {
		return
	}
	defer func() { _, _ = from.Close(), to.Close() }()
	holdLittle(to)
	_, err = os.StartProcess("/bin/sh", []string{"sh", "-c", crashFilter}, &os.ProcAttr{Env: []string{}, Files: []*os.File{from, nil, os.Stderr}})
	if err == nil {
		_ = unix.Dup2(int(to.Fd()), int(runtimeStderr.Fd()))
	}
}
