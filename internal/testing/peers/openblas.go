package peers

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A Kernels times the counterpart of one of internal/numeric/kernel's benchmarks on one
// thread, for about the given time. It also names the routines in use.
type Kernels func(name string, m, n int, span time.Duration) (gflops float64, routines string)

// OpenBLAS needs gcc, pkg-config and OpenBLAS's headers. It chooses its routines
// by itself, whatever the environment says.
func OpenBLAS(tb testing.TB) Kernels {
	program := compile(tb, "gcc", "openblas.c", "openblas", "libopenblas-dev")
	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	env = append(env, "OPENBLAS_NUM_THREADS=1")
	return func(name string, m, n int, span time.Duration) (gflops float64, routines string) {
		cmd := exec.CommandContext(tb.Context(), program, name, strconv.Itoa(m), strconv.Itoa(n), text(span.Seconds()))
		cmd.Env = env
		out := string(output(tb, cmd))
		if _, err := fmt.Sscan(out, &gflops, &routines); err != nil {
			tb.Fatalf("OpenBLAS's driver printed %q", out)
		}
		return gflops, routines
	}
}
