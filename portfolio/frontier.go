package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/solve/pace"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/model"
)

// A Sweep says what varies along a frontier. Set at most one of Points and the
// lists; the zero value asks for 20 points.
type Sweep struct {
	// Points is a number of required returns, evenly spaced from that of the
	// mandate's own best portfolio to the highest that its rules allow.
	Points int
	// Returns lists the required returns instead. Each replaces the mandate's.
	Returns []float64
	// MaxAssets lists limits on the number of holdings instead. Each replaces
	// the mandate's.
	MaxAssets []int
	// MaxTrades and MaxTurnover list limits on trading in the same way. They
	// need Mandate.Current.
	MaxTrades   []int
	MaxTurnover []float64
	// Progress, if set, is called after each point, one call at a time.
	Progress func(done, total int)
}

// A Frontier is the best portfolio found at each step of a [Sweep].
type Frontier struct {
	// Points are in rising order of required return, or of the limit that varies.
	Points []Point
	// Stop is StopInterrupted or StopTimeLimit if the sweep was cut short and
	// points are missing, and otherwise empty.
	Stop    ellzero.Stop
	Elapsed time.Duration
	// Warnings are about the points together. Each may also have its own.
	Warnings []string
}

// A Point is one solve of a frontier. Its X is nil if it found no portfolio.
type Point struct {
	*Result
	// MinReturn (NaN for none) and MaxAssets (0 for none) are what was required.
	MinReturn float64
	MaxAssets int
	// MaxTrades (−1 for none) and MaxTurnover (NaN for none) are what was allowed.
	MaxTrades   int
	MaxTurnover float64
	// Risk is the CVaR if that is the mandate's risk, else the tracking error if it
	// follows an index or a benchmark, and else the volatility.
	Risk float64
	// Dominated marks a point that there is no reason to choose. Over returns,
	// another has as much return for no more risk; of equals, the last is left
	// unmarked. Over limits, a tighter one has as good an objective.
	Dominated bool
}

const (
	defaultPoints = 20
	mostPoints    = 10_000
	pointEffort   = 0.05 // of a single solve's budget
)

// TraceFrontier solves the mandate at each step of the sweep, starting each
// solve from a tighter point's portfolio. It fills the frontier from coarse to
// fine, so the points span it even if it is cut short.
//
// o.TimeLimit covers all points together. Without it, each has a twentieth of
// the work that o gives [Optimize], and the frontier is the same on any number
// of threads. o.Progress is not called. When ctx ends, the points so far are
// returned. If even the loosest point is infeasible, its Result says why.
func TraceFrontier(ctx context.Context, market *Market, mandate Mandate, s Sweep, o ellzero.Options) (_ *Frontier, err error) {
	defer memory.Recover(&err)
	if err := s.validate(market, mandate); err != nil {
		return nil, err
	}
	began := time.Now()
	w := &sweeper{market: market, mandate: mandate, pace: pace.New(o, time.Now()).WithEffort(pointEffort), progress: s.Progress}
	switch {
	case len(s.MaxAssets) > 0:
		for _, k := range rising(s.MaxAssets) {
			w.plan().MaxAssets = k
		}
	case len(s.MaxTrades) > 0:
		for _, k := range rising(s.MaxTrades) {
			w.plan().MaxTrades = k
		}
	case len(s.MaxTurnover) > 0:
		for _, most := range rising(s.MaxTurnover) {
			w.plan().MaxTurnover = most
		}
	case len(s.Returns) > 0:
		w.planReturns(rising(s.Returns))
	default:
		err = w.planSpan(ctx, cmp.Or(s.Points, defaultPoints))
	}
	if err == nil {
		err = w.run(ctx)
	}
	if err != nil {
		return nil, err
	}
	f := &Frontier{Points: slices.DeleteFunc(slices.Clone(w.points), func(p Point) bool { return p.Result == nil })}
	if len(f.Points) < len(w.points) || w.unspanned || ctx.Err() != nil {
		f.Stop = w.pace.Stop(ctx)
	}
	f.Warnings = w.review(ctx, f.Points)
	if s.overLimits() {
		markIdleLimits(f.Points)
	} else {
		slices.Reverse(f.Points)
		markDominated(f.Points)
	}
	f.Elapsed = time.Since(began)
	return f, nil
}

