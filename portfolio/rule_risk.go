package portfolio

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// varianceCapRule owns MaxVolatility and MaxTrackingError.
type varianceCapRule struct{}

func (varianceCapRule) check(t *terms) error {
	if t.MaxTrackingError != nil && !t.relative() {
		return refuse.Setting("max-tracking-error", "needs something to follow: add benchmark, or add track")
	}
	return check.First(refuse.Negative("max-volatility", valueOr(t.MaxVolatility, 0)), refuse.Negative("max-tracking-error", valueOr(t.MaxTrackingError, 0)))
}

func (varianceCapRule) constraints(t *terms) (made []*constraint) {
	if t.MaxVolatility != nil {
		made = append(made, deviationCap("max-volatility", "volatility", &t.risk, *t.MaxVolatility))
	}
	if t.MaxTrackingError != nil {
		made = append(made, deviationCap("max-tracking-error", "tracking error", t.trackingRisk(), *t.MaxTrackingError))
	}
	return made
}

func (varianceCapRule) describe(m Mandate, s *summary) {
	if m.MaxVolatility != nil {
		s.add(onRisk, "Volatility", "at most %s %s", s.Percent(*m.MaxVolatility), s.Units)
	}
	if m.MaxTrackingError != nil {
		s.add(onRisk, "Tracking error", "at most %s %s", s.Percent(*m.MaxTrackingError), s.Units)
	}
}

func (varianceCapRule) restate(*Mandate, *date) {}

// deviationCap caps the figure of which risk is half the square.
func deviationCap(setting, what string, risk *model.Quadratic, most float64) *constraint {
	root := func(half float64) float64 { return math.Sqrt(max(2*half, 0)) }
	return riskCap(model.Cap{Name: setting, Of: risk, Max: most * most / 2}, what, root, func(p *model.Problem) { p.Objective = risk })
}

// riskCap returns the constraint of a cap. quoted turns a value of its function
// into the figure that what names, and minimise makes that function the objective.
func riskCap(c model.Cap, what string, quoted func(float64) float64, minimise func(*model.Problem)) *constraint {
	advice := func(others subsolver) string {
		return advise(others(minimise), "The least "+what+" under the other rules is %s.", "The other rules can be met with a "+what+" of %s.",
			func(least float64) string { return percentUp(quoted(least)) })
	}
	binds := func(x []float64) bool {
		value, _ := c.Of.Eval(x, nil) // neither kind of cap can fail
		return value >= c.Max-capReached*math.Abs(c.Max)
	}
	demand := "have a " + what + " of at most " + wording.Percent(quoted(c.Max))
	return newConstraint(c.Name, demand, func(d *draft) { d.Caps = append(d.Caps, c) }).withAdvice(advice).bindingIf(binds)
}

// tailRule owns Confidence and MaxCVaR.
type tailRule struct{}

func (tailRule) check(t *terms) error {
	switch {
	case !(t.Confidence >= 0 && t.Confidence < 1):
		return refuse.Setting("confidence", "is %s: give a share between 0 and 1, such as 0.95", wording.Percent(t.Confidence))
	case t.MaxCVaR == nil:
		return nil
	case t.losses == nil:
		return needsHistory("max-cvar")
	}
	return refuse.NonFinite("max-cvar", *t.MaxCVaR)
}

func (tailRule) constraints(t *terms) []*constraint {
	if t.MaxCVaR == nil {
		return nil
	}
	tail, itself := t.tail(1), func(v float64) float64 { return v }
	return []*constraint{riskCap(model.Cap{Name: "max-cvar", Of: tail, Max: *t.MaxCVaR}, "CVaR", itself, func(p *model.Problem) { p.CVaR = tail })}
}

func (tailRule) describe(m Mandate, s *summary) {
	if m.MaxCVaR != nil {
		s.add(onRisk, "CVaR", "at most %s per period", s.Percent(*m.MaxCVaR))
	}
	if m.usesCVaR() || m.Confidence != 0 {
		s.add(onRisk, "CVaR confidence", "%s", s.Percent(m.confidence()))
	}
}

func (tailRule) restate(*Mandate, *date) {}

func (m *Mandate) usesCVaR() bool { return m.Risk == RiskCVaR || m.MaxCVaR != nil }

func (m *Mandate) confidence() float64 { return cmp.Or(m.Confidence, defaults.Confidence) }

func needsHistory(setting string) error {
	return refuse.Setting(setting, "needs the returns of single periods for a CVaR: give a history in place of a model of risk")
}
