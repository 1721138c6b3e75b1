package experiments

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// These benchmarks rerun Section 6.1 of Kanzow and Lapucci, "Inexact Penalty
// Decomposition Methods for Optimization Problems with Geometric Constraints".

// asInPaper returns a method with the paper's common settings and then the given NAME=VALUE.
func asInPaper(name, settings string) ellzero.Options {
	common := "inner-tol=1e-5 outer-tol=1e-5 tau-max=1e8 weights=none step-tol=1e-5 step-limit=1000 "
	if name == "alm" {
		common = "inner-tol=1e-5 outer-tol=1e-5 tau-max=1e8 weights=none gamma0=1 gamma-max=1e12 "
	}
	o := ellzero.Options{Method: name, Effort: ampleEffort, Threads: 1, Params: map[string]string{}}
	for _, setting := range strings.Fields(common + settings) {
		key, value, _ := strings.Cut(setting, "=")
		o.Params[key] = value
	}
	return o
}

func provedOptimum(b *testing.B, p *model.Problem) float64 {
	b.Helper()
	result := mustRun(b, p, ellzero.Options{Method: "exact", Gap: 1e-7, Threads: 1})
	if result.Status != ellzero.Optimal {
		b.Fatalf("exact ended %s: %s", result.Status, result.Stop)
	}
	return result.Objective
}

func uniform(rng *rand.Rand, n int, lo, hi float64) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = lo + (hi-lo)*rng.Float64()
	}
	return v
}

// reflectedQuadratic is the paper's (6.3) and (6.4), with the logarithm of the
// condition number in the exponent.
func reflectedQuadratic(rng *rand.Rand, n int, condition, nu float64) *model.Quadratic {
	y := uniform(rng, n, -1, 1)
	floats.Scale(1/floats.Norm(y, 2), y)
	q := mat.NewSymDense(n, nil)
	for i := range n {
		column := mat.NewVecDense(n, floats.ScaleTo(make([]float64, n), -2*y[i], y))
		column.SetVec(i, column.AtVec(i)+1)
		q.SymRankOne(q, math.Pow(condition, float64(i)/float64(n-1)), column)
	}
	return &model.Quadratic{Q: q, Linear: uniform(rng, n, -nu, nu)}
}

// BenchmarkDecompositionSteps is Table 1: the x-steps on random quadratics with three nonzeros.
func BenchmarkDecompositionSteps(b *testing.B) {
	const instances = 5
	for b.Loop() {
		printHeader("Method", "Evaluations, n = 10", "Optimal", "Evaluations, n = 25", "Optimal", "Evaluations, n = 50", "Optimal")
		for _, row := range [][2]string{
			{"pd", "step=gradient"}, {"pd", "step=cg"}, {"pd", "step=bfgs"}, {"pd", "step=lbfgs"}, {"pdlm", "step=lbfgs"}, {"alm", ""},
		} {
			fmt.Printf("| `%s` |", strings.TrimSpace(row[0]+" "+row[1]))
			for _, n := range []int{10, 25, 50} {
				var t tally
				evaluations := 0
				for seed := range instances {
					q := reflectedQuadratic(rand.New(rand.NewPCG(uint64(n), uint64(seed))), n, 10, 5)
					p := &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(3)}}
					optimum := provedOptimum(b, p)
					p.Objective = model.Func(func(x, grad []float64) (float64, error) {
						evaluations++
						return q.Eval(x, grad)
					})
					t.add(mustRun(b, p, asInPaper(row[0], "tau0=1 growth=1.1 "+row[1])), optimum)
				}
				fmt.Printf(" %d | %d |", evaluations/instances, t.optimal)
			}
			fmt.Println()
		}
	}
}

// BenchmarkDecompositionStarts is Table 2: the objectives that 1,000 starts reach on five variables.
func BenchmarkDecompositionStarts(b *testing.B) {
	p := &model.Problem{
		Dim: 5, Limits: []model.Limit{model.AtMost(2)},
		Objective: &model.Quadratic{
			Q:        mat.NewSymDense(5, slices.Repeat([]float64{1}, 25)),
			Diagonal: slices.Repeat([]float64{1}, 5), Linear: []float64{-3, -2, -3, -12, -5},
		},
	}
	for b.Loop() {
		printHeader("τ₀", "Objective", "Starts of `pd`", "Starts of `pdlm`")
		for _, tau := range []string{"0.1", "1", "10", "100"} {
			reached := map[float64][2]int{}
			for i, name := range []string{"pd", "pdlm"} {
				rng := rand.New(rand.NewPCG(1, 0))
				for range 1000 {
					p.Start = uniform(rng, 5, -10, 10)
					value := math.Round(100*mustRun(b, p, asInPaper(name, "growth=1.1 tau0="+tau)).Objective) / 100
					starts := reached[value]
					starts[i]++
					reached[value] = starts
				}
			}
			for _, value := range slices.Sorted(maps.Keys(reached)) {
				fmt.Printf("| %s | %.2f | %d | %d |\n", tau, value, reached[value][0], reached[value][1])
			}
		}
	}
}

