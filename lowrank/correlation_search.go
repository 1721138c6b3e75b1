package lowrank

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	// roundSize is the number of starts that run side by side, whatever the number of threads.
	roundSize = 4
	// patience is the number of rounds without a gain that ends a search at effort 1.
	patience = 16
	// eigenLimit is the most rows at which the first start is the leading
	// eigenpairs. Beyond it they can cost more than a descent from noise.
	eigenLimit = 1000
	// A descent may take between these numbers of steps, as the budget allows.
	leastSteps, mostSteps = 200, 20_000
	// overdraft is the multiple of the whole budget that may go to reach leastSteps.
	overdraft = 4
)

// A search is auto for the nearest correlation matrix: descents on the factors
// from several starts, and a bound from the multipliers of each new best.
type search struct {
	*distance
	run *method.Run
	// unit is A with a unit diagonal, which lowers the objective by offset at every feasible point.
	unit     kernel.Matrix
	offset   float64
	descents []*descent // one for each thread
	left     float64    // of the budget of counted work
	closing  kernel.Team
	ending   func() bool // whether it is time to offer the last point
}

// An attempt is a start and, after its descent, where that ended.
type attempt struct {
	f kernel.Matrix
	smooth.Result
}

func (d *distance) search(run *method.Run) (method.Stop, error) {
	s := &search{distance: d, run: run, unit: packed(d.a.Rows, d.a.Rows), left: method.WorkBudget * run.Effort}
	s.closing, s.ending = closingTeam(run, d.offerCost()), lastCall(run, d.offerCost())
	if run.Starts > 0 {
		s.left = math.Inf(1)
	}
	for i := range s.unit.Rows {
		run.Team().Poll(s.unit.Rows, s.unit.Cols)
		copy(s.unit.Row(i), d.a.Row(i))
		s.offset += math.Pow(s.unit.At(i, i)-1, 2) / 2
		s.unit.Set(i, i, 1)
	}
	for range min(run.Threads, roundSize) {
		s.descents = append(s.descents, newDescent(s.unit, d.rank, s.closing))
	}
	run.RaiseBound(proof.CorrelationByEntries(d.a))
	run.Team().Poll(s.unit.Rows, s.unit.Cols)

	first := s.start(0)
	if s.unit.Rows <= eigenLimit {
		var err error
		if first, err = leadingFactors(s.unit, d.rank, run.Team()); err != nil {
			return method.Numerical, err
		}
		d.offer(run, first, nil, s.closing)
	}
	s.round([]attempt{{f: first}})
	return s.restart(), nil
}

// restart runs rounds of further starts until there is a reason to stop.
func (s *search) restart() method.Stop {
	for started, idle := 1, 0; ; started += roundSize {
		size := roundSize
		if s.run.Starts > 0 {
			size, idle = min(size, s.run.Starts-started), 0
		}
		switch {
		case s.settled():
			return method.GapClosed
		case s.ending():
			return method.TimeLimit
		case s.left < roundSize*leastSteps*s.descents[0].cost():
			return method.Budget
		case size <= 0 || float64(idle) >= patience*s.run.Effort:
			return method.Converged
		}
		attempts := make([]attempt, size)
		for i := range attempts {
			attempts[i].f = s.start(started + i)
		}
		idle++
		if s.round(attempts) {
			idle = 0
		}
	}
}

func (s *search) settled() bool {
	record := s.run.Record()
	return s.run.Settled() || record.Objective-record.Bound <= s.roundOff
}

// start returns the best factors with noise: in turn a little, more, as much
// again as the factors, and nothing but noise.
func (s *search) start(number int) kernel.Matrix {
	rng, f := s.run.Rand(number), packed(s.unit.Rows, s.rank)
	for i := range f.Rows {
		s.run.Team().Poll(f.Rows, f.Cols)
		for k := range f.Cols {
			f.Set(i, k, rng.NormFloat64()/math.Sqrt(float64(s.rank)))
		}
	}
	if s.best.Data != nil {
		kernel.Axpy([...]float64{0, 3, 1.5, 0.75}[number%4], s.best.Data, f.Data)
	}
	return f
}

// round descends from each start, offers the best end and reports whether that was a gain.
func (s *search) round(attempts []attempt) bool {
	cost := s.descents[0].cost()
	steps := stepLimit(s.left/float64(len(attempts)), cost, s.run)
	parallel.Workers(len(s.descents), len(attempts), func(worker, i int) {
		d := s.descents[worker]
		d.team.Threads = max(s.run.Threads/len(attempts), 1)
		attempts[i].Result = d.minimise(attempts[i].f, steps, s.ending)
	})
	best := attempts[0]
	for _, a := range attempts {
		s.charge(cost * float64(a.Evaluations))
		s.run.Count(method.Counts{Iterations: int64(a.Iterations)})
		if a.Value < best.Value {
			best = a
		}
	}
	record := s.run.Record()
	if record.Residuals != nil && s.offset+best.Value > record.Objective-s.roundOff {
		return false
	}
	improved := s.offer(s.run, best.f, &method.Residuals{Stationarity: best.Stationarity}, s.closing)
	if (improved || len(attempts) == 1) && !s.run.Cancelled() && !s.settled() {
		s.bound(best.f)
	}
	return improved
}

// bound reports the dual value at the multipliers of f.
func (s *search) bound(f kernel.Matrix) {
	d := s.descents[0]
	d.evaluate(f.Data, make([]float64, len(f.Data)))
	s.run.RaiseBound(dualBound(s.a, d.multipliers, s.rank, s.run.Team()))
	// The eigenpairs of the bound, and a Cholesky factor.
	s.charge(100*d.cost() + math.Pow(float64(f.Rows), 3)/6)
}

// offerCost estimates the work of a last step, its principal axes and their verification.
func (d *distance) offerCost() float64 {
	n, r := float64(d.a.Rows), float64(d.rank)
	return n*n*(r+30) + 2*n*r*r + 6*r*r*r
}

// stepLimit returns the steps, each of the given cost, of a descent with this share of the budget.
func stepLimit(share, cost float64, run *method.Run) int {
	least := min(leastSteps, overdraft*method.WorkBudget*run.Effort/cost)
	return int(min(max(share/cost, least, 1), mostSteps))
}

func (s *search) charge(work float64) {
	s.left -= work
	s.run.Count(method.Counts{Work: int64(work)})
}
