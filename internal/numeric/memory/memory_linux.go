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
	return min(room, max(addressRoom(), arena))
}

// arena is the step by which the heap grows. It holds as much from the start.
const arena = 64 << 20

// addressRoom returns the bytes of address space that ulimit -v still allows.
func addressRoom() int64 {
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) != nil || space.Cur >= unlimited {
		return unlimited
	}
	pages, _ := firstNumber(os.DirFS("/"), "proc/self/statm")
	return int64(space.Cur) - pages*int64(os.Getpagesize())
}

// mappable reports whether the heap can grow by the given bytes. It never gives
// address space back, and what it has freed may lie in pieces that are too small.
func mappable(bytes int64) bool { return bytes <= addressRoom()-2*arena }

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
