package memory

import "golang.org/x/sys/unix"

func preferHugePages(pages []byte) {
	_ = unix.Madvise(pages, unix.MADV_HUGEPAGE) // a kernel without them is only slower
}
