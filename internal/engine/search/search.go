// Package search looks for the best support of a quadratic problem. Use it for
// a good point soon, convex or not; it gives no bound.
//
// A walk is a tabu search with strategic oscillation (Glover and Laguna, "Tabu
// Search"). It prices adds, drops and swaps in one pass over a tableau, solves
// the few best exactly, and makes the best, in O(nk) time for k held variables of
// n. A small population of the best points found breeds the starts of further
// walks, as in a memetic algorithm: two supports are joined and thinned, or one is
// perturbed. A large support is mostly grown and thinned again instead.
//
// Walks run in rounds, and each depends only on its number and on the
// population before the round, so the result is the same on any number of threads.
package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	walksPerRound = 8
	// DearRows is the number of rows from which a move can cost so much that walks run out
	// of work. A round then has only fewWalks, at first and for as long as most of them do.
	DearRows, fewWalks = 100, 2
	// Once it has a point, a walk may spend its share of the budget, within these
	// bounds. A budget too small for that pays for fewer walks.
	leastWalkWork, walkWork = 20e6, 400e6
	leastWorkPerVariable    = 40e3 // a small problem's walks need less than leastWalkWork
	leastAllowance          = 1e9  // what may be spent on a first point, however low the effort
)

// A Search holds the state between rounds.
type Search struct {
	// Work counts multiplications, roughly, over all rounds.
	Work int64
	// Stale counts the rounds since the best point improved.
	Stale int
	// Futile is the work of the walks that ran out of it, in rounds that did not improve the run's best point.
	Futile int64
	// HasFallback says that the caller has a point, though the run may not, so none is sought at any cost.
	HasFallback bool
	// Nonconvex says that the objective curves down in some direction. Walks then
	// start at random values, most of them jump, and their rays are offered to the run.
	Nonconvex bool
	// Guide may be set before the first round.
	Guide *Guide

	run        *method.Run
	full       *miqp.Problem
	window     *window
	landscape  *landscape
	walkers    []*walker
	population population
	seeds      [][]float64
	rounds     int
	focused    int // the round before which the window last moved
	coreSize   int // the ranked variables in a guided window
	best       float64
	nimble     bool // whether most walks of the last round ended within their work
	// Since the best point improved: the walks from scratch, and those that ended there.
	fresh, confirmed int
	diverged         bool    // a ray from a feasible point has been met, but not proved
	size             float64 // the largest entry of any point of a nonconvex problem
}

// New prepares a search of p, which is compiled from the run's problem.
func New(run *method.Run, p *miqp.Problem) *Search {
	s := &Search{run: run, full: p, best: math.Inf(1)}
	if run.Problem.Start != nil {
		s.Seed(p.Scaled(run.Problem.Start))
	}
	return s
}

// Seed makes a walk of the next round start near each point, which is in scaled
// variables and need not be feasible.
func (s *Search) Seed(points ...[]float64) { s.seeds = append(s.seeds, points...) }

// Points returns the population, best first, in the variables of the source. They
// are unlike each other and meet the limits, but may miss the rows.
func (s *Search) Points() [][]float64 {
	var points [][]float64
	for _, member := range s.population.members {
		points = append(points, s.full.Original(s.point(member)))
	}
	return points
}

// Round runs a few walks and offers the best point to the run.
func (s *Search) Round() {
	defer func(before int64) { s.run.Count(method.Counts{Work: s.Work - before}) }(s.Work)
	if s.rounds == 0 {
		s.open()
	}
	s.focus()
	// The opening's walks are too short to breed from, unless the first round does no better.
	var opening []solution
	if s.rounds == 0 {
		opening, s.population = s.population.members, population{}
	}
	s.stiffen()
	budget, least := s.run.Budget(), min(leastWalkWork, leastWorkPerVariable*float64(s.run.Problem.Dim))
	plans := make([]plan, int(min(max(budget/least, float64(len(s.seeds)), 1), walksPerRound)))
	count, needy := float64(len(plans)), math.IsInf(s.best, 1) && !s.HasFallback && s.run.Record().X == nil
	if s.full.A.Rows >= DearRows && !s.nimble {
		plans = plans[:min(len(plans), fewWalks)]
	}
	for i := range plans {
		p := s.plan(s.run.Rand(s.rounds*walksPerRound + i))
		p.work = int64(min(max(budget/count, least), walkWork))
		switch {
		case !needy:
			p.optional = true
			p.allowance = max((budget-float64(s.Work))/count, 2*float64(p.work))
		case i == 0: // a first point may take one long solve
			p.allowance = max(budget, leastAllowance)
		default:
			p.allowance = max(budget, leastAllowance) / count
		}
		plans[i] = p
	}
	s.rounds++
	s.Stale++
	if !s.walk(plans) && len(opening) > 0 {
		s.population.admit(opening[0])
	}
	s.population.age()
}

// walk carries out the plans, takes in what they find, and reports whether that is a better point.
func (s *Search) walk(plans []plan) (improved bool) {
	var (
		found = make([]solution, len(plans))
		work  = make([]int64, len(plans))
		moves = make([]int, len(plans))
		rays  = make([]ray, len(plans))
		sizes = make([]float64, len(plans))
	)
	cutoff := s.run.Cutoff()
	parallel.Workers(s.run.Threads, len(plans), func(worker, i int) {
		if s.walkers[worker] == nil {
			s.walkers[worker] = newWalker(s.landscape, s.run.Cancelled)
		}
		w := s.walkers[worker]
		found[i] = w.walk(plans[i])
		work[i], moves[i], rays[i], sizes[i] = w.work, w.clock, w.ray, w.size
		if s.improves(found[i]) {
			s.run.Offer(s.full.Original(s.point(found[i])), nil)
		}
	})
	if s.Nonconvex {
		s.offerRays(rays)
		s.size = max(s.size, slices.Max(sizes))
	}
	gained, cut := s.run.Record().Objective < cutoff, 0
	for i, solution := range found {
		if work[i] > plans[i].work {
			cut++
			if !gained {
				s.Futile += work[i]
			}
		}
		s.Work += work[i]
		s.run.Count(method.Counts{Moves: int64(moves[i])})
		s.population.admit(solution)
		if s.improves(solution) {
			s.best, s.Stale, s.fresh, s.confirmed, improved = solution.value, 0, 0, 0, true
		} else if plans[i].fresh {
			s.fresh++
			if solution.feasible && solution.value <= s.best+repeatTolerance*math.Abs(s.best) {
				s.confirmed++
			}
		}
	}
	s.nimble = 2*cut < len(plans)
	return improved
}

