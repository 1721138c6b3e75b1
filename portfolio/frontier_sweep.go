package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"sync"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// chainLength is the number of points that are solved one from another. Chains
// run side by side; as their length is fixed, threads do not change the answer.
const chainLength = 5

// A sweeper solves the points of a frontier. They are ordered from the tightest
// to the loosest, so that each point's portfolio is feasible at the next.
//
// This is the ε-constraint method, with warm starts. It costs a solve for each
// point, and unlike a weighted sum of risk and return it reaches the parts of a
// frontier that are not convex (Chang, Meade, Beasley and Sharaiha, "Heuristics
// for cardinality constrained portfolio optimisation").
type sweeper struct {
	market  *Market
	mandate Mandate
	pace    pace.Pace
	points  []Point   // without a Result until solved
	start   []float64 // feasible at every point; nil if none is known

	progress func(done, total int)
	mu       sync.Mutex // guards done and calls of progress
	done     int
}

func (w *sweeper) plan(minReturn *float64, maxAssets int) {
	p := Point{MinReturn: math.NaN(), MaxAssets: maxAssets}
	if minReturn != nil {
		p.MinReturn = *minReturn
	}
	w.points = append(w.points, p)
}

func (w *sweeper) run(ctx context.Context) error {
	chains, cores := (len(w.points)+chainLength-1)/chainLength, runtime.GOMAXPROCS(0)
	threads := min(cmp.Or(w.pace.Options().Threads, cores), cores)
	lanes := max(min(threads, chains), 1)
	errs := make([]error, chains)
	parallel.For(lanes, chains, func(chain int) {
		start, end := w.start, min((chain+1)*chainLength, len(w.points))
		later := (chains - 1 - chain) / lanes * chainLength // points that this lane has still to take on
		for i := chain * chainLength; i < end && errs[chain] == nil && w.pace.Stop(ctx) == ""; i++ {
			if w.points[i].Result == nil {
				errs[chain] = w.solve(ctx, i, start, end-i+later, threads/lanes)
			}
			if r := w.points[i].Result; r != nil && r.X != nil {
				start = r.X
			}
		}
	})
	if err := check.First(errs...); err != nil {
		return err
	}
	return w.join(ctx, threads)
}

// join solves again each point that the one before it beats, as may happen
// where two chains meet.
func (w *sweeper) join(ctx context.Context, threads int) error {
	for i := 1; i < len(w.points) && w.pace.Stop(ctx) == ""; i++ {
		tighter, p := w.points[i-1], w.points[i]
		if tighter.X == nil || p.X != nil && atMost(p.Objective, tighter.Objective) {
			continue
		}
		if err := w.solve(ctx, i, tighter.X, len(w.points)-i, threads); err != nil {
			return err
		}
	}
	return nil
}

func (w *sweeper) solve(ctx context.Context, i int, start []float64, turns, threads int) error {
	p, mandate, o := &w.points[i], w.mandate, w.pace.Next(turns)
	mandate.MaxAssets, o.Threads = p.MaxAssets, threads
	if !math.IsNaN(p.MinReturn) {
		mandate.MinReturn = new(p.MinReturn)
	}
	loosest := i == len(w.points)-1
	r, err := optimize(ctx, w.market, mandate, o, start, loosest)
	if errors.Is(err, errNoExcess) && !loosest { // a looser point may still have a positive ratio
		r = (&terms{Mandate: mandate, Market: w.market}).result(&unsolved(ellzero.Unknown, ellzero.StopFailed).Result)
		r.Bound, r.Warnings = math.Inf(-1), append(r.Warnings, "at the tightest points, "+errNoExcess.Error()+" than the risk-free return")
	} else if err != nil {
		return err
	}
	if p.Result == nil && (r.X != nil || ctx.Err() == nil) || p.Result != nil && r.Objective < p.Objective {
		w.record(p, r)
	}
	return nil
}

func (w *sweeper) record(p *Point, r *Result) {
	first := p.Result == nil
	p.Result, p.Risk = r, r.Volatility
	if w.mandate.Track {
		p.Risk = r.TrackingError
	}
	if first && w.progress != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.done++
		w.progress(w.done, len(w.points))
	}
}
