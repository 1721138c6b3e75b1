package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

const (
	// A round of the search shares the caller's effort among sharpeTurns solves
	// that run out of it. One that finishes early counts by its work, and as at least settledTurn.
	// Under a time limit, each round has four times the effort of the last.
	sharpeTurns     = 6
	settledTurn     = 0.125
	maxSharpeSolves = 200
	// No solve starts once a round has spent roundBudgets times the work of its effort:
	// one each for the highest excess, the turns and the polishing.
	roundBudgets = 3
)

// A sharpeSearch maximises e/s, excess return over volatility, by a sequence of
// ordinary solves. For any reward r > 0 and target ratio S,
//
//	½s² − r·e + ½(rS)²  =  ½(s − rS)² + r·(S·s − e).
//
// So minimising the left side either finds a portfolio that beats S, or has a
// bound which shows that none with a volatility near rS does. The search aims
// at the volatility of its best portfolio for as long as that improves it, and
// then at the ranges still open. When none is left, the ratio is proved.
//
// It is a parametric method, in the manner of Dinkelbach, "On nonlinear
// fractional programming", with an outer approximation for the bound. It serves
// where the usual change of variables to one QP does not, since that would
// scale the thresholds and fixed costs. A round costs about the effort of one
// ordinary solve, beside one with a linear objective at the start.
type sharpeSearch struct {
	*terms
	feasible *model.Problem // the constraints, without an objective
	options  ellzero.Options
	began    time.Time
	roundOff roundOff

	best      candidate
	proved    outerApproximation
	tried     []float64 // volatilities aimed at with the present effort
	improved  bool      // since the best portfolio's volatility was last aimed at
	solves    int
	workLimit float64 // the count of work at which the round ends
	result    ellzero.Result
}

func (t *terms) maximiseSharpe(ctx context.Context, o ellzero.Options, start []float64) (*ellzero.Result, error) {
	// The solves get criteria of their own, so none of them would refuse the caller's.
	if err := method.CheckTermination(o.TimeLimit, o.Effort, o.Gap); err != nil {
		return nil, err
	}
	s := &sharpeSearch{
		terms: t, feasible: t.problem(t.constraints()), options: o, began: time.Now(), roundOff: t.roundOffLevels(),
		best: candidate{ratio: math.Inf(-1)}, proved: outerApproximation{mostExcess: math.Inf(1)},
		result: ellzero.Result{Status: ellzero.Unknown, Objective: math.Inf(1), Bound: math.Inf(-1), Gap: math.Inf(1)},
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
		s.options.Effort = 1
	}
	if _, err := s.feasible.Verify(start); err == nil {
		s.offer(start, 0)
	}
	for {
		if err := s.round(ctx, start); err != nil {
			return nil, err
		}
		if o.TimeLimit == 0 || s.result.Stop != ellzero.StopBudget || ctx.Err() != nil || s.solves >= maxSharpeSolves {
			return s.finish(ctx), nil
		}
		s.options.Effort *= 4
	}
}

// round spends the present effort, and sets the reason why it ended.
func (s *sharpeSearch) round(ctx context.Context, start []float64) error {
	s.workLimit = float64(s.result.Counts.Work) + roundBudgets*method.WorkBudget*cmp.Or(s.options.Effort, 1)
	if s.best.ratio <= 0 || math.IsInf(s.proved.mostExcess, 1) {
		if err := s.seekExcess(ctx, start); err != nil || s.best.ratio <= 0 {
			return err
		}
	}
	s.tried, s.improved, s.result.Stop = nil, true, ellzero.StopConverged
	for turns := float64(sharpeTurns); ctx.Err() == nil && s.result.Status != ellzero.Unbounded; {
		volatility, ok := s.nextVolatility()
		switch {
		case !ok:
			return nil
		case turns <= 0 || s.spent():
			s.result.Stop = ellzero.StopBudget
			return nil
		}
		r, err := s.try(ctx, volatility)
		if err != nil {
			return err
		}
		if r.Status == ellzero.Optimal {
			turns -= max(settledTurn, sharpeTurns*float64(r.Counts.Work)/(method.WorkBudget*cmp.Or(s.options.Effort, 1)))
		} else {
			turns--
			s.noteStop(r)
		}
	}
	return nil
}

func (s *sharpeSearch) spent() bool { return float64(s.result.Counts.Work) >= s.workLimit }

// noteStop records why a solve was left unsettled. More effort helps only a
// method that bounds.
func (s *sharpeSearch) noteStop(r *ellzero.Result) {
	s.result.Stop = r.Stop
	if r.Stop == ellzero.StopConverged && !math.IsInf(r.Bound, -1) {
		s.result.Stop = ellzero.StopBudget
	}
}

// errNoExcess may hold of one solve in a series and not of the others.
var errNoExcess = errors.New("no portfolio under the rules earns more")