func (s *Search) improves(found solution) bool {
	return found.feasible && found.value < s.best-improvementTolerance*math.Abs(found.value)
}

// point returns a solution as a vector of the full problem.
func (s *Search) point(found solution) []float64 {
	l := s.landscape
	x := make([]float64, s.full.Dim())
	for j, cells := range l.statedCells {
		x[s.window.global(j)] = cells[l.rest[j]].Clamp(0)
	}
	for _, a := range found.assignments {
		x[s.window.global(a.j)] = l.unshifted(a)
	}
	s.full.Tidy(x)
	return x
}

// plan chooses the next walk, but for its limits on work.
func (s *Search) plan(rng *rand.Rand) plan {
	p := plan{rng: rng}
	members := s.population.members
	switch {
	case len(s.seeds) > 0:
		p.assignments, s.seeds = s.round(s.seeds[0]), s.seeds[1:]
	case len(members) < populationSize/2 && s.Guide != nil:
		p.assignments, p.fresh = s.rounding(rng), true
	case len(members) < populationSize/2:
		p.assignments, p.fresh = s.randomAssignments(rng), true
		if s.Nonconvex {
			p.assignments = s.scattered(p.assignments, rng)
		}
	case s.swings(rng):
		return s.swing(rng)
	case rng.IntN(2) == 0:
		p.assignments = crossover(members[rng.IntN(len(members))].assignments, members[rng.IntN(len(members))].assignments)
		p.perturbation = 0.2 * rng.Float64()
	default:
		p.assignments = members[min(rng.IntN(len(members)), rng.IntN(len(members)))].assignments
		if rng.IntN(4) == 0 {
			p.oscillation = 1 + rng.IntN(2+len(p.assignments)/3)
		} else {
			p.perturbation = 0.1 + 0.5*rng.Float64()
		}
	}
	p.jumps = s.Nonconvex && rng.IntN(3) > 0 // the tableau is still the better guide where the support is convex
	p.patience = 10 + len(p.assignments)/2
	if len(members) > 0 {
		p.patience = 10 + len(members[0].assignments)
		p.holdings = s.pinnedHoldings(members[min(rng.IntN(len(members)), rng.IntN(len(members)))], rng)
	}
	return p
}

// pinnedHoldings returns, for most walks, a number of holdings near that of a
// member, and otherwise zero. Prices ignore minimum sizes, so where those fill
// the budget a free walk would spend its trials on adds that do not fit.
func (s *Search) pinnedHoldings(like solution, rng *rand.Rand) int {
	l := s.landscape
	if l.Holdings < 0 {
		return 0
	}
	limit := l.Limits[l.Holdings]
	if like.holdings == limit.Max || rng.IntN(3) == 0 {
		return 0
	}
	return min(max(like.holdings+nudge(rng), limit.Min), limit.Max)
}

// randomAssignments returns a few variables in random cells; the walk adds the rest greedily.
func (s *Search) randomAssignments(rng *rand.Rand) []assignment {
	l := s.landscape
	var assignments []assignment
	for range 1 + rng.IntN(6) {
		j := rng.IntN(l.Dim())
		assignments = crossover(assignments, []assignment{{j: j, cell: rng.IntN(len(l.Cells[j]))}})
	}
	return assignments
}

// crossover returns the union of two sorted lists of assignments; a wins where both have a variable.
func crossover(a, b []assignment) []assignment {
	union := slices.Concat(a, b)
	slices.SortStableFunc(union, func(p, q assignment) int { return p.j - q.j })
	return slices.CompactFunc(union, func(p, q assignment) bool { return p.j == q.j })
}

// round puts each entry of x in its nearest cell. Of the on-off variables it
// keeps only those furthest from rest, at most twice what a limit allows.
func (s *Search) round(x []float64) []assignment {
	l := s.landscape
	moved, sizes, keep := make([]float64, l.Dim()), make([]float64, l.Dim()), maxSeed
	for j := range moved {
		moved[j] = x[s.window.global(j)] - l.origin[j]
		if l.onOff[j] {
			sizes[j] = math.Abs(moved[j])
		}
		if !l.Idle(j) {
			keep++
		}
	}
	for limit, raising := range l.raises {
		keep = min(keep, 2*l.Limits[limit].Max+l.movable-len(raising))
	}
	var assignments []assignment
	for _, j := range slices.Concat(l.alwaysOn, order.Largest(sizes, keep)) {
		if cell := l.Nearest(j, moved[j]); !l.onOff[j] || cell != l.rest[j] {
			assignments = append(assignments, assignment{j, cell, moved[j]})
		}
	}
	return crossover(assignments, nil)
}

// maxSeed is the most idle variables that a seed brings in.
const maxSeed = 300

// nudge returns −1 or 1 now and then, and otherwise 0.
func nudge(rng *rand.Rand) int { return [...]int{-1, 0, 0, 0, 1}[rng.IntN(5)] }
