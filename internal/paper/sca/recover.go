package sca

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/sets"
)

// feasibleStart returns x⁰: the given point if it is Problem.Start and feasible,
// or else what Heuristic 1 or, failing that, Heuristic 2 makes of it. Without
// one it returns the reason to stop.
func (s *solver) feasibleStart(from iterate) ([]float64, method.Stop, error) {
	if s.p.Start != nil && s.feasible(from.x) {
		return from.x, "", nil
	}
	if s.halted() {
		return nil, method.Interrupted, nil
	}
	ranked := s.rank(from)
	if x := s.keepLargest(ranked); x != nil {
		return x, "", nil
	}
	return s.branchOnLargest(ranked, cmp.Or(s.kappa, defaultKappa), nil)
}

// finish offers the points that the heuristics recover from the last iterate.
// stop is why the iteration ended, and stands unless Heuristic 2 is cut short.
func (s *solver) finish(last iterate, residuals *method.Residuals, stop method.Stop) (method.Stop, error) {
	if s.halted() {
		return method.Interrupted, nil
	}
	ranked := s.rank(last)
	x := s.keepLargest(ranked)
	s.offer(x, residuals)
	if s.kappa == 0 {
		return stop, nil
	}
	x, ended, err := s.branchOnLargest(ranked, s.kappa, x)
	s.offer(x, residuals)
	if ended != method.Converged {
		stop = ended
	}
	return stop, err
}

func (s *solver) feasible(x []float64) bool {
	_, _, err := mend.Verify(s.p, x)
	return err == nil
}

// rank orders the counted variables by falling size, after those that cannot be
// zero. The paper leaves ties open, and most entries tie at zero. They go by
// rising reduced cost, the order in which an interior-point solver leaves them.
func (s *solver) rank(at iterate) []int {
	size, cost := make([]float64, s.p.Dim), make([]float64, s.p.Dim)
	for _, j := range s.counted {
		size[j] = math.Abs(at.x[j])
		if !s.p.Domain(j).Contains(0) {
			size[j] = math.Inf(1)
		}
		if at.slopes != nil {
			cost[j] = at.reducedCost(j, at.sub)
		}
	}
	return slices.SortedFunc(slices.Values(s.counted), func(i, j int) int {
		return cmp.Or(cmp.Compare(size[j], size[i]), cmp.Compare(cost[i], cost[j]), cmp.Compare(i, j))
	})
}

// keepLargest is Heuristic 1: the convex problem in the first K variables. Where
// a domain has gaps, the variable then keeps to the interval it is nearest to.
// It returns nil if that gives no feasible point.
func (s *solver) keepLargest(ranked []int) []float64 {
	s.stages.begin(s.run.NewEndGame())
	bounds := slices.Clone(s.hulls)
	for _, j := range ranked[s.k:] {
		bounds[j] = sets.Interval{}
	}
	found, ok := s.convex.minimise(subproblem{bounds: bounds})
	if !ok && !s.stages.Spent() { // the polish may finish what the budget has cut short
		return nil
	}
	return s.polished(found.x)
}

// polished returns the best point in the intervals nearest to x or, if that is
// not feasible, x itself, or nil if neither is. x may be nil.
func (s *solver) polished(x []float64) []float64 {
	if x == nil {
		return nil
	}
	if best := s.convex.polish(x); best != nil && s.feasible(best) {
		return best
	}
	if s.feasible(x) {
		return x
	}
	return nil
}

// branchOnLargest is Heuristic 2: branch and bound on the first K + κ variables,
// with κ doubled while they are found infeasible. incumbent may be nil.
//
// Bounds on the reduced problem say nothing of the whole and are dropped. Only
// unboundedness carries over, and infeasibility once no variable is left out,
// and neither does if the problem has callbacks, which may not be convex.
func (s *solver) branchOnLargest(ranked []int, kappa int, incumbent []float64) ([]float64, method.Stop, error) {
	s.stages.begin(s.run.NewEndGame())
	for size := s.k + min(kappa, len(ranked)); !s.halted(); size += size - s.k {
		dropped := slices.DeleteFunc(slices.Clone(ranked[min(size, len(ranked)):]), func(j int) bool {
			return !s.p.Domain(j).Contains(0)
		})
		if s.callbacks {
			if x, stop := s.branchOnConvex(dropped, incumbent); x != nil || stop != method.Converged || len(dropped) == 0 {
				return x, stop, nil
			}
			continue
		}
		r := reduce(s.p, dropped)
		r.problem.Start = order.Gather(incumbent, r.kept)
		sub := method.NewRun(s.run.Context, r.problem, method.Settings{
			Seed: s.run.Seed, Threads: s.run.Threads, Gap: s.run.Gap, Effort: s.run.Effort,
			Params: map[string]string{"nodes": strconv.Itoa(s.nodes)},
		})
		stop, err := exact.Method.Run(sub)
		record := sub.Record()
		s.run.Count(record.Counts)
		switch {
		case err != nil:
			return nil, "", err
		case record.Unbounded:
			if ray := record.Ray; ray == nil || !s.run.OfferRay(r.expand(ray.From), r.expand(ray.Along)) {
				return nil, method.Numerical, nil
			}
			return nil, method.Proved, nil
		case !sub.Settled():
			return s.polished(r.expand(record.X)), stop, nil
		case record.X != nil:
			return s.polished(r.expand(record.X)), method.Converged, nil
		case len(dropped) == 0:
			s.run.RaiseBound(sub.Proved())
			return nil, method.Proved, nil
		}
	}
	return nil, method.Interrupted, nil
}
