package memory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// allowed returns the least of the limits that Linux puts on the process's memory,
// as the files under root show them. Elsewhere there are none.
func allowed(root fs.FS) int64 { return min(cgroupLimit(root), addressSpaceLeft(root)) }

// cgroupLimit looks at the process's control group and all above it. In a
// container only the top one may be there.
func cgroupLimit(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			if least = min(least, firstNumber(read(root, path.Join(mount, group, file)))); group == "/" {
				break
			}
		}
	}
	return least
}

// arena is how much address space the runtime reserves for its heap at a time.
const arena = 64 << 20

// addressSpaceLeft returns how large the heap can get under "ulimit -v".
func addressSpaceLeft(root fs.FS) int64 {
	_, limits, _ := strings.Cut(read(root, "proc/self/limits"), "Max address space")
	space := firstNumber(limits)
	if space == math.MaxInt64 {
		return space
	}
	_, status, _ := strings.Cut(read(root, "proc/self/status"), "VmSize:")
	used := min(firstNumber(status), space>>10) << 10
	return arena + (space-used)/arena*arena
}

func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name) // a file that is not there sets no limit
	return string(text)
}

// firstNumber returns the greatest int64 unless the first word is a number, as for "max" and "unlimited".
func firstNumber(text string) int64 {
	if words := strings.Fields(text); len(words) > 0 {
		if n, err := strconv.ParseInt(words[0], 10, 64); err == nil {
			return n
		}
	}
	return math.MaxInt64
}
