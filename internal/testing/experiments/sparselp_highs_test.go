//go:build linux

package experiments

import (
	"fmt"
	"math"
	"testing"

	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/mps"
)

// BenchmarkSparseLPHiGHS is Table 1's comparison with a mixed-integer solver.
func BenchmarkSparseLPHiGHS(b *testing.B) {
	highs, limit := peers.HiGHS(b), seconds(b, "HIGHS_SECONDS", 20)
	for b.Loop() {
		fmt.Printf("\nPlanted problems with n = 1000 and m = 500. HiGHS has %v, and a run that had to be ended counts as that.\n", limit)
		printHeader("r", "`dpa`, ms", "HiGHS, s", "Its status", "Ratio")
		for _, r := range []int{10, 100} {
			p, x := plantedLP(0, 1000, 500, r)
			var ours timing
			ours.add(b, p, dpaDefaults, x)
			theirs := highs(limit, provedGap, export(b, p, mps.WriteOptions{LP: true}))[0]
			if ours.proved == 0 || theirs.Status == "optimal" && math.Abs(theirs.Objective) > 1e-5 {
				b.Errorf("r = %d: the optimum is 0, but dpa has %v and HiGHS %+v", r, ours, theirs)
			}
			fmt.Printf("| %d | %.1f | %.1f | %s | %s |\n", r, milliseconds(ours.wall), theirs.Seconds, theirs.Status, timesFaster(ours.wall, theirs))
		}
	}
}
