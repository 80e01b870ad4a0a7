package memory

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestLimitsOfControlGroupsAreFound(t *testing.T) {
	for name, files := range map[string]map[string]string{
		"version 2, set above the group": {
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "4096\n",
		},
		"version 1, in a container": {
			"proc/self/cgroup":                                 "5:cpu:/other\n4:memory:/docker/abc\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":       "4096\n",
			"sys/fs/cgroup/memory/other/memory.limit_in_bytes": "1\n",
		},
	} {
		root := fstest.MapFS{}
		for path, content := range files {
			root[path] = &fstest.MapFile{Data: []byte(content)}
		}
		if limits := groupLimits(root); assert.Len(t, limits, 1, name) {
			assert.Equal(t, 4096.0, limits[0].bytes, name)
		}
	}
	assert.Empty(t, groupLimits(fstest.MapFS{}))
}

func TestWhatIsInUseCounts(t *testing.T) {
	all := tightest().bytes
	assert.NoError(t, Check(all))
	assert.ErrorContains(t, CheckMore(all), "and the limit is "+Bytes(all))
	assert.NoError(t, CheckMore(1<<20))
}
