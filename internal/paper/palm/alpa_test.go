package palm

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// iterate runs one start from p.Start and returns the y that reaches the end game.
func iterate(t *testing.T, p *model.Problem, params map[string]string) (y []float64, stop method.Stop, record method.Record) {
	t.Helper()
	run := method.NewRun(t.Context(), p, method.Settings{Starts: 1, Threads: 1, Params: params})
	v, err := alpaVariant(run.ReadParams())
	if err != nil {
		t.Fatal(err)
	}
	stop, err = solve(run, method.NewWatch(run), v, func(last []float64, _ func() bool) ([]float64, int64, bool) {
		y = slices.Clone(last)
		return p.Start, 0, true
	})
	if err != nil {
		t.Fatal(err)
	}
	return y, stop, run.Record()
}

// transcription is the paper's algorithm with its settings, line by line, for a
// budget, a limit and no other rule.
func transcription(q *mat.SymDense, k int, start []float64) (y []float64, iterations int64) {
	var eigen mat.EigenSym
	eigen.Factorize(q, false)
	n, norm := len(start), floats.Max(eigen.Values(nil))
	x, y, eta := slices.Clone(start), slices.Clone(start), make([]float64, n)
	for rho, last := 1e-6, math.Inf(1); ; {
		for change := 1.0; change > 1e-5; iterations++ {
			oldX, oldY := slices.Clone(x), slices.Clone(y)
			for j := range x {
				x[j] -= (floats.Dot(mat.Row(nil, j, q), oldX) + eta[j] + rho*(x[j]-y[j])) / (1.001 * (norm + rho))
			}
			floats.AddConst((1-floats.Sum(x))/float64(n), x)
			for j := range y {
				y[j] += (eta[j] + rho*(x[j]-y[j])) / (1.001 * rho)
			}
			sets.Sparse{K: k}.Project(y, y)
			change = max(floats.Distance(x, oldX, math.Inf(1))/max(floats.Norm(oldX, math.Inf(1)), 1),
				floats.Distance(y, oldY, math.Inf(1))/max(floats.Norm(oldY, math.Inf(1)), 1))
		}
		if floats.Distance(x, y, math.Inf(1)) <= 1e-6 {
			return y, iterations
		}
		floats.AddScaled(eta, rho, floats.SubTo(make([]float64, n), x, y))
		violation := floats.Distance(x, y, 2)
		if violation > 0.9*last {
			rho = max(1.1*rho, math.Pow(floats.Norm(eta, 2), 1.01))
		}
		last = violation
	}
}

func TestPapersSettingsGiveThePapersIterates(t *testing.T) {
	const n, k = 12, 4
	for seed := range uint64(4) {
		rng := rand.New(rand.NewPCG(seed, 0))
		f := mat.NewDense(n, 30, nil)
		f.Apply(func(_, j int, _ float64) float64 { return (rng.NormFloat64() + float64(j%3-1)) / 200 }, f)
		q := new(mat.SymDense)
		q.SymOuterK(1, f)
		p := &model.Problem{
			Dim: n, Objective: &model.Quadratic{Q: q}, Limits: []model.Limit{model.AtMost(k)},
			Rows:  []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
			Start: append([]float64{1}, make([]float64, n-1)...),
		}
		want, iterations := transcription(q, k, p.Start)
		got, _, record := iterate(t, p, map[string]string{
			"rho0": "1e-6", "sigma": "1.1", "inner-tol": "1e-5", "lipschitz": "global", "rho-unit": "1",
		})
		if !floats.EqualApprox(got, want, 1e-6) || math.Abs(float64(record.Counts.Iterations)/float64(iterations)-1) > 0.01 {
			t.Errorf("seed %d: got %v in %d iterations, want %v in %d", seed, got, record.Counts.Iterations, want, iterations)
		}
	}
}

// distance is Σ cosh(x − target), whose gradient has no Lipschitz constant.
func distance(target ...float64) model.Func {
	return func(x, grad []float64) (sum float64, _ error) {
		for j, v := range x {
			sum += math.Cosh(v - target[j])
			if grad != nil {
				grad[j] = math.Sinh(v - target[j])
			}
		}
		return sum, nil
	}
}

// squaredNorm is the constraint lo ≤ ‖x‖² ≤ hi.
func squaredNorm(lo, hi float64) []model.Constraint {
	return []model.Constraint{{
		Size: 1, Set: sets.Sparse{K: 1, Domains: []sets.Domain{sets.Between(lo, hi)}},
		Eval:        func(dst, x []float64) error { dst[0] = floats.Dot(x, x); return nil },
		AddGradient: func(dst, x, y []float64) error { floats.AddScaled(dst, 2*y[0], x); return nil },
	}}
}

func TestGeneralIterationFindsKnownOptima(t *testing.T) {
	root, shrunk := math.Sqrt(0.5), 3-math.Asinh(2)
	for name, c := range map[string]struct {
		constraints []model.Constraint
		penalty     sets.Proximal
		want        []float64
	}{
		"equality":          {squaredNorm(1, 1), nil, []float64{root, 0, -root, 0}},
		"active inequality": {squaredNorm(0, 2), nil, []float64{1, 0, -1, 0}},
		"slack inequality":  {squaredNorm(0, 50), nil, []float64{3, 0, -3, 0}},
		"penalty":           {nil, sets.L1{Weights: []float64{2, 0, 2, 0}}, []float64{shrunk, 0, -shrunk, 0}},
	} {
		p := &model.Problem{
			Dim: 4, Objective: distance(3, 0.5, -3, -0.2), Penalty: c.penalty, Constraints: c.constraints,
			Limits: []model.Limit{model.AtMost(2)}, Start: []float64{0, 1, 0, 0},
		}
		y, stop, record := iterate(t, p, map[string]string{"inner-tol": "1e-9"})
		if stop != method.Converged || !floats.EqualApprox(y, c.want, 1e-4) || record.Residuals.Stationarity > 1e-4 {
			t.Errorf("%s: %s at %v with %+v, want %v", name, stop, y, record.Residuals, c.want)
		}
	}
}

func TestBacktrackingStaysInTheObjectivesDomain(t *testing.T) {
	barrier := model.Func(func(x, grad []float64) (float64, error) {
		if grad != nil {
			grad[0] = 10 - 1/x[0]
		}
		return 10*x[0] - math.Log(x[0]), nil
	})
	y, _, _ := iterate(t, &model.Problem{Dim: 1, Objective: barrier, Start: []float64{5}}, map[string]string{"inner-tol": "1e-9"})
	if !floats.EqualApprox(y, []float64{0.1}, 1e-5) {
		t.Errorf("got %v, want 0.1", y)
	}
}

func TestFailedCallbackEndsTheStart(t *testing.T) {
	p := &model.Problem{Dim: 1, Start: []float64{0}, Objective: model.Func(func(x, grad []float64) (float64, error) {
		if x[0] > 1 {
			return 0, errors.New("out of range")
		}
		return distance(3).Eval(x, grad)
	})}
	_, stop, record := iterate(t, p, nil)
	if stop != method.Failed || !strings.Contains(strings.Join(record.Warnings, " "), "out of range") || record.X == nil {
		t.Errorf("got %s and %+v", stop, record)
	}
}
