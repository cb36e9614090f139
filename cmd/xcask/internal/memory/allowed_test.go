package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestAllowed(t *testing.T) {
	for name, row := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no limit":  {map[string]string{"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"}, math.MaxInt64},
		"not Linux": {nil, math.MaxInt64},
		"a parent's": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "900\n", "sys/fs/cgroup/a/memory.max": "700\n",
		}, 700},
		"version 1 in a container": {map[string]string{
			"proc/self/cgroup": "5:cpu:/x\n4:blkio,memory:/docker/c\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "500\n",
		}, 500},
		"address space": {map[string]string{
			"proc/self/limits": "Max address space   921600000   921600000   bytes\n", "proc/self/status": "VmSize:\t  720000 kB\n",
		}, 3 * arena},
	} {
		root := fstest.MapFS{}
		for file, text := range row.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := allowed(root); got != row.want {
			t.Errorf("%s: got %d, want %d", name, got, row.want)
		}
	}
}
