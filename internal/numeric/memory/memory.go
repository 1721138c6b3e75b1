// Package memory refuses input and work that would exhaust the machine, while a
// message can still be given: Go cannot recover from an allocation that fails.
package memory

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

const unlimited = math.MaxInt64

// Available returns the bytes that the process may take, as found on the first
// call. It is a variable so that tests can stand in a small machine.
var Available = sync.OnceValue(available)

// PaceCollector makes the garbage collector wait for the first 32 MB, which
// spares short runs, and work harder as memory runs short, unless GOGC and
// GOMEMLIMIT have told it how. It is for programs, not libraries.
func PaceCollector() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(800)
		runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
	if debug.SetMemoryLimit(-1) == unlimited {
		debug.SetMemoryLimit(heapShare())
	}
}

// Check refuses to hold data of the given size if it does not fit three
// times: as read, as converted, and as garbage that is yet to be collected.
func Check(bytes int64) error {
	const copies = 3
	if room := Available(); bytes > room/copies {
		return fmt.Errorf("it takes more than the %d MiB of memory that are available; use a smaller part of the data, or allow more memory", room>>20)
	}
	return nil
}

// ReadAll returns all of r, within the limit of Check.
func ReadAll(r io.Reader) (string, error) {
	const chunkBytes = 1 << 20
	var chunks []string
	for {
		var chunk strings.Builder
		_, err := io.CopyN(&chunk, r, chunkBytes)
		chunks = append(chunks, chunk.String())
		if errors.Is(err, io.EOF) {
			return strings.Join(chunks, ""), nil
		}
		if err = cmp.Or(err, Check(int64(len(chunks))*chunkBytes)); err != nil {
			return "", err
		}
	}
}
