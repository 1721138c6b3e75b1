//go:build linux

package experiments

import (
	"fmt"
	"math"
	"strconv"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/mps"
)

// BenchmarkSparseLPHiGHS is Table 1's comparison with a mixed-integer solver, with all costs 1.
func BenchmarkSparseLPHiGHS(b *testing.B) {
	highs, limit := peers.HiGHS(b), seconds(b, "HIGHS_SECONDS", 20)
	limits, options := chosen(b, []int{10, 100}, strconv.Itoa), dpaDefaults
	options.Threads = 1
	for b.Loop() {
		ours, took, paths := make([]*ellzero.Result, len(limits)), make([]time.Duration, len(limits)), make([]string, len(limits))
		for i, r := range limits {
			p, _ := plantedLP(0, 1000, 500, r)
			hideSupport(p)
			ours[i], took[i] = timed(b, p, options)
			paths[i] = export(b, p, mps.WriteOptions{LP: true})
		}
		theirs := make([]peers.Result, len(limits))
		parallel.For(2, len(limits), func(i int) { theirs[i] = highs(limit, provedGap, paths[i])[0] })
		if b.Failed() {
			return
		}
		fmt.Printf("\nPlanted problems with n = 1000, m = 500 and all costs 1, on one thread each. "+
			"HiGHS has %v for the exported big-M model, and a run that had to be ended counts as that.\n", limit)
		printHeader("r", "`dpa`, ms", "HiGHS, s", "Its status", "Ratio")
		for i, r := range limits {
			t := theirs[i]
			if ours[i].Status != ellzero.Optimal || t.Status == "optimal" && math.Abs(t.Objective/ours[i].Objective-1) > 2*provedGap {
				b.Errorf("r = %d: dpa is %s at %g, and HiGHS %s at %g", r, ours[i].Status, ours[i].Objective, t.Status, t.Objective)
			}
			fmt.Printf("| %d | %.1f | %.1f | %s | %s |\n", r, milliseconds(took[i]), t.Seconds, t.Status, timesFaster(took[i], t))
		}
	}
}
