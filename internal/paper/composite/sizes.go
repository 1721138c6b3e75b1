package composite

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Sizes are the units in which the defaults are stated. On a portfolio, Length
// is the budget and Curvature is the mean variance.
type Sizes struct {
	Length    float64 // of x
	Curvature float64 // of f along one variable, and so of ρ
	Lipschitz float64 // of ∇f if that is known; never below curvature
}

// Measure finds the sizes of the problem.
func (s *Problem) Measure(run *method.Run) Sizes {
	u := Sizes{Length: s.typicalLength()}
	run.Team().Poll(1, s.Canonical.Dim)
	if q, ok := s.Objective.(*quadratic); ok {
		u.Lipschitz = s.tangentNorm(run)
		u.Curvature = floats.Norm(q.hessian.Diagonal(), 1) / float64(s.Canonical.Dim)
		u.Curvature = cmp.Or(u.Curvature, kernel.MaxAbs(q.linear)/u.Length)
	} else {
		u.Curvature = s.secant(run, u.Length)
	}
	u.Curvature = cmp.Or(u.Curvature, s.CostCurvature(u.Length), 1)
	u.Lipschitz = max(u.Lipschitz, u.Curvature)
	return u
}

// CostCurvature returns the ρ at which a variable of this length pays its cost.
func (s *Problem) CostCurvature(length float64) float64 {
	return 2 * kernel.MaxAbs(s.Hard.Costs) / (length * length)
}

// typicalLength returns how far the rows and domains push one variable from zero; or,
// if they allow zero, how far the objective pulls one.
func (s *Problem) typicalLength() float64 {
	p := s.Canonical
	pushed, pulled, bounded := 0.0, 0.0, 0.0
	for _, row := range p.Rows {
		if largest := kernel.MaxAbs(row.Coef); largest > 0 {
			pushed = max(pushed, row.Lo/largest, -row.Hi/largest)
		}
	}
	var linear, diagonal []float64
	if q, ok := s.Objective.(*quadratic); ok {
		linear, diagonal = q.linear, q.hessian.Diagonal()
	}
	for j := range p.Dim {
		if p.Domains == nil && diagonal == nil {
			break
		}
		s.poll(j)
		pushed = max(pushed, math.Abs(p.Domain(j).Nearest(0)))
		hull := p.Domain(j).Hull()
		reach := max(-hull.Lo, hull.Hi)
		if check.IsFinite(reach) {
			bounded = max(bounded, reach)
		}
		if diagonal != nil && diagonal[j] > 0 {
			pulled = max(pulled, min(math.Abs(linear[j])/diagonal[j], reach))
		}
	}
	return cmp.Or(pushed, pulled, kernel.MaxAbs(p.Start), bounded, 1)
}

// tangentNorm returns the norm of the Hessian along the equalities in g,
// roughly. No iterate leaves them, so it is a Lipschitz constant.
func (s *Problem) tangentNorm(run *method.Run) float64 {
	return s.normAlong(run, s.Rows, 30, roughNormTol)
}

// FullNorm returns the norm of the Hessian, which is the papers' Lipschitz constant.
func (s *Problem) FullNorm(run *method.Run) float64 {
	return s.normAlong(run, new(Polyhedron), 500, fineNormTol)
}

// normAlong returns the norm of the Hessian along the equalities of rows, by power iteration.
func (s *Problem) normAlong(run *method.Run, rows *Polyhedron, stepLimit int, precision float64) float64 {
	v, image := s.direction(s.Canonical.Dim), make([]float64, s.Canonical.Dim)
	estimate := 0.0
	for range stepLimit {
		s.Hessian.MulVec(image, v)
		rows.tangent(image)
		last := estimate
		if estimate = kernel.Norm(image); estimate-last <= precision*estimate || run.Cancelled() {
			break
		}
		floats.ScaleTo(v, 1/estimate, image)
	}
	return estimate
}

// direction returns a fixed vector of unit length with no pattern.
func (s *Problem) direction(dim int) []float64 {
	v := make([]float64, dim)
	for j := range v {
		s.poll(j)
		v[j] = math.Sin(float64((j + 1) * (j + 1)))
	}
	kernel.Scale(1/kernel.Norm(v), v)
	return v
}

// MeasureSlopes sizes the Jacobian of each constraint by its largest product with
// a unit vector at a few starts. Rows come scaled, and have the size 1.
func (s *Problem) MeasureSlopes(run *method.Run, length float64) {
	const draws = 3
	s.Slopes = slices.Repeat([]float64{1}, len(s.Soft))
	for i, c := range s.Canonical.Constraints {
		rng, y, slope := run.Rand(0), s.direction(c.Size), 0.0
		for draw := 0; draw < draws && !run.Cancelled(); draw++ {
			x, product := s.RandomStart(rng, Sizes{Length: length}, draw), make([]float64, s.Canonical.Dim)
			if draw == 0 && s.Canonical.Start != nil {
				x = s.Canonical.Start
			}
			if c.AddGradient(product, x, y) == nil {
				slope = max(slope, kernel.Norm(product))
			}
		}
		s.Slopes[i] = cmp.Or(slope, 1)
	}
}

// secant estimates the curvature of f from two gradients near a start. It is 0
// if they cannot be had, which the iteration will find and report.
func (s *Problem) secant(run *method.Run, length float64) float64 {
	x := s.Canonical.Start
	if x == nil {
		x = s.RandomStart(run.Rand(0), Sizes{Length: length}, 0)
	}
	run.Team().Poll(1, len(x))
	step := secantStep * length
	near := s.direction(len(x))
	floats.AddScaledTo(near, x, step, near)
	run.Team().Poll(1, len(x))
	here, there := make([]float64, len(x)), make([]float64, len(x))
	_, errHere := s.Objective.Eval(x, here)
	s.poll(0)
	_, errThere := s.Objective.Eval(near, there)
	curvature := cmp.Or(floats.Distance(here, there, 2)/step, kernel.MaxAbs(here)/length)
	if errHere != nil || errThere != nil || !check.IsFinite(curvature) {
		return 0
	}
	return curvature
}