func rising[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

func (s Sweep) overLimits() bool { return len(s.MaxAssets)+len(s.MaxTrades)+len(s.MaxTurnover) > 0 }

func (s Sweep) validate(market *Market, mandate Mandate) error {
	varied := slices.DeleteFunc([]int{s.Points, len(s.Returns), len(s.MaxAssets), len(s.MaxTrades), len(s.MaxTurnover)}, func(n int) bool { return n == 0 })
	switch {
	case market == nil || market.names == nil:
		return errNoMarket
	case len(varied) > 1:
		return errors.New("a sweep varies one thing: set only one of Points, Returns, MaxAssets, MaxTrades and MaxTurnover")
	case s.Points < 0, s.Points == 1, s.Points > mostPoints:
		return refuse.Setting("points", "is %d: give 2 to %d", s.Points, mostPoints)
	case len(s.MaxAssets) > 0 && slices.Min(s.MaxAssets) < 1:
		return refuse.Setting("max-assets", "is %d: give 1 or more", slices.Min(s.MaxAssets))
	case len(s.MaxTrades) > 0 && slices.Min(s.MaxTrades) < 0:
		return refuse.Setting("max-trades", "is %d: give 0 or more", slices.Min(s.MaxTrades))
	case !s.overLimits() && market.mean == nil:
		return errors.New("a frontier over returns needs expected returns: give means beside the covariance, or vary the number of holdings")
	case !s.overLimits() && mandate.MaxReturn:
		return refuse.Setting("max-return", "is only the last point of a frontier over returns: leave it out, or vary the holdings, the trades or the turnover")
	}
	for _, most := range s.MaxTurnover {
		if err := refuse.Negative("max-turnover", most); err != nil {
			return err
		}
	}
	return check.Finite("Returns", s.Returns, len(s.Returns))
}

// planReturns plans a point for each of the rising returns.
func (w *sweeper) planReturns(returns []float64) {
	for _, r := range slices.Backward(returns) {
		w.plan().MinReturn = r
	}
}

// planSpan finds both ends of the frontier and plans n points from one to the
// other. Without a range of returns, the mandate's own portfolio is the only point.
func (w *sweeper) planSpan(ctx context.Context, n int) error {
	// Nothing can be planned without this portfolio, so its share grows until it is found.
	var own *Result
	for turns := n; own == nil || own.X == nil && own.Stop == ellzero.StopTimeLimit && w.pace.Stop(ctx) == ""; turns /= 4 {
		if _, err := w.pace.Take(ctx, turns, func(o ellzero.Options) (_ *ellzero.Result, err error) {
			if own, err = optimize(ctx, w.market, w.mandate, o, nil, false); err != nil {
				return nil, err
			}
			return &own.Result, nil
		}); err != nil {
			return err
		}
	}
	w.explain(ctx, w.mandate, own)
	ctx, cancel := w.pace.Within(ctx)
	defer cancel()
	highest := own.Return
	if own.X != nil {
		t, _ := newTerms(w.market, w.mandate) // it has just been solved
		o := w.pace.Options()
		o.Effort /= subsolveEffort // as much as any point
		top := t.subsolver(ctx, t.constraints(), o)(func(p *model.Problem) {
			p.Objective, p.Start = &model.Quadratic{Linear: t.scaledMean(-1)}, own.X
		})
		if top.X != nil {
			w.start, highest = top.X, floats.Dot(t.mean, top.X)
		}
	}
	if highest > own.Return && !same(highest, own.Return) {
		returns := floats.Span(make([]float64, n), own.Return, highest)
		returns[n-1] = highest // exactly, so that w.start attains it
		w.planReturns(returns)
	} else {
		w.plan()
		w.unspanned = own.Status != ellzero.Infeasible && ctx.Err() != nil
	}
	w.record(&w.points[len(w.points)-1], own)
	return nil
}

func same(a, b float64) bool { return math.Abs(a-b) <= figureRoundOff*max(math.Abs(a), math.Abs(b)) }

func atMost(a, b float64) bool { return a <= b || same(a, b) }

func markDominated(points []Point) {
	covers := func(a, b *Point) bool { return atMost(b.Return, a.Return) && atMost(a.Risk, b.Risk) } // false for NaN
	for i := range points {
		for j := range points {
			if p, other := &points[i], &points[j]; covers(other, p) && (j > i || !covers(p, other)) {
				p.Dominated = true
			}
		}
	}
}

// markIdleLimits marks the limits that gain nothing over a tighter one.
func markIdleLimits(points []Point) {
	for i := range points {
		points[i].Dominated = points[i].X != nil && slices.ContainsFunc(points[:i], func(tighter Point) bool {
			return tighter.X != nil && atMost(tighter.Objective, points[i].Objective)
		})
	}
}
