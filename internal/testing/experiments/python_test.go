package experiments

import (
	"os"
	"os/exec"
	"testing"

	"github.com/ellzero/ellzero/internal/testing/peers"
)

// BenchmarkPython measures what a call from Python adds to a solve.
func BenchmarkPython(b *testing.B) {
	python, program := peers.Python(b, "pandas"), buildProgram(b)
	for b.Loop() {
		cmd := exec.CommandContext(b.Context(), python, "-B", "../../../python/benchmarks/calls.py")
		cmd.Env = append(os.Environ(), "ELLZERO_PROGRAM="+program, "PYTHONPATH=../../../python")
		cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
		if err := cmd.Run(); err != nil {
			b.Fatal(err)
		}
	}
}
