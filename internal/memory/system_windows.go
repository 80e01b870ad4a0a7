package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func systemLimits() []limit {
	installed := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	var kibibytes uint64
	if installed.Find() == nil {
		_, _, _ = installed.Call(uintptr(unsafe.Pointer(&kibibytes))) // zero after an error
	}
	return []limit{{1024 * float64(kibibytes), machine}}
}
