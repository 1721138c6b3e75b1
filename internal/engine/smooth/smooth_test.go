package smooth

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var rosenbrock model.Func = func(x, grad []float64) (value float64, _ error) {
	clear(grad)
	for j := 0; j < len(x); j += 2 {
		a, b := x[j+1]-x[j]*x[j], 1-x[j]
		value += 100*a*a + b*b
		if grad != nil {
			grad[j], grad[j+1] = -400*a*x[j]-2*b, 200*a
		}
	}
	return value, nil
}

func TestLBFGSConvergesWithoutAllocating(t *testing.T) {
	l, start, x := NewLBFGS(10, 8), slices.Repeat([]float64{-1.2, 1}, 5), make([]float64, 10)
	var r Result
	allocations := testing.AllocsPerRun(2, func() {
		copy(x, start)
		r = l.Minimise(rosenbrock, x, Options{Tol: 1e-9})
	})
	if r.Status != Converged || r.Value > 1e-16 || r.Evaluations > 100 || allocations > 0 {
		t.Errorf("%+v with %v allocations", r, allocations)
	}
}

func TestLBFGSEnds(t *testing.T) {
	broken := errors.New("broken")
	for name, c := range map[string]struct {
		f       model.Func
		options Options
		status  Status
		err     error
	}{
		"undefined beyond zero": {f: func(x, g []float64) (float64, error) { g[0] = 1e3 - 1/x[0]; return 1e3*x[0] - math.Log(x[0]), nil },
			options: Options{Tol: 1e-6}, status: Converged},
		"undefined at the start": {f: func(_, g []float64) (float64, error) { g[0] = math.NaN(); return 0, nil }, status: Failed, err: ErrNotFinite},
		"error":                  {f: func(_, _ []float64) (float64, error) { return 0, broken }, status: Failed, err: broken},
		"unbounded":              {f: func(x, g []float64) (float64, error) { g[0] = 1; return x[0], nil }, status: Diverged},
		"wrong gradient":         {f: func(x, g []float64) (float64, error) { g[0] = -1; return x[0] - 1, nil }, status: Stalled},
		"stopped": {f: func(x, g []float64) (float64, error) { g[0] = 1; return x[0], nil },
			options: Options{Stop: func() bool { return true }}, status: Stopped},
	} {
		if r := NewLBFGS(1, 3).Minimise(c.f, []float64{1}, c.options); r.Status != c.status || !errors.Is(r.Err, c.err) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

// hidden is an ℓ1 distance that the solver cannot recognise.
type hidden struct{ sets.L1 }

// planted returns a convex problem with a known solution and multipliers: the
// linear term of its objective cancels the other terms of the optimality conditions.
// Variable j has size lengths[j], the objective unit, and the constraints rule.
func planted(rng *rand.Rand, lengths []float64, unit, rule float64) (p *Problem, best []float64, y Multipliers) {
	n := len(lengths)
	random := func(factor float64) []float64 { // a gradient
		v := make([]float64, n)
		for j := range v {
			v[j] = factor * rng.NormFloat64() / lengths[j]
		}
		return v
	}
	best, linear := make([]float64, n), make([]float64, n)
	l1, turnover := sets.L1{Weights: absolute(random(unit))}, &sets.L1{Weights: absolute(random(rule))}
	p = &Problem{Penalty: l1, Lo: make([]float64, n), Hi: make([]float64, n)}
	y = Multipliers{Rows: []float64{-unit / rule, 0.5 * unit / rule, 0, 0.7 * unit / rule}, Constraints: [][]float64{{-unit / rule}}}
	for j, length := range lengths {
		p.Lo[j], p.Hi[j] = -3*length, 2*length
		weight := l1.Weights[j] + y.Rows[3]*turnover.Weights[j]
		switch j % 5 {
		case 0:
			linear[j] = weight * (rng.Float64() - 0.5)
		case 1:
			best[j], linear[j] = p.Hi[j], -weight-unit/length
		default:
			best[j] = length * (2*rng.Float64() - 1)
			linear[j] = -math.Copysign(weight, best[j])
		}
	}
	for i, ends := range [][2]float64{{0, 0}, {-1, 0}, {-1, 1}, {math.Inf(-1), 0}} {
		row := model.Row{Coef: random(rule)}
		if i == 3 {
			row.Abs = turnover
		}
		row.Lo, row.Hi = row.Value(best)+rule*ends[0], row.Value(best)+rule*ends[1]
		p.Rows = append(p.Rows, row)
		kernel.Axpy(-y.Rows[i], row.Coef, linear)
	}
	squares := func(x []float64) float64 {
		return math.Pow(floats.Norm(floats.DivTo(make([]float64, n), x, lengths), 2), 2)
	}
	ball := model.Constraint{Size: 1, Set: sets.Orthant{},
		Eval: func(dst, x []float64) error { dst[0] = rule * (squares(best) - squares(x)); return nil },
		AddGradient: func(dst, x, y []float64) error {
			for j, v := range x {
				dst[j] -= 2 * rule * y[0] * v / (lengths[j] * lengths[j])
			}
			return nil
		}}
	p.Constraints = []model.Constraint{ball}
	_ = ball.AddGradient(linear, best, []float64{-y.Constraints[0][0]})
	terms := make([][]float64, n)
	for i := range terms {
		terms[i] = random(0.3)
	}
	p.Objective = model.Func(func(x, grad []float64) (float64, error) {
		value := kernel.Dot(linear, x)
		copy(grad, linear)
		for _, a := range terms {
			d := kernel.Dot(a, x) - kernel.Dot(a, best)
			value += unit * math.Cosh(d)
			if grad != nil {
				kernel.Axpy(unit*math.Sinh(d), a, grad)
			}
		}
		return value, nil
	})
	return p, best, y
}

func TestSolveFindsPlantedOptimum(t *testing.T) {
	const n = 15
	sizes := []float64{1, 1e6, 1e-6}
	for _, kind := range []string{"bounds", "mixed lengths", "prox"} {
		evaluations := 0
		for seed := range uint64(54) {
			rng := rand.New(rand.NewPCG(seed, 1))
			lengths, unit, rule := slices.Repeat([]float64{sizes[seed%3]}, n), sizes[seed/3%3], sizes[seed/9%3]
			for j := 0; kind == "mixed lengths" && j < n; j++ {
				lengths[j] = math.Pow(10, 6*rng.Float64()-3)
			}
			p, best, y := planted(rng, lengths, unit, rule)
			if kind == "prox" {
				p.Penalty = hidden{p.Penalty.(sets.L1)}
			}
			x := make([]float64, n)
			for j := 0; seed >= 27 && j < n; j++ {
				x[j] = lengths[j] * rng.NormFloat64()
			}
			s := Solve(p, x, nil, Options{})
			evaluations += s.Evaluations
			miss := floats.DivTo(make([]float64, n), floats.SubTo(make([]float64, n), x, best), lengths)
			name := fmt.Sprintf("%s, seed %d", kind, seed)
			if !s.Feasible || kernel.MaxAbs(miss) > 1e-5 {
				t.Errorf("%s: off by %.2g, feasible %v, %+v", name, kernel.MaxAbs(miss), s.Feasible, s.Result)
			} else if floats.Distance(append(s.Rows, s.Constraints[0]...), append(y.Rows, y.Constraints[0]...), 1) > 1e-4*unit/rule {
				t.Errorf("%s: multipliers %v, want %v", name, s.Multipliers, y)
			}
		}
		t.Logf("%s: %d evaluations each", kind, evaluations/54)
		if evaluations > 54*2000 {
			t.Errorf("%s takes too many evaluations", kind)
		}
	}
}

func TestSolveLinearObjectiveOnBall(t *testing.T) {
	for _, radius := range []float64{1, 1e6, 1e-6} {
		identity := model.Constraint{Size: 2, Set: sets.Ball{Radius: radius},
			Eval:        func(dst, x []float64) error { copy(dst, x); return nil },
			AddGradient: func(dst, _, y []float64) error { floats.Add(dst, y); return nil }}
		f := &model.Quadratic{Linear: []float64{3, -4}}
		for _, p := range []*Problem{{Objective: f, Constraints: []model.Constraint{identity}}, {Objective: f, Set: identity.Set}} {
			if s := Solve(p, []float64{0, 0}, nil, Options{}); !s.Feasible || math.Abs(s.Value/radius+5) > 1e-8 {
				t.Errorf("radius %g: %+v", radius, s)
			}
		}
	}
}

func TestSolveGivesUpOnInfeasibleRows(t *testing.T) {
	p := &Problem{Objective: rosenbrock, Lo: []float64{0, 0}, Hi: []float64{1, 1}, Rows: []model.Row{{Coef: []float64{1, 1}, Lo: 3, Hi: 3}}}
	if s := Solve(p, []float64{0, 0}, nil, Options{}); s.Feasible || s.Status != Stalled || s.Evaluations > 200 {
		t.Errorf("%+v", s)
	}
}

func absolute(x []float64) []float64 {
	sizes := make([]float64, len(x))
	for j, v := range x {
		sizes[j] = math.Abs(v)
	}
	return sizes
}
