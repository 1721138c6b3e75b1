package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// A Holdout tests a way of choosing a portfolio on periods that it has not seen.
type Holdout struct {
	// Result is the solve on the history without its last Periods.
	Result  *Result
	Periods int
	// Measure is the tracking error or the volatility, never the CVaR.
	Measure Measure
	// Promised is that risk as Result has it, and Realised what the same weights
	// had in the last Periods. Both are NaN if Result has no portfolio.
	Promised, Realised float64
	// RealisedCVaR is to be compared with Result.CVaR, and is NaN where that is,
	// or if less than one of the Periods lies in the tail.
	RealisedCVaR float64
}

// HoldOut estimates a market from h without its last periods, has solve choose a
// portfolio in it under the mandate, and measures that portfolio's risk in those
// periods. solve usually calls [Optimize]. The weights are kept fixed, as they are
// for the risk that was promised. If ctx ends during the estimate, its error is returned.
func HoldOut(ctx context.Context, h History, mandate Mandate, periods int, solve func(*Market) (*Result, error)) (_ *Holdout, err error) {
	defer memory.Recover(&err)
	if check.IsNil(h.Returns) {
		return nil, errors.New("the history has no Returns: give a row per period and a column per asset")
	}
	all, _ := h.Returns.Dims()
	if periods < 2 || periods > all-2 {
		return nil, fmt.Errorf("%d of %d periods cannot be held out: leave at least 2 on each side", periods, all)
	}
	if err := check.Finite("Index", h.Index, all); err != nil {
		return nil, err
	}
	early, late := h.part(0, all-periods), h.part(all-periods, all)
	late.Covariance = Sample
	var market *Market
	team := kernel.Team{Threads: 1, Stop: func() bool { return ctx.Err() != nil }}
	if !kernel.Finishes(func() { market, err = fromHistory(early, team) }) {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	r, err := solve(market)
	if err != nil {
		return nil, err
	}
	out := &Holdout{Result: r, Periods: periods, Measure: MeasureVolatility, Promised: math.NaN(), Realised: math.NaN(), RealisedCVaR: math.NaN()}
	if m := mandate.measure(); m == MeasureTrackingError || m == MeasureCVaR && mandate.relative() {
		out.Measure = MeasureTrackingError
	}
	if r.X == nil {
		return out, nil
	}
	if market, err = FromHistory(late); err != nil {
		return nil, err
	}
	return out, out.measure(&terms{Mandate: mandate, Market: market})
}

// measure fills in the risks. The terms are on the periods that were held out.
func (h *Holdout) measure(t *terms) error {
	switch {
	case len(h.Result.X) < len(t.names):
		return fmt.Errorf("the result has %d weights for %d assets: solve in the market that is given", len(h.Result.X), len(t.names))
	case t.Track && t.tracking == nil:
		return needsIndex("track")
	}
	x := h.Result.X[:len(t.names)] // a holding that the history lacks counts as cash
	h.Promised, h.Realised = h.Result.Volatility, math.Sqrt(meanSquare(&t.risk, x, nil))
	if h.Measure == MeasureTrackingError {
		h.Promised, h.Realised = h.Result.TrackingError, math.Sqrt(t.squaredTracking(x, nil))
	}
	if t.usesCVaR() && t.fillsTail(h.Periods) {
		h.RealisedCVaR, _ = t.tail(1).Eval(x, nil) // a CVaR cannot fail
	}
	return nil
}

// part returns the periods from one up to another.
func (h History) part(from, to int) History {
	dense, ok := h.Returns.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(h.Returns)
	}
	h.Returns = dense.Slice(from, to, 0, dense.RawMatrix().Cols)
	if h.Index != nil {
		h.Index = h.Index[from:to]
	}
	return h
}
