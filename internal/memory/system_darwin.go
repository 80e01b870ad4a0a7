package memory

import "golang.org/x/sys/unix"

func systemLimits() []limit {
	bytes, _ := unix.SysctlUint64("hw.memsize") // zero after an error
	return []limit{{float64(bytes), machine}}
}
