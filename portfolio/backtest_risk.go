package portfolio

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/model"
)

// A Measure is the figure of risk by which a backtest or a holdout holds a mandate to its promise.
type Measure string

// The measures. A CVaR is per period and, with Mandate.Track, of the difference from the index.
const (
	MeasureVolatility    Measure = "volatility"
	MeasureTrackingError Measure = "tracking error"
	MeasureCVaR          Measure = "CVaR"
)

// measure is the risk that the mandate minimises or, if it maximises return, one that it caps.
func (m *Mandate) measure() Measure {
	switch {
	case m.MaxReturn && m.MaxTrackingError != nil:
		return MeasureTrackingError
	case m.MaxReturn && m.MaxVolatility != nil:
		return MeasureVolatility
	case m.MaxReturn && m.MaxCVaR != nil, m.Risk == RiskCVaR:
		return MeasureCVaR
	case m.minimisesTracking():
		return MeasureTrackingError
	}
	return MeasureVolatility
}

func (m Measure) of(r *Result) float64 {
	switch {
	case r.X == nil:
		return math.NaN()
	case m == MeasureCVaR:
		return r.CVaR
	case m == MeasureTrackingError:
		return r.TrackingError
	}
	return r.Volatility
}

// compareRisks sets what each holding period realised, and both figures over all
// the periods that had a promise. Variances add over time, so their promises are
// averaged as squares.
func (w *walk) compareRisks() {
	first := w.schedule.Window
	outcomes := w.outcomes(w.own, w.Measure == MeasureTrackingError || w.Measure == MeasureCVaR && w.mandate.Track)
	power := 2.0
	if w.Measure == MeasureCVaR {
		power = 1
	}
	var pooled []float64
	var promises float64
	for i := range w.Rebalancings {
		r, end := &w.Rebalancings[i], len(outcomes)
		if i+1 < len(w.Rebalancings) {
			end = w.Rebalancings[i+1].Period - first
		}
		held := outcomes[r.Period-first : end]
		r.Held, r.Realised = len(held), w.realised(held)
		if !r.Kept {
			pooled = append(pooled, held...)
			promises += float64(len(held)) * math.Pow(r.Promised, power)
		}
	}
	w.Promised, w.Realised = math.Pow(promises/float64(len(pooled)), 1/power), w.realised(pooled)
}

// realised is the Measure of some returns, or NaN if they are too few.
func (w *walk) realised(outcomes []float64) float64 {
	n, perYear := float64(len(outcomes)), cmp.Or(w.history.PeriodsPerYear, 1)
	switch {
	case w.Measure == MeasureVolatility && n > 1:
		return stat.StdDev(outcomes, nil) * math.Sqrt(perYear)
	case w.Measure == MeasureTrackingError && n > 0:
		return floats.Norm(outcomes, 2) * math.Sqrt(perYear/n)
	case w.Measure == MeasureCVaR:
		return w.mandate.realisedCVaR(outcomes)
	}
	return math.NaN()
}

// fillsTail reports whether a whole one of so many periods lies in the tail of the
// CVaR. If not, their CVaR is merely their worst loss, which understates it.
func (m *Mandate) fillsTail(periods int) bool {
	return atMost(1, (1-m.confidence())*float64(periods))
}

// realisedCVaR is that of some returns, or NaN if the mandate has none or they are too few.
func (m *Mandate) realisedCVaR(outcomes []float64) float64 {
	if !m.usesCVaR() || !m.fillsTail(len(outcomes)) {
		return math.NaN()
	}
	tail := model.CVaR{Loss: mat.NewDense(len(outcomes), 1, outcomes), Confidence: m.confidence()}
	cvar, _ := tail.Eval([]float64{-1}, nil) // a CVaR cannot fail
	return cvar
}

// outcomes returns an account's return in each period so far, less the index's if relative.
func (w *walk) outcomes(a *account, relative bool) []float64 {
	outcomes := a.returns()
	if relative {
		floats.Sub(outcomes, w.history.Index[w.schedule.Window:][:len(outcomes)])
	}
	return outcomes
}

// performance sums up an account. index is as for [account.performance].
func (w *walk) performance(a *account, index []float64) Performance {
	p := a.performance(index, w.history.PeriodsPerYear, w.mandate.RiskFree)
	if index != nil || !w.mandate.Track { // the index does not differ from itself
		p.CVaR = w.mandate.realisedCVaR(w.outcomes(a, w.mandate.Track))
	}
	return p
}
