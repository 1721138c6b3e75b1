package experiments

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/testing/peers"
)

var gflopsMetric = regexp.MustCompile(`(\S+) GFLOP/s`)

// BenchmarkKernels takes turns between OpenBLAS and internal/numeric/kernel's own benchmarks.
func BenchmarkKernels(b *testing.B) {
	const span = 50 * time.Millisecond
	openBLAS, rounds := peers.OpenBLAS(b), max(1, int(setting(b, "ROUNDS", 5)))
	program := filepath.Join(b.TempDir(), "kernel.test")
	execute(b, "go", "test", "-c", "-o", program, "../../numeric/kernel")
	ours := func(name string, m, n int, level string) float64 {
		out := execute(b, program, "-test.run=^$", "-test.benchtime="+span.String(),
			fmt.Sprintf("-test.bench=^Benchmark%s$/^%dx%d$/^%s$", name, m, n, level))
		match := gflopsMetric.FindStringSubmatch(out)
		if match == nil {
			b.Fatalf("internal/numeric/kernel has no benchmark of %s at %d×%d:\n%s", name, m, n, out)
		}
		gflops, _ := strconv.ParseFloat(match[1], 64) // printed by package testing
		return gflops
	}
	for b.Loop() {
		var routines string
		printHeader("Kernel", "Size", "Plain Go", "Vector", "OpenBLAS", "Vector / plain", "Of OpenBLAS")
		for _, c := range []struct {
			name string
			m, n int
		}{
			{"MulVec", 100, 100}, {"MulVec", 40, 1319}, {"MulVec", 1500, 1260},
			{"AddMulVecT", 100, 100}, {"AddMulVecT", 40, 1319}, {"AddMulVecT", 1500, 1260},
			{"Gram", 2151, 290}, {"Gram", 1500, 1260},
			{"Cholesky", 100, 100}, {"Cholesky", 500, 500}, {"Cholesky", 2000, 2000},
		} {
			var plain, vector, theirs, gflops float64
			for range rounds {
				plain = max(plain, ours(c.name, c.m, c.n, "go"))
				vector = max(vector, ours(c.name, c.m, c.n, kernel.Level()))
				gflops, routines = openBLAS(c.name, c.m, c.n, span)
				theirs = max(theirs, gflops)
			}
			fmt.Printf("| `%s` | %d × %d | %.1f | %.1f | %.1f | %.1f | %.0f%% |\n",
				c.name, c.m, c.n, plain, vector, theirs, vector/plain, 100*vector/theirs)
		}
		fmt.Printf("\nGFLOP/s on one thread, the best of %d interleaved rounds, with our %s routines and OpenBLAS's for %s.\n",
			rounds, kernel.Level(), routines)
	}
}
