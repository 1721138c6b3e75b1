//go:build linux

package experiments

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
)

// BenchmarkFactorModels picks 100 assets under 60 factors, with the default effort. With 3,000
// assets the gap must be under 2% in 5 s. With 30,000 the run must end within 30 s and 1 GB.
func BenchmarkFactorModels(b *testing.B) {
	type size struct {
		assets int
		goal   string
	}
	var cases []size
	for _, assets := range []int{1000, 3000, 30_000} {
		for _, goal := range []string{"variance", "return", "long-short", "tracking"} {
			cases = append(cases, size{assets, goal})
		}
	}
	name := func(c size) string { return fmt.Sprintf("%s-%d", c.goal, c.assets) }
	printHeader("Case", "Status", "Objective", "Gap", "Gap under 2%, s", "Time, s", "CPU, s", "Peak, MB")
	for _, c := range chosen(b, cases, name) {
		p := brute.FactorModel(rand.New(rand.NewPCG(1, 2)), c.assets, 60, 100, c.goal)
		used := cpuTime()
		r, took := timed(b, p, ellzero.Options{Threads: 1})
		used = cpuTime() - used
		if _, err := p.Verify(r.X); err != nil {
			b.Fatalf("%s: %s (%s): %v", name(c), r.Status, r.Stop, err)
		}
		near := math.Inf(1)
		for _, event := range r.Trace {
			if event.Objective-event.Bound < 0.02*math.Abs(event.Objective) {
				near = min(near, event.Elapsed.Seconds())
			}
		}
		fmt.Printf("| %s | %s | %.6g | %.2f%% | %.2f | %.1f | %.1f | %d |\n", name(c), r.Status, r.Objective,
			100*(r.Objective-r.Bound)/math.Abs(r.Objective), near, took.Seconds(), used.Seconds(), int(peakMegabytes()))
		if c.assets == 3000 && near > 5 || used > 30*time.Second || peakMegabytes() > 1024 {
			b.Errorf("%s misses its target", name(c))
		}
	}
}
