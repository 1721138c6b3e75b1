package experiments

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
)

// BenchmarkSCA reruns Table 1 of Zheng, Sun, Li and Sun, "Successive Convex
// Approximations to Cardinality-Constrained Convex Programs", with auto beside
// it. It prints the mean relative improvement over l1 in percent, and then the
// number of instances improved.
func BenchmarkSCA(b *testing.B) {
	bySize := map[int][]frangioni{}
	for _, in := range readFrangioni(b) {
		bySize[len(in.mean)] = append(bySize[len(in.mean)], in)
	}
	methods := []string{"sca", "sca-lp", "sca-exp", "auto"}
	for b.Loop() {
		var labels []string
		var rows [][]improvement
		totals := make([]improvement, len(methods))
		for _, k := range []int{5, 10, 15, 20} {
			for _, n := range []int{200, 300, 400} {
				cells := make([]improvement, len(methods))
				for _, in := range bySize[n] {
					p := in.atMost(k)
					baseline := mustSolve(b, in.name, p, scaOptions("l1", k))
					for i, name := range methods {
						result := mustSolve(b, in.name, p, scaOptions(name, k))
						cells[i].add(baseline, result)
						totals[i].add(baseline, result)
					}
				}
				labels, rows = append(labels, fmt.Sprintf("%d | %d", n, k)), append(rows, cells)
			}
		}
		labels, rows = append(labels, "All |"), append(rows, totals)
		printImprovements(methods, labels, rows, func(c improvement) string { return fmt.Sprintf("%.2f", c.percent/float64(c.runs)) })
		printImprovements(methods, labels, rows, func(c improvement) string { return fmt.Sprint(c.better) })
		for i, c := range totals {
			b.ReportMetric(1e3*c.elapsed.Seconds()/float64(c.runs), "ms/"+methods[i])
		}
	}
}

// scaOptions returns the paper's settings. Its t, p and α are the defaults on these problems.
func scaOptions(name string, k int) ellzero.Options {
	o := ellzero.Options{Method: name, Threads: 1}
	switch {
	case name == "auto":
		o.Effort = 0.01
	case name != "l1" && k == 20:
		o.Params = map[string]string{"kappa": "8"}
	}
	return o
}

func mustSolve(b *testing.B, name string, p *model.Problem, o ellzero.Options) *ellzero.Result {
	b.Helper()
	result := mustRun(b, p, o)
	if result.X == nil {
		b.Fatalf("%s found no point on %s with K = %d: %s, %v", o.Method, name, p.Limits[0].Max, result.Stop, result.Warnings)
	}
	return result
}

// An improvement sums a method's results against the baseline's.
type improvement struct {
	percent      float64
	better, runs int
	elapsed      time.Duration
}

func (c *improvement) add(baseline, result *ellzero.Result) {
	const roundOff = 1e-9
	gain := (baseline.Objective - result.Objective) / max(1, math.Abs(baseline.Objective))
	if gain > roundOff {
		c.better++
	}
	c.percent += 100 * gain
	c.elapsed += result.Elapsed
	c.runs++
}

func printImprovements(methods, labels []string, rows [][]improvement, figure func(improvement) string) {
	columns := []string{"n", "K"}
	for _, name := range methods {
		columns = append(columns, "`"+name+"`")
	}
	printHeader(columns...)
	for i, row := range rows {
		fmt.Printf("| %s |", labels[i])
		for _, c := range row {
			fmt.Printf(" %s |", figure(c))
		}
		fmt.Println()
	}
}
