// Package lattice finds points of a separable problem whose variables have steps.
// Use it on the points of a relaxation, which are off the steps. It proves nothing.
//
// A point is rounded with the quadratic in view, and then landed: repaired until
// it meets every rule, and improved by moves of one to four variables. Annealing
// on an augmented Lagrangian then leads to other points, which are landed too.
// A move is priced through the factors, so no n×n matrix is formed.
package lattice

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A Search offers the points that it finds to its run, and counts its work there. It is for one goroutine.
type Search struct {
	run           *method.Run
	p             *separable.Problem
	relax         *separable.Relaxation // made when first needed
	rng           *rand.Rand
	work, counted int64 // so far, and what the run has been told of it
	limit         int64 // of work, in this call

	variables []variable
	rules     []rule // the caps, then the rows, then the limits
	forms     []form
	point
	focus
	beam beam

	energy float64   // what a typical step costs
	last   []float64 // where the last landing ended, feasible or not
	stale  int       // landings since one last found a better point
	origin origin
	diver  diver
}

// An origin is a relaxed point, with a multiplier for each rule and its objective.
type origin struct {
	x, prices []float64
	objective float64
}

// stream is the number of the run's random stream that a Search draws on.
const stream = 1 << 20

// New returns a search of p, which is the run's problem. It costs a pass over p.
func New(run *method.Run, p *separable.Problem) *Search {
	s := &Search{run: run, p: p, rng: run.Rand(stream)}
	s.compile()
	return s
}

// Needed reports whether any cell of p has a step.
func Needed(p *separable.Problem) bool {
	return slices.ContainsFunc(p.Cells, func(cells []cell.Cell) bool {
		return slices.ContainsFunc(cells, func(c cell.Cell) bool { return c.Step.Size > 0 })
	})
}

// Round puts x on the steps and lands it. x is best the optimum of a relaxation, or of
// some cells with their steps relaxed, and m, which may be nil, its multipliers. The
// rounding is always finished; all else keeps to about the given work.
func (s *Search) Round(x []float64, m *proof.Multipliers, work int64) {
	defer s.count()
	if !s.begin(work) || len(x) != len(s.x) || !kernel.AllFinite(x) {
		return
	}
	s.place(x)
	best := s.run.Record().Objective
	if s.origin.x != nil && s.objective >= best && slices.Equal(s.x, x) {
		return // its cells can hold nothing better
	}
	from := origin{slices.Clone(x), s.pricesOf(m), s.objective}
	s.calibrate(from.prices)
	s.round(x, 0)
	s.land()
	if s.origin.x == nil || s.run.Record().Objective < best {
		s.origin = from
	}
}

// Improve looks for better points for about the given work. It starts from the run's best
// point, or else from its own last failure, and from the best x that Round has had.
func (s *Search) Improve(work int64) {
	defer s.count()
	if !s.begin(work) || s.origin.x == nil || s.halted() {
		return
	}
	s.placeAtBest()
	s.calibrate(s.origin.prices)
	if s.run.Record().X == nil || s.diver.dives == 0 && s.bindingRules() > fewRules {
		s.dive(s.limit - (s.limit-s.work)/4)
	}
	for !s.halted() && !s.run.Settled() {
		before := s.run.Record().Objective
		s.perturb()
		s.land()
		s.stale++
		if after := s.run.Record().Objective; after+progress*math.Abs(after) < before {
			s.stale = 0
		}
	}
}

// HasRounded reports whether Improve has anything to start from.
func (s *Search) HasRounded() bool { return s.origin.x != nil }

// Loss returns by how much the run's best point is worse than the best x that Round has had.
func (s *Search) Loss() float64 { return s.run.Record().Objective - s.origin.objective }

// perturb goes to a point from which a landing may end somewhere new.
// Annealing has the first turns, and a third of them once it has ceased to gain.
func (s *Search) perturb() {
	switch turn := s.stale % 3; {
	case s.stale < firstTurns || turn == 0:
		s.placeAtBest()
		s.anneal()
	case turn == 1:
		s.placeAtBest()
		s.kick()
	default:
		s.place(s.origin.x)
		s.stiffen(usualStiffness)
		s.round(s.origin.x, s.energy*s.logUniform(coolest/10, hottest/10))
	}
}

func (s *Search) placeAtBest() {
	if best := s.run.Record().X; best != nil {
		s.place(best)
	} else {
		s.place(s.last)
	}
}

// begin sets the limit on work, and reports whether every variable has a value to take.
func (s *Search) begin(work int64) bool {
	s.limit = s.work + min(work, math.MaxInt64/2)
	return !slices.ContainsFunc(s.variables, func(v variable) bool { return len(v.pieces) == 0 })
}

func (s *Search) count() {
	s.run.Count(method.Counts{Work: s.work - s.counted})
	s.counted = s.work
}

func (s *Search) halted() bool { return s.work >= s.limit || s.run.Cancelled() }

// land makes the point feasible and locally optimal, if it can, and offers it.
func (s *Search) land() {
	s.settle()
	if moved := s.descend(); moved {
		s.settle()
	}
	s.refresh()
	s.last = append(s.last[:0], s.x...)
	if s.feasible() && s.objective < s.run.Record().Objective {
		s.offer()
	}
}

func (s *Search) offer() {
	s.work += verifyPasses * s.passWork
	s.run.Offer(s.x, nil)
}

// settle solves for the continuous variables within their cells, with the others held.
func (s *Search) settle() {
	loose := false
	for j := range s.variables {
		loose = loose || s.piece(j).isContinuous()
	}
	if !loose || s.run.Cancelled() {
		return
	}
	cells, open := make([]cell.Cell, len(s.x)), make([][]cell.Cell, len(s.x))
	for j, x := range s.x {
		cells[j] = *s.piece(j).Cell
		if !s.piece(j).isContinuous() {
			cells[j].Lo, cells[j].Hi = x, x
		}
		open[j] = cells[j : j+1]
	}
	relax := s.relaxation()
	before := relax.Work
	x := relax.Point(open)
	s.work += relax.Work - before
	if x != nil {
		s.place(x)
	}
}

func (s *Search) relaxation() *separable.Relaxation {
	if s.relax == nil {
		s.relax = s.p.NewRelaxation(s.run.Team().Alone())
	}
	return s.relax
}
