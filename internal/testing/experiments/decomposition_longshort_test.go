package experiments

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
)

// BenchmarkLongShortPD runs pd with its defaults on the long-short cases
// with a minimum weight, and prints its objective over the best known value.
func BenchmarkLongShortPD(b *testing.B) {
	cases := readCases(b, "short")
	for b.Loop() {
		var ratios []float64
		printHeader("n", "K", "`pd` over the best known value")
		for _, c := range cases {
			r := mustSolve(b, c.file, c.problem, ellzero.Options{Method: "pd", Threads: 1})
			ratios = append(ratios, r.Objective/c.best)
			fmt.Printf("| %d | %s | %.3f |\n", c.problem.Dim, c.value, r.Objective/c.best)
		}
		slices.Sort(ratios)
		median := (ratios[(len(ratios)-1)/2] + ratios[len(ratios)/2]) / 2
		fmt.Printf("| Median | | %.3f |\n", median)
		b.ReportMetric(median, "median")
	}
}
