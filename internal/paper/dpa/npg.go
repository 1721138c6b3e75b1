package dpa

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// NPG is the nonmonotone projected gradient method of Xu, Lu and Xu, "An
// efficient optimization approach for a cardinality-constrained index tracking
// problem", for
//
//	minimise f(x)  subject to  Σx = total,  0 ≤ x ≤ top,  ‖x‖₀ ≤ r.
//
// Use it for a quick local minimum of any smooth f on that set; it gives no
// bound. A trial step costs one gradient and O(n + r log r) to project.
var NPG = &method.Method{
	Name:     "npg",
	Params:   []string{"memory", "c", "growth", "tol", "iterations"},
	Supports: method.AnyObjective | method.NoLimit,
	Refusals: []method.Refusal{
		{Of: method.Penalty | method.Costs, Clause: "it takes no penalty and no costs per nonzero"},
		{Of: method.Constraints | method.Set | method.AbsRows, Clause: needsBudget},
	},
	Fits: func(p *model.Problem) error {
		_, err := recogniseSimplex(p)
		return err
	},
	Solve: solveNPG,
}

type npgSettings struct {
	memory      int     // a step must improve on the worst of this many values
	c           float64 // by c/2 times its squared length, in that unit of L
	growth, tol float64
	iterations  int
}

func solveNPG(run *method.Run) (method.Stop, error) {
	params := run.ReadParams()
	set := npgSettings{
		memory:     params.Int("memory", 5, 1),
		c:          params.Float("c", defaultDecrease, 0, math.Inf(1)),
		growth:     params.Float("growth", 2, 1, math.Inf(1)),
		tol:        params.Float("tol", defaultTol, 0, 1),
		iterations: params.Int("iterations", 10000, 1),
	}
	simplex, err := recogniseSimplex(run.Problem)
	if err := cmp.Or(params.Err(), err); err != nil {
		return "", err
	}
	if simplex.empty() {
		run.RaiseBound(simplex.refute(run.Problem))
		return method.Proved, nil
	}
	return run.EachStart(1, func(start int, rng *rand.Rand, meter *method.Meter) method.Stop {
		d := &descent{npgSettings: set, run: run, meter: meter, simplex: simplex}
		stop := d.minimise(d.startingPoint(start, rng))
		run.Count(d.counts)
		return stop
	}), nil
}

// A descent is one start.
type descent struct {
	npgSettings
	run     *method.Run
	meter   *method.Meter
	simplex sparseSimplex
	counts  method.Counts
}

// A point is a member of the set with its objective and gradient.
type point struct {
	x, grad []float64
	value   float64
}

// startingPoint returns the projection of the problem's start, or of a random point.
func (d *descent) startingPoint(start int, rng *rand.Rand) []float64 {
	x := make([]float64, d.run.Problem.Dim)
	for j := range x {
		x[j] = rng.Float64() * d.simplex.total / float64(d.simplex.r)
	}
	if start == 0 {
		copy(x, d.run.Problem.Start)
	}
	d.simplex.project(x)
	return x
}

// minimise descends from x and offers the best point that it meets.
func (d *descent) minimise(x []float64) method.Stop {
	n := len(x)
	at, trial := point{x: x, grad: make([]float64, n)}, point{x: make([]float64, n), grad: make([]float64, n)}
	if finite, err := d.evaluate(&at); !finite {
		return d.fail(err)
	}
	best, least := slices.Clone(x), at.value
	var residuals method.Residuals
	defer func() {
		residuals.Feasibility = math.Abs(floats.Sum(at.x) - d.simplex.total)
		d.run.Offer(best, &residuals)
	}()

	unit := cmp.Or(kernel.MaxAbs(at.grad), 1) / d.simplex.total
	values, move := []float64{at.value}, make([]float64, n)
	for l := unit / stepRange; d.counts.Iterations < int64(d.iterations); d.counts.Iterations++ {
		for ; ; l *= d.growth {
			floats.AddScaledTo(trial.x, at.x, -1/l, at.grad)
			d.simplex.project(trial.x)
			d.counts.Projections++
			floats.SubTo(move, trial.x, at.x)
			residuals.Stationarity = l * kernel.MaxAbs(move)
			if kernel.MaxAbs(move) <= d.tol*d.simplex.total {
				return method.Converged
			}
			finite, err := d.evaluate(&trial)
			if err != nil {
				return d.fail(err)
			}
			if finite && trial.value <= slices.Max(values)-d.c/2*unit*kernel.Dot(move, move) {
				break
			}
			if l > stepRange*stepRange*unit || d.run.Cancelled() {
				return method.Numerical
			}
		}
		// Barzilai and Borwein's L: the curvature along the move.
		curvature := (kernel.Dot(move, trial.grad) - kernel.Dot(move, at.grad)) / kernel.Dot(move, move)
		l = min(max(curvature, unit/stepRange), unit*stepRange)
		at, trial = trial, at
		if values = append(values, at.value); len(values) > d.memory {
			values = values[1:]
		}
		if at.value < least {
			least = at.value
			copy(best, at.x)
		}
		if d.meter.Halted() {
			return d.meter.Reason()
		}
	}
	return method.Iterations
}

func (d *descent) evaluate(p *point) (finite bool, err error) {
	d.meter.Spend(method.GradientWork(d.run.Problem) + method.ProjectionWork(len(p.x)))
	p.value, err = d.run.Problem.Objective.Eval(p.x, p.grad)
	return err == nil && check.IsFinite(p.value) && check.IsFinite(kernel.MaxAbs(p.grad)), err
}

func (d *descent) fail(err error) method.Stop {
	if err != nil {
		d.run.Warnf("the objective failed: %v", err)
	} else {
		d.run.Warnf("the objective or its gradient is not finite at a starting point")
	}
	return method.Failed
}
