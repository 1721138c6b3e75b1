package memory

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"sync"
)

// smallFloats is the longest array, 8 MiB, that is made without a look at the heap.
const smallFloats = 1 << 20

// allocating makes each large array show in the heap before the next is judged.
var allocating sync.Mutex

// An exhausted is the error of an array that does not fit.
type exhausted struct{ bytes, room int64 }

func (e exhausted) Error() string {
	return fmt.Sprintf("a matrix of %d MiB does not fit in what is left of the %d MiB of memory; use a smaller problem or another method, or allow more memory",
		e.bytes>>20, e.room>>20)
}

// Floats returns n zeros, for an array that may be far larger than the input.
// If they would fill the heap beyond its share it unwinds the stack to [Guard].
func Floats(n int) []float64 {
	if n > smallFloats {
		allocating.Lock()
		defer allocating.Unlock()
		if bytes := 8 * int64(n); !mappable(bytes) || !fits(bytes) {
			panic(exhausted{bytes, Available()})
		}
	}
	return make([]float64, n)
}

func fits(bytes int64) bool {
	if bytes <= heapShare()-heapBytes() {
		return true
	}
	runtime.GC()
	return bytes <= heapShare()-heapBytes()
}

// heapShare is the part of the memory that the heap may fill.
func heapShare() int64 { return Available() / 4 * 3 }

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// Guard calls work, and returns an error if [Floats] ended it.
func Guard(work func()) (err error) {
	defer Recover(&err)
	work()
	return nil
}

// Recover is [Guard] for the function that defers it, whose error it sets.
// Every public function that may reach [Floats] and can fail defers it.
func Recover(err *error) {
	switch cause := recover().(type) {
	case nil:
	case exhausted:
		*err = cause
	default:
		panic(cause)
	}
}
