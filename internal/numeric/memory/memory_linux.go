package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// available is the least that the machine, the control group of a container or
// a cluster job, and ulimit -v allow.
func available() int64 {
	root := os.DirFS("/")
	room := groupLimit(root)
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) == nil {
		room = min(room, (int64(machine.Totalram)+int64(machine.Totalswap))*int64(machine.Unit))
	}
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil && space.Cur < unlimited {
		const arena = 64 << 20 // the heap grows by this much, and holds as much from the start
		pages, _ := firstNumber(root, "proc/self/statm")
		room = min(room, max(int64(space.Cur)-pages*int64(os.Getpagesize()), arena))
	}
	return room
}

// groupLimit is the tightest limit on the process's control group and those above it.
func groupLimit(root fs.FS) int64 {
	room := int64(unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without the file there is no limit
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") { // version 1
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			if bytes, ok := firstNumber(root, path.Join(dir, file)); ok {
				room = min(room, bytes)
			}
		}
	}
	return room
}

func firstNumber(root fs.FS, name string) (int64, bool) {
	content, _ := fs.ReadFile(root, name) // a missing file holds no number
	first, _, _ := strings.Cut(strings.TrimSpace(string(content)), " ")
	n, err := strconv.ParseInt(first, 10, 64)
	return n, err == nil
}