// onSimplex is the paper's portfolio problem, from equal weights.
func onSimplex(q *model.Quadratic, k int) *model.Problem {
	n := q.Q.SymmetricDim()
	return &model.Problem{
		Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(k)},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n),
		Start:   slices.Repeat([]float64{1 / float64(n)}, n),
	}
}

var decompositionMethods = []string{"pd", "pdlm", "alm"}

// BenchmarkDecompositionSynthetic is Figure 1: 90 random portfolios.
func BenchmarkDecompositionSynthetic(b *testing.B) {
	for b.Loop() {
		var paper, defaults [3]tally
		rng := rand.New(rand.NewPCG(1, 0))
		for _, size := range [][2]int{{20, 4}, {40, 7}, {60, 9}} {
			for _, condition := range slices.Repeat([]float64{10, 100, 500}, 10) {
				p := onSimplex(reflectedQuadratic(rng, size[0], condition, 1), size[1])
				optimum := provedOptimum(b, p)
				for i, name := range decompositionMethods {
					paper[i].add(mustRun(b, p, asInPaper(name, "tau0=1 growth=1.1")), optimum)
					defaults[i].add(mustRun(b, p, ellzero.Options{Method: name, Threads: 1}), optimum)
				}
			}
		}
		printHeader(append([]string{"Method"}, tallyColumns...)...)
		for i, name := range decompositionMethods {
			fmt.Printf("| `%s` | %v |\n| `%[1]s`, defaults | %[3]v |\n", name, paper[i], defaults[i])
		}
	}
}

// BenchmarkDecompositionMarkets is Table 3, with the least variance on K assets.
// It prints the excess over the optimum, with the paper's settings and with the defaults.
func BenchmarkDecompositionMarkets(b *testing.B) {
	stems := dataset.Glob(b, "moments/*_cov.csv")
	for b.Loop() {
		printHeader("Data", "n", "K", "`pd`", "`pd`, defaults", "`pdlm`", "`pdlm`, defaults", "`alm`", "`alm`, defaults")
		for _, path := range stems {
			data, err := market.ReadMoments(path, "", market.Options{})
			if err != nil {
				b.Fatal(err)
			}
			k := 2 + len(data.Names)/16
			p := onSimplex(&model.Quadratic{Q: data.Cov}, k)
			optimum := provedOptimum(b, p)
			fmt.Printf("| %s | %d | %d |", strings.TrimSuffix(filepath.Base(path), "_cov.csv"), p.Dim, k)
			for i, name := range decompositionMethods {
				paper := mustRun(b, p, asInPaper(name, "growth=1.01 tau0="+[]string{"0.01", "0.01", "1"}[i]))
				defaults := mustRun(b, p, ellzero.Options{Method: name, Threads: 1})
				fmt.Printf(" %.1f%% | %.1f%% |", 100*excess(paper, optimum), 100*excess(defaults, optimum))
			}
			fmt.Println()
		}
	}
}

// A tally sums a method's results against known optima.
type tally struct {
	runs, optimal, near int
	projections         int64
	seconds             float64
}

var tallyColumns = []string{"Optimal", "Within 1%", "Projections", "ms"}

func excess(result *ellzero.Result, optimum float64) float64 {
	return max(0, result.Objective-optimum) / math.Abs(optimum)
}

func (t *tally) add(result *ellzero.Result, optimum float64) {
	t.runs++
	t.projections += result.Counts.Projections
	t.seconds += result.Elapsed.Seconds()
	if excess(result, optimum) <= 1e-5 {
		t.optimal++
	}
	if excess(result, optimum) <= 0.01 {
		t.near++
	}
}

// String returns the cells under tallyColumns. The last two are means.
func (t tally) String() string {
	return fmt.Sprintf("%d | %d | %d | %.1f", t.optimal, t.near, t.projections/int64(t.runs), 1e3*t.seconds/float64(t.runs))
}

// ampleEffort lets a method with its paper's settings end by the paper's own rule.
const ampleEffort = 1000
