package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A distance is the objective ½‖X − A‖² of one solve.
type distance struct {
	a    kernel.Matrix
	rank int
	// roundOff is the absolute tolerance of the objective, which serves near zero.
	roundOff float64
	best     kernel.Matrix // the factors of the run's best point
	set      *factoredSet
}

func newDistance(a mat.Symmetric, rank int) (*distance, error) {
	target, err := readTarget(a, rank)
	if err != nil {
		return nil, err
	}
	set := &factoredSet{PSDRank: sets.PSDRank{Size: target.Rows, Max: rank}}
	return &distance{a: target, rank: rank, set: set, roundOff: objectiveTol * kernel.Dot(target.Data, target.Data)}, nil
}

// problem states the task on the n² entries of X.
func (d *distance) problem() *model.Problem {
	n := d.a.Rows
	diagonal := model.Constraint{
		Name: "the unit diagonal", Size: n, Set: sets.Zero{},
		Eval: func(dst, x []float64) error {
			for i := range dst {
				dst[i] = x[i*n+i] - 1
			}
			return nil
		},
		AddGradient: func(dst, _, y []float64) error {
			for i, v := range y {
				dst[i*n+i] += v
			}
			return nil
		},
	}
	return &model.Problem{
		Dim: n * n, Objective: d,
		Constraints: []model.Constraint{diagonal}, Set: d.set,
	}
}

// Eval implements model.Objective.
func (d *distance) Eval(x, grad []float64) (float64, error) {
	n := d.a.Rows
	sum, difference := 0.0, make([]float64, n)
	for i := range n {
		if grad != nil {
			difference = grad[i*n : (i+1)*n]
		}
		copy(difference, x[i*n:])
		kernel.Axpy(-1, d.a.Row(i), difference)
		sum += kernel.Dot(difference, difference)
	}
	return sum / 2, nil
}

// Step implements model.Stepper. The subproblem is a parabola in each entry.
func (d *distance) Step(x []float64, s *model.Subproblem) error {
	n := d.a.Rows
	copy(x, d.a.Data)
	kernel.Axpy(s.Tau, s.Center, x)
	kernel.Scale(1/(1+s.Tau), x)
	for i := range n {
		at := i*n + i
		if s.Constrained {
			x[at] = 1
		} else {
			x[at] = (d.a.Data[at] + s.Tau*(s.Center[at]+1-s.Shifts[0][i])) / (1 + 2*s.Tau)
		}
	}
	return nil
}

// Specialise returns what runs on this problem under the name of m.
func (d *distance) Specialise(m *method.Method) *method.Method { return specialise(d, m) }

func (d *distance) paper(*method.Run, string) ([]float64, map[string]string) {
	return d.a.Data, map[string]string{
		"tau0": "1", "growth": "1.2", "tau-max": "1e12", "inner-tol": "1e-5", "outer-tol": "1e-5", "weights": "none",
		"multipliers": "constraints", "step": "exact", "step-tol": "1e-3", "step-limit": "20", "gamma0": "1",
	}
}

// finish scales y to a unit diagonal, which keeps its rank.
func (d *distance) finish(run *method.Run, y []float64) error {
	n := d.a.Rows
	team := closingTeam(run, d.offerCost())
	if slices.Equal(y, d.a.Data) { // the start, which has neither low rank nor any progress to save
		team = run.Team()
	}
	f, err := leadingFactors(shaped(y, n, n), d.rank, team)
	if err != nil {
		return err
	}
	var residuals method.Residuals
	for i := range n {
		residuals.Feasibility = max(residuals.Feasibility, math.Abs(y[i*n+i]-1))
	}
	normalise(f)
	grad := make([]float64, len(f.Data))
	newDescent(d.a, d.rank, team).evaluate(f.Data, grad)
	residuals.Stationarity = kernel.MaxAbs(grad)
	d.offer(run, f, &residuals, team)
	return nil
}

// offer turns f to its principal axes, gives it unit rows and offers FFᵀ to
// the run. It reports whether that is now the best point.
func (d *distance) offer(run *method.Run, f kernel.Matrix, residuals *method.Residuals, team kernel.Team) bool {
	f = principalAxes(f, team)
	x := packed(f.Rows, f.Rows)
	team.Gram(x, f)
	for i := range x.Rows {
		row := x.Row(i)
		if row[i] = 1; kernel.MaxAbs(row) > 1 {
			for j, v := range row {
				row[j] = min(max(v, -1), 1)
			}
		}
	}
	d.set.f, d.set.team = f, team
	// Verifying costs far more than this comparison, which also keeps ties from replacing the point.
	if value, _ := d.Eval(x.Data, nil); !(value < run.Record().Objective) || math.IsInf(run.Offer(x.Data, residuals), 1) {
		return false
	}
	d.best = f
	return true
}
