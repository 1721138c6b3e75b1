package interior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func solved(t *testing.T, p *model.Problem) *method.Run {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-6, Effort: 1})
	if _, err := (&method.Method{Solve: Solve}).Run(run); err != nil {
		t.Fatal(err)
	}
	return run
}

func expectOptimum(t *testing.T, p *model.Problem, want float64) []float64 {
	t.Helper()
	run := solved(t, p)
	r := run.Record()
	if !run.Settled() || r.Bound > want || math.Abs(r.Objective-want) > 1e-6*math.Abs(want) {
		t.Errorf("got %v with the bound %v, want %v proved", r.Objective, r.Bound, want)
	}
	return r.X
}

// banded returns a sparse problem in whole numbers that is built around its
// optimality conditions, and its optimum. Some variables are free and have no curvature, and some rows are degenerate.
func banded(rng *rand.Rand, n int) (*model.Problem, float64) {
	q := &model.Quadratic{Linear: make([]float64, n), Diagonal: make([]float64, n)}
	p, x := &model.Problem{Dim: n, Objective: q}, make([]float64, n)
	for j := range x {
		x[j], q.Diagonal[j] = float64(rng.IntN(3)), float64(rng.IntN(2))
		q.Linear[j] = -q.Diagonal[j] * x[j]
		lo := 0.0
		if rng.IntN(10) == 0 {
			lo = -inf
		} else if x[j] == 0 {
			q.Linear[j] += float64(rng.IntN(3))
		}
		p.Domains = append(p.Domains, sets.Between(lo, inf))
	}
	for i := 0; i+7 < n; i += 2 {
		row, y := model.Row{Index: []int{i, i + 1, i + 2 + rng.IntN(6)}}, float64(rng.IntN(3))
		for _, j := range row.Index {
			a := float64(1+rng.IntN(3)) * float64(1-2*rng.IntN(2))
			row.Coef, row.Hi = append(row.Coef, a), row.Hi+a*x[j]
			q.Linear[j] -= y * a
		}
		row.Lo = []float64{row.Hi, -inf}[rng.IntN(2)]
		p.Rows = append(p.Rows, row)
	}
	optimum, _ := q.Eval(x, nil)
	return p, optimum
}

func TestPlantedOptimaAreProved(t *testing.T) {
	for seed := range uint64(30) {
		p, want := banded(rand.New(rand.NewPCG(seed, 0)), 300)
		expectOptimum(t, p, want)
	}
}

func TestMoreRowsThanADenseMatrixHolds(t *testing.T) {
	p, want := banded(rand.New(rand.NewPCG(1, 1)), 12000)
	if !goesFirst(p) {
		t.Error("another method would go first")
	}
	expectOptimum(t, p, want)
}

func TestSquaresAndAbsoluteValues(t *testing.T) {
	// ½(x₀ − 5)² + ½(x₁ + 4)² + |x₀| with |x₁ − 1| ≤ 2 is least at (4, −1).
	expectOptimum(t, &model.Problem{
		Dim:       2,
		Objective: &model.Quadratic{F: mat.NewDense(2, 2, []float64{1, 0, 0, 1}), Target: []float64{5, -4}},
		Penalty:   sets.L1{Weights: []float64{1, 0}},
		Rows:      []model.Row{{Abs: &sets.L1{Weights: []float64{0, 1}, Center: []float64{0, 1}}, Lo: -inf, Hi: 2}},
	}, 9)
}

func TestTiesEndAtAVertex(t *testing.T) {
	const k = 12 // workers and jobs, all alike
	p := &model.Problem{Dim: k * k, Objective: &model.Quadratic{Linear: slices.Repeat([]float64{1}, k*k)}, Domains: slices.Repeat([]sets.Domain{sets.Between(0, inf)}, k*k)}
	for i := range k {
		worker := model.Row{Coef: slices.Repeat([]float64{1}, k), Lo: 1, Hi: 1}
		job := worker
		for j := range k {
			worker.Index, job.Index = append(worker.Index, i*k+j), append(job.Index, j*k+i)
		}
		p.Rows = append(p.Rows, worker, job)
	}
	if x := expectOptimum(t, p, k); slices.ContainsFunc(x, func(v float64) bool { return math.Abs(v-math.Round(v)) > 1e-9 }) {
		t.Errorf("the assignment %v is not whole", x)
	}
}

func TestInfeasibleAndUnbounded(t *testing.T) {
	for seed := range uint64(10) {
		p, _ := banded(rand.New(rand.NewPCG(seed, 2)), 200)
		q := p.Objective.(*model.Quadratic)
		p.Dim, q.Linear, q.Diagonal = p.Dim+2, append(q.Linear, -2, 1), append(q.Diagonal, 0, 0)
		p.Domains = append(p.Domains, sets.Between(0, inf), sets.Between(0, inf))
		p.Rows = append(p.Rows, model.Row{Index: []int{0, 200, 201}, Coef: []float64{1, 3, -2}, Lo: 1, Hi: 1})
		if !solved(t, p).Record().Unbounded {
			t.Errorf("seed %d: the ray (2, 3) in the last two variables was not found", seed)
		}
		clash := p.Rows[5]
		clash.Lo, clash.Hi = clash.Hi+1, inf
		p.Rows = append(p.Rows, clash)
		if r := solved(t, p).Record(); r.Bound != inf {
			t.Errorf("seed %d: the bound is %v beside rows that clash", seed, r.Bound)
		}
	}
}

func TestAFactorThatFillsInIsLeftToPivoting(t *testing.T) {
	const n = 3000
	rng := rand.New(rand.NewPCG(1, 3))
	q := &model.Quadratic{Linear: slices.Repeat([]float64{1}, n)}
	q.Linear[0] = -1
	p := &model.Problem{Dim: n, Objective: q, Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n)}
	for range n {
		p.Rows = append(p.Rows, model.Row{Index: slices.Clone(rng.Perm(n)[:8]), Coef: slices.Repeat([]float64{1}, 8), Lo: -inf, Hi: 2})
	}
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-6, Effort: 1})
	stop, err := Beside(func(*method.Run) (method.Stop, error) { return method.Iterations, nil })(run)
	if err != nil || stop != method.Iterations || run.Record().X != nil {
		t.Errorf("the interior-point method went first, and ended with %q, %v", stop, err)
	}
}
