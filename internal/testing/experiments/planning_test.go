//go:build linux

package experiments

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
)

// BenchmarkPlanning solves production plans with the default effort. The largest must get a point and a bound in 30 s and 1 GB.
func BenchmarkPlanning(b *testing.B) {
	type plan struct{ products, periods, runs int }
	name := func(c plan) string { return fmt.Sprintf("%dx%d", c.products, c.periods) }
	printHeader("Products × periods", "Variables", "Runs", "Objective", "Bound", "Gap", "First point, s", "Time, s", "CPU, s", "Peak, MB")
	for _, c := range chosen(b, []plan{{20, 52, 150}, {100, 52, 500}, {167, 100, 500}}, name) {
		p := brute.Planning(rand.New(rand.NewPCG(1, 2)), c.products, c.periods, c.runs)
		used := cpuTime()
		r, took := timed(b, p, ellzero.Options{Threads: 1})
		used = cpuTime() - used
		if _, err := p.Verify(r.X); err != nil {
			b.Fatalf("%s: %s (%s): %v", name(c), r.Status, r.Stop, err)
		}
		var first time.Duration
		for _, event := range r.Trace {
			if first == 0 && event.Objective < 1e300 {
				first = event.Elapsed
			}
		}
		gap := (r.Objective - r.Bound) / r.Objective
		fmt.Printf("| %s | %d | %d | %.6g | %.6g | %.1f%% | %.1f | %.1f | %.1f | %d |\n", name(c), p.Dim, c.runs,
			r.Objective, r.Bound, 100*gap, first.Seconds(), took.Seconds(), used.Seconds(), int(peakMegabytes()))
		if !(gap < 1) || used > 30*time.Second || peakMegabytes() > 1024 {
			b.Errorf("%s: no bound within 30 s and 1 GB", name(c))
		}
	}
}
