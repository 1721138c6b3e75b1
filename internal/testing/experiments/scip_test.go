package experiments

import (
	"fmt"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/mps"
)

// BenchmarkSCIP compares the times to proof on OR-Library's port files. SCIP's
// tolerances are absolute, so its objective is scaled to make the best known value 1.
func BenchmarkSCIP(b *testing.B) {
	cases, scip, limit := chosen(b, readCases(b, "port"), orlibCase.String), peers.SCIP(b), seconds(b, "SCIP_SECONDS", 20)
	paths := make([]string, len(cases))
	for i, c := range cases {
		paths[i] = export(b, c.problem, mps.WriteOptions{Scale: 1 / c.best})
	}
	for b.Loop() {
		theirs := make([]peers.Result, len(cases))
		parallel.For(2, len(cases), func(i int) { theirs[i] = scip(limit, provedGap, paths[i])[0] })
		if b.Failed() {
			return
		}
		fmt.Printf("\nTime to proof on one thread each. SCIP has %v a case, and runs two cases at once.\n", limit)
		printHeader("File", "K", "ellzero, ms", "SCIP, s", "Its status", "Its excess, %", "Ratio")
		var ratios []float64
		proved := 0
		for i, c := range cases {
			ours, took := timed(b, c.problem, ellzero.Options{Threads: 1, TimeLimit: time.Minute})
			t, above := theirs[i], "No point"
			over := t.Objective*c.best/ours.Objective - 1
			if t.Status == "optimal" || t.Status == "feasible" {
				above = fmt.Sprintf("%.2f", 100*max(over, 0))
			}
			if ours.Status != ellzero.Optimal || t.Status == "optimal" && math.Abs(over) > 2*provedGap || t.Status == "feasible" && over < -2*provedGap {
				b.Errorf("%v: ellzero is %s at %g, and SCIP %s at %g", c, ours.Status, ours.Objective, t.Status, t.Objective*c.best)
			}
			if t.Status == "optimal" {
				proved++
			}
			ratios = append(ratios, min(t.Seconds, limit.Seconds())/took.Seconds())
			fmt.Printf("| %s | %s | %.2f | %.2f | %s | %s | %s |\n", c.file, c.value, milliseconds(took), t.Seconds, t.Status, above, timesFaster(took, t))
		}
		fmt.Printf("\nSCIP proves %d of %d. With a time-out counted as %v, the geometric mean of the ratios is %.0f.\n",
			proved, len(cases), limit, stat.GeometricMean(ratios, nil))
	}
}
