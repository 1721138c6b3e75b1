package memory

import (
	"testing"
	"testing/fstest"
)

func TestGroupLimit(t *testing.T) {
	for groups, want := range map[string]int64{
		"":                                  unlimited,
		"0::/free\n":                        unlimited,
		"0::/job/step\n":                    2000,
		"5:cpu:/job\n4:memory:/job/step\n":  3000,
		"4:cpu,memory:/outside/container\n": 9000,
	} {
		root := fstest.MapFS{}
		for name, content := range map[string]string{
			"proc/self/cgroup":                               groups,
			"sys/fs/cgroup/free/memory.max":                  "max\n",
			"sys/fs/cgroup/job/memory.max":                   "2000\n",
			"sys/fs/cgroup/job/step/memory.max":              "max\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "9000\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "3000\n",
		} {
			root[name] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := groupLimit(root); got != want {
			t.Errorf("%q: got %d, want %d", groups, got, want)
		}
	}
}
