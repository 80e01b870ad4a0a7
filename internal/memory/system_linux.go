package memory

import (
	"io/fs"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemLimits() []limit {
	root := os.DirFS("/")
	limits := groupLimits(root)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limits = append(limits, limit{(float64(info.Totalram) + float64(info.Totalswap)) * float64(info.Unit), machine})
	}
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && space.Cur != unix.RLIM_INFINITY {
		reserved := firstNumber(root, "proc/self/statm") * float64(os.Getpagesize())
		limits = append(limits, limit{heapWithin(float64(space.Cur) - reserved), "what ulimit -v leaves"})
	}
	return limits
}

// heapWithin returns how much of the address space that is still free the heap can count on.
func heapWithin(free float64) float64 {
	// The heap grows in pieces, and has its first. With the C library linked in, each
	// further thread reserves a stack and an arena for malloc, while there is room.
	const piece, perThread, spareThreads = 64 << 20, 72 << 20, 1
	if build, ok := debug.ReadBuildInfo(); ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"}) {
		free -= min(free/2, perThread*float64(runtime.GOMAXPROCS(0)+spareThreads))
	}
	return max(free-piece, piece)
}

// groupLimits returns those of the process's control groups, in either version,
// and of the groups above them. A container sees its own group as the topmost.
func groupLimits(root fs.FS) (limits []limit) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		if len(fields) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			if bytes := firstNumber(root, path.Join(mount, group, file)); bytes > 0 {
				limits = append(limits, limit{bytes, "set for this container or job"})
			}
			if group == "/" {
				break
			}
		}
	}
	return limits
}

// firstNumber is zero unless the file starts with one.
func firstNumber(root fs.FS, name string) float64 {
	content, _ := fs.ReadFile(root, name)
	first, _, _ := strings.Cut(strings.TrimSpace(string(content)), " ")
	number, _ := strconv.ParseFloat(first, 64)
	return number
}
