package kernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// preferHugePages asks for huge pages under fresh memory that is about to be
// filled. Faulting in small ones takes longer than computing a Gram matrix on them.
func preferHugePages(data []float64) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data))
	skip := int(-uintptr(unsafe.Pointer(&data[0])) % hugePage)
	if size := (len(bytes) - skip) / hugePage * hugePage; size > 0 {
		_ = unix.Madvise(bytes[skip:skip+size], unix.MADV_HUGEPAGE) // only a hint
	}
}