// seekExcess looks for the highest excess return. That decides whether there is
// any portfolio with a positive ratio, and limits how volatile the best can be.
func (s *sharpeSearch) seekExcess(ctx context.Context, start []float64) error {
	p := *s.feasible
	s.setObjective(&p, model.Quadratic{Constant: s.RiskFree}, 1, 1)
	p.Start = start
	r, err := s.run(ctx, &p, 1)
	if err != nil {
		return err
	}
	s.noteStop(r)
	if r.Status == ellzero.Infeasible {
		s.result.Status = r.Status
		return nil
	}
	s.proved.mostExcess = -r.Bound
	if s.proved.mostExcess <= s.roundOff.excess || r.Status == ellzero.Optimal && -r.Objective <= s.roundOff.excess {
		return refuse.Setting("risk-free", "is %s, and %w%s: lower it, or leave out max-sharpe", wording.Percent(s.RiskFree), errNoExcess, s.afterCosts())
	}
	s.consider(ctx, r.X)
	return nil
}

func (t *terms) afterCosts() string {
	if t.TradeCost > 0 || t.HoldingCost > 0 {
		return " after costs"
	}
	return ""
}

// target returns the ratio that no portfolio may exceed for the best to be optimal.
func (s *sharpeSearch) target() float64 { return s.best.ratio * (1 + targetShare*s.gap()) }

func (s *sharpeSearch) gap() float64 { return cmp.Or(s.options.Gap, method.DefaultGap) }

// nextVolatility returns the volatility to try next, if any is worth it.
func (s *sharpeSearch) nextVolatility() (volatility float64, ok bool) {
	if len(s.proved.open(s.target(), nil)) == 0 {
		return 0, false
	}
	if s.improved {
		s.improved = false
		return math.Sqrt(s.best.variance), true
	}
	// Ranges are compared by the ratio of their ends, which is what loosens the
	// bound. The one from zero leaves no bound at all, so it is first, unless
	// there are portfolios almost without risk and it will not close.
	widest := 1.0
	for _, in := range s.proved.open(s.target(), s.tried) {
		switch {
		case in.Lo == 0 && in.Hi*in.Hi > nearlyRiskless*s.best.variance:
			return in.Hi / 4, true
		case in.Lo > 0 && in.Hi/in.Lo > widest && !math.IsInf(in.Hi, 1):
			widest, volatility, ok = in.Hi/in.Lo, math.Sqrt(in.Lo*in.Hi), true
		}
	}
	return volatility, ok
}

// try solves for a better portfolio near the given volatility, or a cut.
func (s *sharpeSearch) try(ctx context.Context, volatility float64) (*ellzero.Result, error) {
	reward, shift := volatility/s.target(), volatility*volatility/2
	p := s.tradeOff(s.feasible, reward, shift)
	p.Start = s.best.x
	r, err := s.run(ctx, p, 1.0/sharpeTurns)
	if err != nil {
		return nil, err
	}
	if !math.IsInf(r.Bound, -1) {
		s.proved.cuts = append(s.proved.cuts, s.newCut(reward, shift, r.Bound))
	}
	s.tried = append(s.tried, volatility)
	s.consider(ctx, r.X)
	return r, nil
}

// tradeOff returns the problem of minimising ½·variance − reward·excess + shift over a feasible set.
func (t *terms) tradeOff(feasible *model.Problem, reward, shift float64) *model.Problem {
	p, risk := *feasible, t.risk
	risk.Constant += reward*t.RiskFree + shift
	t.setObjective(&p, risk, reward, reward)
	return &p
}

// run makes one of the solves, with a share of the present effort.
func (s *sharpeSearch) run(ctx context.Context, p *model.Problem, share float64) (*ellzero.Result, error) {
	o := s.options
	o.TimeLimit, o.Effort, o.Gap, o.Progress = 0, share*cmp.Or(o.Effort, 1), cutGap, nil
	r, err := s.solve(ctx, p, o)
	if err != nil {
		return nil, err
	}
	s.solves++
	s.result.Method = r.Method
	s.count(r.Counts)
	for _, warning := range r.Warnings {
		if !slices.Contains(s.result.Warnings, warning) {
			s.result.Warnings = append(s.result.Warnings, warning)
		}
	}
	return r, nil
}

// consider takes in the outcome of a solve. x may be nil.
func (s *sharpeSearch) consider(ctx context.Context, x []float64) {
	before := s.best.ratio
	if x != nil {
		s.offer(x, figureRoundOff) // a tie, such as the best portfolio mixed with cash, is no gain
	}
	if s.best.ratio > 0 && (s.best.ratio > before || s.solves == 1) {
		s.polish(ctx)
		s.improved = s.best.ratio > before*(1+s.gap()/4)
	}
	s.trace()
}
