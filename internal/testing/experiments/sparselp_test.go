//go:build linux

package experiments

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// These benchmarks rerun Section 6 of Zhao, Luo, Li, Qi and Xiu, "A Lagrangian
// Dual Based Approach to Sparse Linear Programming".

// plantedLP is the generator of Section 6.1: Gaussian rows through a point with
// up to r nonzeros. Those cost nothing and the others 1.
func plantedLP(seed, n, m, r int) (*model.Problem, []float64) {
	rng := rand.New(rand.NewPCG(uint64(seed), uint64(n+r)))
	x, cost := make([]float64, n), slices.Repeat([]float64{1}, n)
	for _, j := range rng.Perm(n)[:1+rng.IntN(r)] {
		x[j], cost[j] = math.Abs(rng.NormFloat64()), 0
	}
	p := &model.Problem{
		Dim: n, Objective: &model.Quadratic{Linear: cost}, Limits: []model.Limit{model.AtMost(r)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, slices.Max(x))}, n),
	}
	for range m {
		a := gaussians(rng, n)
		b := floats.Dot(a, x)
		p.Rows = append(p.Rows, model.Row{Coef: a, Lo: b, Hi: b})
	}
	return p, x
}

// hideSupport makes every cost 1, since the paper's costs give the support away.
func hideSupport(p *model.Problem) {
	p.Objective = &model.Quadratic{Linear: slices.Repeat([]float64{1}, p.Dim)}
}

func gaussians(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = rng.NormFloat64()
	}
	return v
}

// A timing sums solves. Its clocks cover the whole call, validation included.
type timing struct {
	runs, successes, proved int
	iterations              int64
	wall, cpu               time.Duration
}

// add solves p, with the paper's test of success: a relative error below 1e-2.
func (t *timing) add(b *testing.B, p *model.Problem, o ellzero.Options, want []float64) {
	b.Helper()
	runtime.GC()
	began, used := time.Now(), cpuTime()
	result := mustRun(b, p, o)
	t.wall, t.cpu = t.wall+time.Since(began), t.cpu+cpuTime()-used
	t.runs++
	t.iterations += result.Counts.Iterations
	if result.X != nil && floats.Distance(result.X, want, 2) < 1e-2*floats.Norm(result.X, 2) {
		t.successes++
	}
	if result.Status == ellzero.Optimal {
		t.proved++
	}
}

var timingColumns = []string{"Instances", "Solved", "Proved", "Iterations", "Wall, ms", "CPU, ms"}

// String returns the cells under timingColumns. The last three are means.
func (t timing) String() string {
	runs := float64(t.runs)
	return fmt.Sprintf("%d | %d | %d | %.0f | %.1f | %.1f", t.runs, t.successes, t.proved, float64(t.iterations)/runs,
		milliseconds(t.wall)/runs, milliseconds(t.cpu)/runs)
}

var (
	dpaDefaults = ellzero.Options{Effort: ampleEffort, Method: "dpa"}
	dpaLast     = ellzero.Options{Effort: ampleEffort, Method: "dpa", Params: map[string]string{"primal": "last"}, Gap: 1e-8}
)

func printPlanted(b *testing.B, n, m, instances int, limits ...int) {
	b.Helper()
	printHeader(append([]string{"n", "m", "r", "Costs", "Method"}, timingColumns...)...)
	for _, r := range limits {
		var defaults, last, hidden timing
		for seed := range instances {
			runtime.GC() // of the last instance
			p, x := plantedLP(seed, n, m, r)
			defaults.add(b, p, dpaDefaults, x)
			last.add(b, p, dpaLast, x)
			hideSupport(p)
			hidden.add(b, p, dpaDefaults, x)
		}
		size := fmt.Sprintf("| %d | %d | %d |", n, m, r)
		fmt.Printf("%s The paper's | `dpa` | %v |\n", size, defaults)
		fmt.Printf("%s The paper's | `primal=last` | %v |\n", size, last)
		fmt.Printf("%s All 1 | `dpa` | %v |\n", size, hidden)
	}
}

// BenchmarkSparseLPSmall reruns Table 1.
func BenchmarkSparseLPSmall(b *testing.B) {
	for b.Loop() {
		printPlanted(b, 1000, 500, 20, 10, 25, 50, 100)
	}
}

// BenchmarkSparseLPLarge reruns the last row of Table 2. The peak of memory is
// that of the process, so run it alone.
func BenchmarkSparseLPLarge(b *testing.B) {
	for b.Loop() {
		printPlanted(b, 10000, 3000, 2, 500)
	}
	b.ReportMetric(peakMegabytes(), "peak-MB")
}

// BenchmarkSparseLPSimplex reruns Table 3 and Figure 1. The optimum is the vertex of the least cost.
func BenchmarkSparseLPSimplex(b *testing.B) {
	const instances = 10
	methods := []ellzero.Options{dpaDefaults, dpaLast, {Method: "npg", Effort: ampleEffort}}
	for b.Loop() {
		printHeader(append([]string{"n", "r", "Method"}, timingColumns...)...)
		for _, size := range [][2]int{{5000, 250}, {10000, 500}, {20000, 2000}, {20000, 10000}} {
			n, r := size[0], size[1]
			cells := make([]timing, len(methods))
			for seed := range instances {
				cost, want := gaussians(rand.New(rand.NewPCG(uint64(seed), uint64(r))), n), make([]float64, n)
				want[floats.MinIdx(cost)] = 1
				p := &model.Problem{
					Dim: n, Objective: &model.Quadratic{Linear: cost}, Limits: []model.Limit{model.AtMost(r)},
					Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
					Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n),
				}
				for i, o := range methods {
					cells[i].add(b, p, o, want)
				}
			}
			for i, name := range []string{"dpa", "primal=last", "npg"} {
				fmt.Printf("| %d | %d | `%s` | %v |\n", n, r, name, cells[i])
			}
		}
	}
}
