// Package penalty holds penalty decomposition ([PD], [PDLM]) and the augmented
// Lagrangian method ([ALM]). For a growing τ both minimise
//
//	q(x, y) = f(x) + τ/2·Σ dist²(G(x) + λ/τ, C) + ηᵀ(x − y) + τ/2·‖x − y‖² + cost(y)
//
// over y in the hard set D. The first alternates between x and y, and the
// second keeps x = y. Without multipliers, λ and η stay zero.
package penalty

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/paper/composite"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

const (
	// A start that diverges or ends on an infeasible piece of D is run again
	// from a random point, with τ₀ restartFactor times larger.
	restartLimit  = 3
	restartFactor = 30
	// tauSpread keeps the starts apart: from one small τ₀, the first
	// subproblem takes them all to much the same point.
	tauSpread = 100
	// quickDim is the most variables of a polish once the run is cancelled: its
	// set-up cannot be cut short.
	quickDim = 20_000
)

// A variant is what sets one method apart.
type variant struct {
	// Tau0 holds the default τ₀, as a part of the curvature, of each default start.
	Tau0 []float64
	// RowSize returns what a row is divided by.
	RowSize func(coef []float64) float64
	// Which multipliers are kept: λ, and η.
	Constraints, Coupling bool
	// Configure reads the inner method's parameters and returns its constructor.
	Configure func(*problem, *method.Params) (func(*state) innerSolver, error)
}

// An innerSolver solves the subproblems of one start.
type innerSolver interface {
	// minimize lowers q from the state's X and Y, and reports whether q came
	// to rest within the limit on iterations.
	minimize() (solved bool, err error)
}

// All three methods take a smooth problem over a set with a projection.
const supported = method.AnyObjective | method.Costs | method.Constraints | method.AbsRows | method.NoLimit | method.Set

var refusals = []method.Refusal{{Of: method.Penalty, Clause: "it needs a smooth objective, without a Penalty"}}

// fits asks for one hard set: the intersection of two has no simple projection.
func fits(p *model.Problem) error {
	gaps := slices.ContainsFunc(p.Domains, func(d sets.Domain) bool { return len(d) > 1 })
	if p.Set != nil && (len(p.Limits) > 0 || gaps || kernel.MaxAbs(p.Costs) > 0) {
		return errors.New("it takes a Set, or else a limit, costs and domains with gaps, but not both")
	}
	return nil
}

// A problem is the terms of q with the settings. All starts read the same one.
type problem struct {
	*composite.Parts
	settings
	Run *method.Run

	variant  variant
	newInner func(*state) innerSolver
	polish   func(y []float64, stop func() bool) ([]float64, int64, bool)
}

// solve runs a variant from each start on a problem that it supports.
func solve(run *method.Run, v variant) (method.Stop, error) {
	parts := composite.NewParts(run, v.RowSize)
	if parts == nil {
		return method.Interrupted, nil
	}
	if run.Problem.Set != nil && run.Problem.Domains != nil {
		parts.Soft = append(parts.Soft, membership(parts.Hard, run.Problem.Dim))
		parts.Slopes = append(parts.Slopes, 1)
	}
	params := run.ReadParams()
	p := &problem{Parts: parts, settings: readSettings(params, parts, v), Run: run, variant: v}
	var err error
	if p.newInner, err = v.Configure(p, params); err != nil || params.Err() != nil {
		return "", errors.Join(params.Err(), err)
	}
	run.RaiseBound(proof.Overfull(run.Problem))
	if run.Settled() {
		return method.Proved, nil
	}
	p.polish = polish.New(run.Problem, run.Team()).Prepared(run.Budget()).Point
	return run.EachStart(len(p.tau0), p.solveStart), nil
}

// membership states x ∈ set, for a convex set, as a constraint.
func membership(set sets.Set, dim int) model.Constraint {
	return model.Constraint{
		Size: dim, Set: set,
		Eval:        func(dst, x []float64) error { copy(dst, x); return nil },
		AddGradient: func(dst, _, y []float64) error { kernel.Axpy(1, y, dst); return nil },
	}
}

// solveStart runs one start to a verified point, if it can. There is one from
// the problem's own point for each τ₀, and the rest are random.
func (p *problem) solveStart(number int, rng *rand.Rand, meter *method.Meter) method.Stop {
	random := number >= len(p.tau0)
	var tau float64
	if random {
		tau = p.tau0[0] * math.Pow(p.spread, rng.Float64())
	} else {
		tau = min(p.tau0[number], max(p.tau0[0], p.tauMax))
	}
	for restart := 0; ; restart++ {
		s := p.newState(p.start(rng, random || restart > 0), tau, meter)
		show := p.Run.LastIterate
		if show != nil {
			defer func() { show(s.Y) }() // also if a projection is abandoned
		}
		stop, err := s.iterate()
		p.Run.Count(s.counts)
		if err != nil {
			p.Run.Warnf("a start was abandoned: %v", err)
		}
		done := show != nil || !s.diverged() && s.finish()
		if s.diverged() {
			stop = method.Numerical
		}
		if done || err != nil || restart == restartLimit || p.Run.Cancelled() {
			return stop
		}
		if meter.Spent() {
			return method.Budget
		}
		tau = min(restartFactor*tau, p.tauMax)
	}
}

// start returns the problem's own start or else the origin, or a random point about it.
func (p *problem) start(rng *rand.Rand, random bool) []float64 {
	x := make([]float64, p.Run.Problem.Dim)
	copy(x, p.Run.Problem.Start)
	for j := 0; random && j < len(x); j++ {
		x[j] += p.Length * rng.NormFloat64()
	}
	return x
}

// finish takes Y to the verifier's tolerance on its own piece of D, offers
// it, and reports whether it is feasible.
func (s *state) finish() bool {
	if s.Run.Cancelled() && len(s.Y) > quickDim {
		return s.offer(s.Y)
	}
	x, work, ok := s.polish(s.Y, s.Run.Lingering())
	s.meter.Spend(work)
	if ok && s.ranOff(x) { // the iteration had stopped on a slope without end
		copy(s.X, x)
		return false
	}
	return ok && s.offer(x) || s.offer(s.Y)
}

// offer reports whether x is feasible. The run keeps a pointer to the residuals,
// so they are the last iterate's, whichever of this start's points is best.
func (s *state) offer(x []float64) bool { return check.IsFinite(s.Run.Offer(x, &s.residuals)) }
