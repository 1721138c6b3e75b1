package portfolio

import (
	"cmp"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// objectiveRule owns the fields that say what is minimised. They constrain
// nothing; setObjective turns them into a problem's objective.
type objectiveRule struct{}

func (objectiveRule) check(t *terms) error {
	switch {
	case t.Risk != "" && t.Risk != RiskVariance && t.Risk != RiskCVaR:
		return refuse.Setting("risk", "is %q: give %s or %s", t.Risk, RiskVariance, RiskCVaR)
	case t.Risk == RiskCVaR && t.losses == nil:
		return needsHistory("risk")
	case t.MaxReturn && t.MaxSharpe:
		return refuse.Setting("max-return", "and max-sharpe are different aims: choose one")
	case t.MaxReturn && t.RiskTolerance != 0:
		return refuse.Setting("max-return", "does not weigh return against risk: leave out risk-tolerance")
	case t.MaxReturn && t.RiskAversion != 0:
		return refuse.Setting("max-return", "does not weigh return against risk: leave out risk-aversion")
	case t.MaxReturn && t.mean == nil:
		return needsMeans("max-return")
	case t.MaxSharpe && t.Track && t.MaxTrackingError == nil && t.MaxCVaR == nil:
		return refuse.Setting("max-sharpe", "and track are different aims: choose one")
	case t.MaxSharpe && t.Risk == RiskCVaR:
		return refuse.Setting("max-sharpe", "is a ratio to volatility, not to CVaR: leave out risk, and to limit the CVaR add max-cvar")
	case t.MaxSharpe && t.RiskAversion != 0:
		return refuse.Setting("max-sharpe", "sets the reward for risk itself: leave out risk-aversion")
	case t.MaxSharpe && t.RiskTolerance != 0:
		return refuse.Setting("max-sharpe", "sets the reward for risk itself: leave out risk-tolerance")
	case t.MaxSharpe && t.mean == nil:
		return needsMeans("max-sharpe")
	case t.RiskTolerance != 0 && t.mean == nil:
		return needsMeans("risk-tolerance")
	case t.Track && t.tracking == nil:
		return needsIndex("track")
	}
	return check.First(
		refuse.Negative("risk-aversion", t.RiskAversion), refuse.Negative("risk-tolerance", t.RiskTolerance), refuse.Negative("holding-cost", t.HoldingCost),
		refuse.NonFinite("risk-free", t.RiskFree), t.checkTrading("trade-cost", t.TradeCost, t.TradeCost != 0))
}

func (objectiveRule) constraints(*terms) []*constraint { return nil }

func (objectiveRule) describe(m Mandate, s *summary) {
	s.add(onAim, "Aim", "%s", aim(m, s.Style))
	if m.MaxSharpe || m.RiskFree != 0 {
		s.add(onReturns, "Risk-free rate", "%s %s", s.Percent(m.RiskFree), s.Units)
	}
	if m.TradeCost > 0 {
		s.add(onTrades, "Trading cost", "%s of what is bought or sold", s.Percent(m.TradeCost))
	}
}

// The first purchase is paid for, but its cost does not sway the choice.
func (objectiveRule) restate(m *Mandate, on *date) {
	if on.firstPurchase {
		m.TradeCost = 0
	}
}

func aim(m Mandate, s wording.Style) string {
	if m.MaxSharpe {
		return "the highest Sharpe ratio, after any costs (the objective is its negative)"
	}
	goal, first := "the least volatility", "½ variance"
	switch {
	case m.MaxReturn:
		goal, first = "the highest return", "− return"
	case m.Risk == RiskCVaR && m.relative():
		goal, first = "the least CVaR against the "+m.followed(), "CVaR"
	case m.Risk == RiskCVaR:
		goal, first = "the least CVaR", "CVaR"
	case m.relative():
		goal, first = "the least tracking error", "½ squared tracking error"
	}
	if m.RiskAversion != 0 && m.RiskAversion != 1 {
		first = s.Number(m.RiskAversion) + " × " + first
	}
	sum := []string{first}
	if m.RiskTolerance > 0 {
		sum = append(sum, "− "+s.Number(m.RiskTolerance)+" × return")
	}
	if m.HoldingCost > 0 {
		sum = append(sum, "+ "+s.Number(m.HoldingCost)+" × holdings")
	}
	if m.TradeCost > 0 {
		sum = append(sum, "+ trading cost")
	}
	if len(sum) == 1 {
		return goal + " (the objective is " + first + ")"
	}
	return "the least value of " + strings.Join(sum, " ")
}

// setAim gives p the mandate's objective, unless that is the Sharpe ratio.
func (t *terms) setAim(p *model.Problem) {
	switch aversion := cmp.Or(t.RiskAversion, 1); {
	case t.MaxReturn:
		t.setObjective(p, model.Quadratic{}, 1, 1)
	case t.Risk == RiskCVaR:
		t.setObjective(p, model.Quadratic{}, t.RiskTolerance, 1)
		p.CVaR = t.tail(aversion)
	default:
		t.setObjective(p, times(aversion, *t.varianceRisk()), t.RiskTolerance, 1)
	}
}

// setObjective makes p minimise risk − reward·return + charge·(the costs of holding and trading).
func (t *terms) setObjective(p *model.Problem, risk model.Quadratic, reward, charge float64) {
	if reward > 0 {
		linear := t.scaledMean(-reward)
		if risk.Linear != nil {
			floats.Add(linear, risk.Linear)
		}
		risk.Linear = linear
	}
	if t.HoldingCost > 0 {
		p.Costs = t.forEach(charge * t.HoldingCost)
	}
	if t.TradeCost > 0 {
		p.Penalty = t.traded(charge * t.TradeCost)
	}
	p.Objective = &risk
}

// excess returns the numerator of the Sharpe ratio. Cash earns nothing, so the
// risk-free rate is on all wealth, whatever the net.
func (t *terms) excess(x []float64) float64 {
	net := floats.Dot(t.mean, x) - t.RiskFree - 2*t.TradeCost*t.turnover(x)
	if t.MaxSharpe {
		net -= t.HoldingCost * float64(countHeld(x))
	}
	return net
}

func (m *Market) scaledMean(c float64) []float64 { return scaled(c, m.mean) }
