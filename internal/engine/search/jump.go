package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// priceJumps prices moves for an objective that is not convex. The tableau
// assumes upward curvature, and sees no gain where the gradient is zero. Here the
// other variables stand still, and one that curves down jumps to an end of a
// cell, its own too. It costs O(nk) scalar steps.
func (w *walker) priceJumps() {
	s, y := w.support, w.support.Y()
	copy(w.gradient, w.Linear)
	kernel.AddMulVecT(w.gradient, w.A, y)
	for slot, j := range s.variable {
		if j != vacant {
			kernel.Axpy(s.X()[slot], s.h.Row(j), w.gradient)
		}
	}
	reach := cmp.Or(kernel.MaxAbs(s.X()), 1)
	w.priceJumpsAfter(move{leaving: nobody, entering: nobody}, 0, reach)
	for _, i := range s.variable {
		if i == vacant || w.tabuUntil[i] > w.clock || w.cellOf(i).IsPoint() {
			continue
		}
		for cell, c := range w.Cells[i] {
			if !c.IsPoint() {
				continue
			}
			drop := move{leaving: i, leavingCell: cell, entering: nobody, price: w.change(i, &c, c.Lo, w.gradient[i])}
			if w.permits(i, cell, nobody, 0) {
				w.consider(drop)
			}
			w.priceJumpsAfter(drop, c.Lo-s.at(i), reach)
		}
	}
}

// priceJumpsAfter considers each jump after a drop whose variable has moved by
// step. Towards an infinite end a jump goes by reach, and the solve does the rest.
func (w *walker) priceJumpsAfter(drop move, step, reach float64) {
	for j, cells := range w.Cells {
		if j == drop.leaving || w.tabuUntil[j] > w.clock {
			continue
		}
		x, gradient, curvature := w.support.at(j), w.gradient[j], w.support.h.At(j, j)
		if step != 0 {
			gradient += step * w.support.h.At(drop.leaving, j)
		}
		for cell := range cells {
			c := &cells[cell]
			if c.IsPoint() && !w.cellOf(j).IsPoint() { // that is a drop
				continue
			}
			targets := [2]float64{c.Lo, c.Hi}
			if curvature > 0 {
				_, targets[0] = w.Minimise(j, c, gradient-curvature*x, curvature, w.support.Y())
				targets[1] = targets[0]
			}
			for k, to := range targets {
				if math.IsInf(to, 0) {
					to = c.Clamp(x) + math.Copysign(reach, to)
				}
				futile := to == x || curvature > 0 && cell == w.cell[j] || k == 1 && targets[0] == targets[1]
				price := drop.price + w.change(j, c, to, gradient)
				if !futile && price < w.ceiling() && w.permits(drop.leaving, drop.leavingCell, j, cell) {
					w.consider(move{drop.leaving, drop.leavingCell, j, cell, to, price})
				}
			}
		}
		w.work += int64(100 * len(cells))
	}
}

// change returns what the Lagrangian gains when variable j alone goes to a value in c.
func (w *walker) change(j int, c *miqp.Cell, to, gradient float64) float64 {
	x, y := w.support.at(j), w.support.Y()
	return (to-x)*(gradient+w.support.h.At(j, j)*(to-x)/2) + c.Cost - w.cellOf(j).Cost + w.KinkValue(j, to, y) - w.KinkValue(j, x, y)
}

// scattered returns the assignments, and the other variables that rest in an
// interval, at random values in their cells. A solve ends at the first stationary
// point that it meets, and from a random one that is seldom a saddle.
func (s *Search) scattered(assignments []assignment, rng *rand.Rand) []assignment {
	l := s.landscape
	var resting []assignment
	for _, j := range l.alwaysOn {
		resting = append(resting, assignment{j: j, cell: l.rest[j]})
	}
	assignments = crossover(assignments, resting)
	for i, a := range assignments {
		c := &l.Cells[a.j][a.cell]
		if width := c.Hi - c.Lo; math.IsInf(width, 1) {
			assignments[i].x = c.Clamp(c.Clamp(0) + rng.NormFloat64())
		} else {
			assignments[i].x = c.Lo + width*rng.Float64()
		}
	}
	return assignments
}

// stiffen raises the penalty on the rows to suit the largest point met. Negative
// curvature drives x as far as the rules allow, and the gradient grows with it.
func (s *Search) stiffen() {
	const slack = 10 // the penalty has room to spare, and a change costs the population
	if penalty := penaltyFactor * s.size; penalty > slack*s.landscape.elasticPenalty && penalty < maxPenalty && s.full.A.Rows > 0 {
		s.landscape.elasticPenalty, s.population = penalty, population{}
		s.fresh, s.confirmed = 0, 0
		clear(s.walkers)
	}
}

// A ray is a point and a direction, by variable, in which no rule stopped a solve.
type ray struct{ from, along []assignment }

// noteRay keeps the first ray of a walk that meets the rows and the limits.
func (w *walker) noteRay() {
	s := w.support
	if !s.unbounded || w.ray.along != nil || w.limitViolation() > 0 {
		return
	}
	if !w.meetsRows() || kernel.MaxAbs(s.Ray()[:s.elastic]) > feasibilityTolerance*kernel.MaxAbs(s.Ray()) {
		return
	}
	for slot, j := range s.variable {
		if j != vacant {
			w.ray.from = append(w.ray.from, assignment{j, w.cell[j], s.X()[slot]})
			w.ray.along = append(w.ray.along, assignment{j: j, x: s.Ray()[slot]})
		}
	}
}

// offerRays has the run check the rays of a round, until one proves the problem unbounded.
func (s *Search) offerRays(rays []ray) {
	for _, r := range slices.DeleteFunc(rays, func(r ray) bool { return r.along == nil }) {
		from, along := s.full.Original(s.point(solution{assignments: r.from})), make([]float64, s.full.Dim())
		for _, a := range r.along {
			along[s.window.global(a.j)] = a.x
		}
		if s.run.OfferRay(from, s.full.Original(along)) {
			return
		}
		if !math.IsInf(s.run.Offer(from, nil), 1) {
			s.diverged = true
		}
	}
}
