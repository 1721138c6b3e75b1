package integration

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// poissonFit is a sparse Poisson regression with badly scaled columns, which counts its calls.
func poissonFit(calls *atomic.Int64) *model.Problem {
	const n, rows = 17, 40
	rng := rand.New(rand.NewPCG(1, 1))
	design, counts := make([][]float64, rows), make([]float64, rows)
	for i := range design {
		for j := range n {
			design[i] = append(design[i], (1+rng.Float64())*math.Pow(0.6, float64(j)))
		}
		counts[i] = float64(rng.IntN(9))
	}
	return &model.Problem{Dim: n, Limits: []model.Limit{model.AtMost(4)},
		Objective: model.Func(func(x, grad []float64) (value float64, _ error) {
			calls.Add(1)
			clear(grad)
			for i, row := range design {
				z := floats.Dot(row, x)
				value += math.Exp(z) - counts[i]*z
				if grad != nil {
					floats.AddScaled(grad, math.Exp(z)-counts[i], row)
				}
			}
			return value, nil
		})}
}

// sparsePacking has n variables in [0, 1] and n/2 rows of three entries.
func sparsePacking(n int) *model.Problem {
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: slices.Repeat([]float64{-1}, n)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n), Limits: []model.Limit{model.AtMost(n / 20)}}
	for j := 0; j < n; j += 2 {
		p.Rows = append(p.Rows, model.Row{Index: []int{j, j + 1, (j + n/3) % n}, Coef: []float64{1, 1, 1}, Lo: math.Inf(-1), Hi: 1})
	}
	return p
}

func TestEffortBoundsTheCallsOfEveryMethod(t *testing.T) {
	for _, name := range []string{"auto", "alpa", "ppalm", "pd", "pdlm", "alm", "sca", "sca-basic", "sca-lp", "sca-exp", "l1", "npg"} {
		t.Run(name, func(t *testing.T) {
			var first *ellzero.Result
			for _, threads := range []int{1, 3} {
				var calls atomic.Int64
				p := poissonFit(&calls)
				if name == "npg" {
					p.Rows = []model.Row{{Coef: slices.Repeat([]float64{1}, p.Dim), Lo: 1, Hi: 1}}
					p.Domains = slices.Repeat([]sets.Domain{sets.Between(0, 1)}, p.Dim)
				}
				r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name, Effort: 1e-5, Starts: 3, Threads: threads})
				if err != nil {
					t.Fatal(err)
				}
				if r.Stop != ellzero.StopBudget || r.Status != ellzero.Feasible || calls.Load() > 3000 {
					t.Errorf("%s on %s after %d calls", r.Status, r.Stop, calls.Load())
				}
				if first == nil {
					first = r
				} else if !slices.Equal(r.X, first.X) || r.Counts != first.Counts {
					t.Errorf("%d threads gave %v with %+v, and one gave %v with %+v", threads, r.X, r.Counts, first.X, first.Counts)
				}
			}
		})
	}
}

func TestSparseRowsStaySparse(t *testing.T) {
	const n = 3000
	p := sparsePacking(n)
	for _, name := range []string{"alpa", "ppalm", "pd", "pdlm", "alm", "l1"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name, Effort: 1e-3, Starts: 1})
		runtime.ReadMemStats(&after)
		if err != nil {
			t.Fatal(err)
		}
		if taken, dense := after.TotalAlloc-before.TotalAlloc, uint64(8*n*len(p.Rows)); taken >= dense || r.X == nil {
			t.Errorf("%s is %s after taking %d bytes; dense rows take %d", name, r.Status, taken, dense)
		}
	}
}

func TestAMatrixThatDoesNotFitEndsTheMethod(t *testing.T) {
	const n = 1100
	q := mat.NewSymDense(n, nil)
	for j := range n {
		q.SetSym(j, j, 1)
	}
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Q: q}, Limits: []model.Limit{model.AtMost(3)}}
	defer func(usual func() int64) { memory.Available = usual }(memory.Available)
	memory.Available = func() int64 { return 16 << 20 }
	for _, name := range []string{"auto", "search", "exact", "alpa", "ppalm", "pd", "alm", "sca"} {
		r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name})
		if err != nil {
			t.Fatal(err)
		}
		if r.Stop != ellzero.StopMemory || !strings.Contains(strings.Join(r.Warnings, ""), "16 MiB of memory") {
			t.Errorf("%s ended on %s with %q", name, r.Stop, r.Warnings)
		}
	}
}
