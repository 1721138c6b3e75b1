package smooth

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A solver works on z = x/scale.
type solver struct {
	*Problem
	Result
	lagrangian
	options Options
	l1      *sets.L1
	z       []float64
	// One of these two minimises the Lagrangian.
	lbfgs *LBFGS
	panoc *panoc
	// The sizes of z and of the gradient and curvature of f in it.
	size, slope, curvature float64
	rescales               int // that are left
}

func (s *solver) clamp(x []float64) {
	for j := range s.Lo {
		x[j] = min(max(x[j], s.Lo[j]), s.Hi[j])
	}
}

// setUp chooses what the inner solver keeps exactly; the rest become blocks of the Lagrangian.
func (s *solver) setUp(x []float64, warm *Multipliers) error {
	n := len(x)
	s.lagrangian = lagrangian{f: s.Objective, x: make([]float64, n)}
	memory := min(2*n+2, max(10, min(40, 20000/(n+1))))
	switch {
	case s.Penalty != nil && s.l1 == nil:
		s.panoc = newPanoc(s.Penalty, n, memory)
	case s.Set != nil && s.Penalty == nil && s.Lo == nil:
		s.panoc = newPanoc(onSet{Warm(s.Set, s.options.Team)}, n, memory)
	default:
		s.lbfgs = NewLBFGS(n, memory)
	}
	s.addRules(warm)
	if err := s.measure(x); err != nil {
		return err
	}
	s.addSets()
	if s.lbfgs != nil {
		s.lbfgs.Lo, s.lbfgs.Hi = s.scaled(s.Lo), s.scaled(s.Hi)
		if s.l1 != nil {
			s.lbfgs.L1 = s.scaledL1(s.l1)
		}
	}
	return nil
}

func (s *solver) minimise(o Options) Result {
	o.Stop = s.options.Stop
	curvature := s.rho
	if s.f != nil {
		curvature = s.curvature + s.rho*float64(min(1, len(s.blocks)))
	}
	var r Result
	if s.lbfgs != nil {
		s.lbfgs.Curvature = curvature
		r = s.lbfgs.Minimise(&s.lagrangian, s.z, o)
	} else {
		s.panoc.curvature = curvature
		r = s.panoc.Minimise(&s.lagrangian, s.z, o)
	}
	s.Iterations, s.Evaluations, s.Err = s.Iterations+r.Iterations, s.Evaluations+r.Evaluations, r.Err
	return r
}

// iterate is the outer loop. The penalty grows while the constraints are met too slowly.
func (s *solver) iterate() Status {
	s.rho = 10 * max(s.curvature, s.slope/s.size)
	last, stuck, previous := math.Inf(1), 0, slices.Clone(s.z)
	measured := cmp.Or(kernel.MaxAbs(s.original(s.z)), 1)
	for range maxOuter {
		o := Options{Tol: s.options.RelTol * s.slope, MaxIter: s.options.MaxIter - s.Iterations}
		if o.MaxIter <= 0 {
			return Limit
		}
		if len(s.blocks) > 0 {
			o.RelTol, o.MaxIter = innerRelTol, min(o.MaxIter, 300+10*len(s.z))
			o.Tol = min(o.Tol, 0.1*s.rho*max(last, feasibilityTol*s.size))
		}
		copy(previous, s.z)
		r := s.minimise(o)
		s.Stationarity = r.Stationarity / s.slope
		if r.Status == Diverged && len(s.blocks) > 0 && stuck < 4 {
			copy(s.z, previous)
			s.rho, stuck = 100*s.rho, stuck+1
			continue
		}
		if r.Status > Limit {
			return r.Status
		}
		if size := kernel.MaxAbs(s.original(s.z)); s.rescales > 0 && size > 0 && max(size/measured, measured/size) > growth {
			return outgrown
		}
		var miss float64
		if miss, s.Err = s.update(s.z); s.Err != nil {
			return Failed
		}
		if s.shrinkSlope(r) {
			continue
		}
		met := miss <= feasibilityTol*cmp.Or(kernel.MaxAbs(s.z), s.size)
		switch {
		case len(s.blocks) == 0 || met && r.Status == Stalled:
			return r.Status
		case met && s.Stationarity <= s.options.RelTol:
			return Converged
		case met || miss <= last/10:
			stuck = 0
		case miss <= stalledFeasibilityTol*s.size && r.Status == Stalled:
			return Stalled
		default:
			if miss > 0.8*last {
				stuck++
			}
			if stuck > 0 && stuck%3 == 0 && !s.restore(previous) {
				return Stalled
			}
			s.rho *= 5
		}
		last = miss
		if s.lbfgs != nil {
			s.lbfgs.Warm = true
		}
	}
	return Limit
}

// shrinkSlope measures the size of the gradient anew once the point has converged,
// and reports whether a far start had made it, and so the tolerance, much too large.
func (s *solver) shrinkSlope(r Result) bool {
	if r.Status != Converged || r.Iterations == 0 || s.Stationarity > s.options.RelTol {
		return false
	}
	x, before := slices.Clone(s.original(s.z)), s.slope
	if s.gauge(x) != nil || s.slope > before/1e3 {
		return false
	}
	s.rho = min(s.rho, 1e3*max(s.curvature, s.slope/s.size))
	return true
}

// feasible stores the current point in x and verifies it.
func (s *solver) feasible(x []float64) bool {
	copy(x, s.original(s.z))
	s.clamp(x)
	rules := model.Problem{Dim: len(x), Objective: &model.Quadratic{}, Penalty: s.Penalty,
		Rows: s.Rows, Constraints: s.Constraints, Set: s.Set}
	mended, _, err := mend.Verify(&rules, x)
	copy(x, mended)
	s.clamp(x)
	return err == nil
}

// restore minimises the squared distances from the constraints alone, stores
// the point in x and reports whether it is feasible. Its first try holds the
// variables that are at a bound or a kink.
func (s *solver) restore(x []float64) bool {
	full := s.lagrangian
	s.lagrangian = full.distances()
	defer func() { s.lagrangian = full }()
	o := Options{MaxIter: 200 + 5*len(x)}
	if s.panoc != nil {
		g := s.panoc.g
		s.panoc.g = onDomain{g}
		s.minimise(o)
		s.panoc.g = g
		return s.feasible(x)
	}
	l, inner := s.lbfgs, NewLBFGS(len(x), 20)
	defer func() { s.lbfgs = l }()
	s.lbfgs, inner.Lo, inner.Hi = inner, make([]float64, len(x)), make([]float64, len(x))
	for j, z := range s.z {
		inner.Lo[j], inner.Hi[j] = math.Inf(-1), math.Inf(1)
		if l.Lo != nil {
			inner.Lo[j], inner.Hi[j] = l.Lo[j], l.Hi[j]
		}
		if z == inner.Lo[j] || z == inner.Hi[j] || l.L1 != nil && l.L1.Weights[j] > 0 && z == l.L1.Center[j] {
			inner.Lo[j], inner.Hi[j] = z, z
		}
	}
	if s.minimise(o).Status <= Limit && !s.feasible(x) {
		inner.Lo, inner.Hi = l.Lo, l.Hi
		s.minimise(o)
	}
	return s.feasible(x)
}
