package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// PreferHugePages asks for huge pages under fresh memory that is about to be
// filled. Faulting in small ones takes longer than computing a Gram matrix on them.
func PreferHugePages(data []float64) {
	start := unsafe.Pointer(unsafe.SliceData(data))
	bytes := unsafe.Slice((*byte)(start), 8*len(data))
	skip := int(-uintptr(start) % hugePage)
	if size := (len(bytes) - skip) / hugePage * hugePage; size > 0 {
		_ = unix.Madvise(bytes[skip:skip+size], unix.MADV_HUGEPAGE) // only a hint
	}
}
