//go:build !linux && !darwin && !windows

package memory

func systemLimits() []limit { return nil }
