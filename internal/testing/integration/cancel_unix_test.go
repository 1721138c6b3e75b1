//go:build unix

package integration

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
)

// BenchmarkCancel cancels each method of each workload at a spread of moments,
// and reports the longest that the call then went on, by the clock and in
// processor time over all threads. More iterations try more moments.
func BenchmarkCancel(b *testing.B) {
	moments := []time.Duration{4 * time.Millisecond, 25 * time.Millisecond, 80 * time.Millisecond, 250 * time.Millisecond, 800 * time.Millisecond}
	for _, w := range workloads(1) {
		b.Run(w.name, func(b *testing.B) {
			run := w.build(b)
			for _, name := range w.methods {
				b.Run(name, func(b *testing.B) {
					var wall, cpu time.Duration
					for rng, stretch := rand.New(rand.NewPCG(1, 2)), 1.0; b.Loop(); stretch = math.Exp2(4*rng.Float64() - 1.5) {
						for _, moment := range moments {
							w, c := delay(b, run, name, time.Duration(stretch*float64(moment)))
							wall, cpu = max(wall, w), max(cpu, c)
						}
					}
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(wall.Seconds()*1e3, "worst-ms")
					b.ReportMetric(cpu.Seconds()*1e3, "worst-cpu-ms")
				})
			}
		})
	}
}

// delay returns how long run outlasts a cancellation at the given moment.
func delay(b *testing.B, run call, name string, moment time.Duration) (wall, cpu time.Duration) {
	runtime.GC()
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	var (
		at   time.Time
		used time.Duration
	)
	timer := time.AfterFunc(moment, func() {
		at, used = time.Now(), processorTime()
		cancel()
	})
	_, err := run(ctx, ellzero.Options{Method: name})
	if err != nil {
		b.Fatal(err)
	}
	if timer.Stop() {
		return 0, 0
	}
	<-ctx.Done()
	return time.Since(at), processorTime() - used
}

func processorTime() time.Duration {
	var u syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &u) // it cannot fail for this process
	return time.Duration(u.Utime.Nano() + u.Stime.Nano())
}
