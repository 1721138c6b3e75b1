package auto

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// lanczosSteps is the most gradients spent on one direction of negative curvature.
	lanczosSteps = 20
	// maxNormalWork is the most that the normals of the binding rules may cost to orthogonalise.
	maxNormalWork = 1e9
)

// leaveSaddles polishes points along a direction of negative curvature from the
// best point, for as long as that gives a better one. A descent method cannot:
// it ends where the gradient vanishes, even at a maximum.
func (e *explorer) leaveSaddles() {
	for e.going() && e.work < e.run.Budget() && len(e.pool) > 0 && !e.pool[0].probed {
		at := e.pool[0]
		at.probed = true
		if at.Feasible && at.Err == nil && at.Status != smooth.Diverged {
			e.perform(e.bends(at))
		}
	}
}

// bends step both ways along negative curvature, by a little and by the size of
// the point. As a limit may have no room for that, they also do so without the
// variable that is least missed.
func (e *explorer) bends(at *local) []task {
	size := cmp.Or(kernel.MaxAbs(at.X), 1)
	direction := e.negativeCurvature(at, size)
	if direction == nil {
		return nil
	}
	origins := [][]float64{at.X}
	if thinned := e.thinned(at.X); thinned != nil {
		origins = append(origins, thinned)
	}
	var tasks []task
	for _, origin := range origins {
		for _, length := range []float64{0.01, -0.01, 1, -1} {
			tasks = append(tasks, func(*rand.Rand) proposal {
				x := slices.Clone(origin)
				kernel.Axpy(length*size/kernel.MaxAbs(direction), direction, x)
				if e.problem.Set != nil {
					e.problem.Set.Project(x, x)
				}
				return proposal{x: e.round(x), again: true}
			})
		}
	}
	return tasks
}

// thinned returns x without the optional variable whose loss leaves the least objective, or nil if it holds none.
func (e *explorer) thinned(x []float64) []float64 {
	x, weakest, least := slices.Clone(x), -1, math.Inf(1)
	for j, v := range x {
		if v == 0 || !e.optional(j) || !e.going() {
			continue
		}
		x[j] = 0
		value, err := smooth.Evaluate(e.problem.Objective, x, nil)
		e.charge(smooth.Work(e.problem.Objective, len(x)), err)
		if err == nil && value < least {
			weakest, least = j, value
		}
		x[j] = v
	}
	if weakest < 0 {
		return nil
	}
	x[weakest] = 0
	return x
}

// negativeCurvature returns a direction in which the Lagrangian curves down and
// the binding rules hold to first order, or nil if it finds none. It is Lanczos's
// method on differences of gradients, with full reorthogonalisation.
func (e *explorer) negativeCurvature(at *local, size float64) []float64 {
	n, step := len(at.X), probeStep*size
	base, here, moved := slices.Clone(at.X), make([]float64, n), make([]float64, n)
	if e.reducedGradient(here, base, at) != nil {
		return nil
	}
	movable := e.movable(base, here, step)
	normals, ok := e.normals(at, movable)
	if !ok || e.reducedGradient(here, base, at) != nil {
		return nil
	}
	rng, next := e.rand(), make([]float64, n)
	for j := range next {
		next[j] = rng.NormFloat64()
	}
	basis, projected := normals, mat.NewSymDense(lanczosSteps, nil)
	for k := 0; k < lanczosSteps && e.going() && orthonormalise(next, movable, basis); k++ {
		basis = append(basis, next)
		floats.AddScaledTo(moved, base, step, next)
		next = make([]float64, n)
		if e.reducedGradient(next, moved, at) != nil {
			return nil
		}
		kernel.Axpy(-1, here, next)
		for i, v := range basis[len(normals):] {
			projected.SetSym(i, k, kernel.Dot(v, next))
		}
		e.charge(int64(4*n*len(basis)), nil)
	}
	basis = basis[len(normals):]
	var eigen mat.EigenSym
	if len(basis) == 0 || !eigen.Factorize(projected.SliceSym(0, len(basis)), true) {
		return nil
	}
	if values := eigen.Values(nil); !(values[0] < -curvatureTolerance*kernel.MaxAbs(values)) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	direction := make([]float64, n)
	kernel.Combine(direction, basis, mat.Col(nil, 0, &vectors))
	return direction
}

// movable marks the variables that the gradient does not press against a bound or
// a limit keep from following it, and moves those of x a step clear of their bounds.
func (e *explorer) movable(x, grad []float64, step float64) []bool {
	movable, flat := make([]bool, len(x)), bindingTolerance*kernel.MaxAbs(grad)
	for j, v := range x {
		cell, hull := &e.cells.Cells[j][e.cells.Nearest(j, v)], e.problem.Domain(j).Hull()
		movable[j] = (v > cell.Lo && v < cell.Hi || math.Abs(grad[j]) <= flat) && hull.Hi-hull.Lo > 2*step
		if movable[j] {
			x[j] = min(max(v, hull.Lo+step), hull.Hi-step)
		}
	}
	return movable
}

// normals returns an orthonormal basis of the gradients, in the movable variables,
// of the equalities and of the rules that have a multiplier. It fails if they are too many.
func (e *explorer) normals(at *local, movable []bool) (basis [][]float64, ok bool) {
	rows, multipliers := slices.Clone(e.problem.Rows), slices.Clone(at.Rows[:min(len(at.Rows), len(e.problem.Rows))])
	multipliers = append(multipliers, make([]float64, len(rows)-len(multipliers))...)
	for i, y := range at.Constraints[:min(len(at.Constraints), len(e.problem.Constraints))] {
		linearised, err := linearise(&e.problem.Constraints[i], at.X, y)
		e.charge(0, err)
		if err != nil {
			return nil, false
		}
		if len(linearised) != len(y) { // one half-space, which binds
			y = slices.Repeat([]float64{1}, len(linearised))
		}
		rows, multipliers = append(rows, linearised...), append(multipliers, y...)
	}
	for r, row := range rows {
		if row.Abs != nil || row.Lo != row.Hi && multipliers[r] == 0 {
			continue
		}
		if e.run.Cancelled() || float64(len(basis)*len(basis))*float64(len(movable)) > maxNormalWork {
			return nil, false
		}
		normal := make([]float64, len(movable))
		for i, a := range row.Coef {
			normal[row.Variable(i)] += a
		}
		e.charge(int64(4*len(normal)*len(basis)), nil)
		if orthonormalise(normal, movable, basis) {
			basis = append(basis, normal)
		}
	}
	return basis, true
}

// orthonormalise makes v a unit vector in the movable variables that is
// orthogonal to the basis. It reports whether enough of v was left for that.
func orthonormalise(v []float64, movable []bool, basis [][]float64) bool {
	for j := range v {
		if !movable[j] {
			v[j] = 0
		}
	}
	length := kernel.Norm(v)
	for range 2 {
		for _, b := range basis {
			kernel.Axpy(-kernel.Dot(v, b), b, v)
		}
	}
	left := kernel.Norm(v)
	if !(left > bindingTolerance*length) {
		return false
	}
	kernel.Scale(1/left, v)
	return true
}
