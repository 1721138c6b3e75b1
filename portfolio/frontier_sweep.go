package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// A sweeper solves the points of a frontier. They are ordered from the tightest
// to the loosest, so that each point's portfolio is feasible at the next.
//
// This is the ε-constraint method, with warm starts. It costs a solve for each
// point, and unlike a weighted sum of risk and return it reaches the parts of a
// frontier that are not convex (Chang, Meade, Beasley and Sharaiha, "Heuristics
// for cardinality constrained portfolio optimisation").
type sweeper struct {
	market    *Market
	mandate   Mandate
	pace      pace.Pace
	points    []Point   // without a Result until solved
	start     []float64 // feasible at every point; nil if none is known
	unspanned bool      // the sweep ended before it found a range of returns

	progress func(done, total int)
	mu       sync.Mutex // guards done and calls of progress
	done     int
}

// plan adds a point with the mandate's own limits, for the caller to change one.
func (w *sweeper) plan() *Point {
	m := &w.mandate
	w.points = append(w.points, Point{
		MinReturn: valueOr(m.MinReturn, math.NaN()), MaxAssets: m.MaxAssets,
		MaxTrades: valueOr(m.MaxTrades, -1), MaxTurnover: valueOr(m.MaxTurnover, math.NaN()),
	})
	return &w.points[len(w.points)-1]
}

// limiting returns the mandate with the point's limits.
func (p *Point) limiting(m Mandate) Mandate {
	m.MaxAssets = p.MaxAssets
	if !math.IsNaN(p.MinReturn) {
		m.MinReturn = new(p.MinReturn)
	}
	if p.MaxTrades >= 0 {
		m.MaxTrades = new(p.MaxTrades)
	}
	if !math.IsNaN(p.MaxTurnover) {
		m.MaxTurnover = new(p.MaxTurnover)
	}
	return m
}

// run solves the points from coarse to fine, each from the nearest tighter
// portfolio of an earlier round. So threads do not change the answer.
func (w *sweeper) run(ctx context.Context) error {
	cores := runtime.GOMAXPROCS(0)
	threads := min(cmp.Or(w.pace.Options().Threads, cores), cores)
	for _, round := range pace.CoarseToFine(len(w.points)) {
		round = slices.DeleteFunc(round, func(i int) bool { return w.points[i].Result != nil })
		lanes, left := max(min(threads, len(round)), 1), len(w.points)-w.done
		starts, errs := w.starts(), make([]error, len(round))
		parallel.For(lanes, len(round), func(k int) {
			i := round[k]
			if w.pace.Stop(ctx) == "" {
				errs[k] = w.solve(ctx, i, starts[i], (left-k+lanes-1)/lanes, threads/lanes)
			}
		})
		if err := check.First(errs...); err != nil {
			return err
		}
	}
	return w.join(ctx, threads)
}

// starts returns for each point the nearest portfolio that is known to be feasible there.
func (w *sweeper) starts() [][]float64 {
	starts, nearest := make([][]float64, len(w.points)), w.start
	for i, p := range w.points {
		if p.Result != nil && p.X != nil {
			nearest = p.X
		}
		starts[i] = nearest
	}
	return starts
}

// join solves again each point that the one before it beats.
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
	p, mandate := &w.points[i], w.points[i].limiting(w.mandate)
	loosest := i == len(w.points)-1
	var r *Result
	searched, err := w.pace.Take(ctx, turns, func(o ellzero.Options) (_ *ellzero.Result, err error) {
		o.Threads = threads
		if r, err = optimize(ctx, w.market, mandate, o, start, false); err != nil {
			return nil, err
		}
		return &r.Result, nil
	})
	if errors.Is(err, errNoExcess) && !loosest { // a looser point may still have a positive ratio
		r = (&terms{Mandate: mandate, Market: w.market}).result(&unsolved(ellzero.Unknown, ellzero.StopFailed).Result)
		r.Bound, r.Warnings = math.Inf(-1), append(r.Warnings, "at the tightest points, "+errNoExcess.Error()+" than the risk-free return")
	} else if !searched {
		return err
	}
	if loosest {
		w.explain(ctx, mandate, r)
	}
	if p.Result == nil && (r.X != nil || ctx.Err() == nil) || p.Result != nil && r.Objective < p.Objective {
		w.record(p, r)
	}
	return nil
}

// explain says why r is infeasible, if it is. No other point can then be
// feasible, so that may take all the time that is left.
func (w *sweeper) explain(ctx context.Context, mandate Mandate, r *Result) {
	if r.Status != ellzero.Infeasible {
		return
	}
	ctx, cancel := w.pace.Within(ctx)
	defer cancel()
	if t, err := newTerms(w.market, mandate); err == nil { // as it did for the solve
		t.explain(ctx, r, w.pace.Options())
	}
}

// review returns the warnings of the solved points. Tighter ones may be forced to
// trade, so the loosest shows whether costs stop every trade that is a choice.
func (w *sweeper) review(ctx context.Context, points []Point) []string {
	if len(points) == 0 {
		return nil
	}
	loosest := &points[len(points)-1]
	t, err := newTerms(w.market, loosest.limiting(w.mandate))
	if err != nil {
		return nil
	}
	var s surprises
	for _, p := range points {
		s.note(t, p.X)
	}
	ctx, cancel := w.pace.Within(ctx)
	defer cancel()
	return append(s.warnings(), t.idleWarning(ctx, "at the loosest point, ", loosest.Result, nil, w.pace.Options())...)
}

func (w *sweeper) record(p *Point, r *Result) {
	first := p.Result == nil
	p.Result, p.Risk = r, r.Volatility
	switch {
	case w.mandate.Risk == RiskCVaR:
		p.Risk = r.CVaR
	case w.mandate.minimisesTracking():
		p.Risk = r.TrackingError
	}
	if first && w.progress != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.done++
		w.progress(w.done, len(w.points))
	}
}
