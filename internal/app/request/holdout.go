package request

import (
	"context"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/solve/pace"
	"github.com/ellzero/ellzero/portfolio"
)

const (
	// holdoutEffort is the share of the effort or the time that a holdout gets.
	holdoutEffort = 0.1
	// Unasked, usualHoldout of the periods are held out if they are at least
	// leastUnasked, and the history has under fewPeriods for each asset.
	usualHoldout = 0.25
	leastUnasked = 10
	fewPeriods   = 2
)

// holdoutSettings say how much of a history is kept back to test on.
type holdoutSettings struct {
	offered bool     // by the command
	share   *float64 // nil unless given
}

func (h *holdoutSettings) setting() Setting {
	share := func(dst *float64) Value {
		return number(dst, func(v float64) bool { return v >= 0 && v < 1 }, "a share of the history below 100%, such as 25%, or 0 for none")
	}
	return Setting{Name: "holdout", Value: optional(&h.share, share), Default: "25% of a short history",
		Help: "also solve without the last `SHARE` of the history, and report the risk realised in it; 0 for none"}
}

// periods returns how many to hold out, or 0.
func (h *holdoutSettings) periods(about report.Data) (int, error) {
	part := func(share float64) int { return int(tidy(share * float64(about.Periods))) }
	if h.share == nil {
		plain := about.Covariance == portfolio.Sample || about.Covariance == portfolio.MLE
		if h.offered && plain && about.Periods < fewPeriods*about.Assets && part(usualHoldout) >= leastUnasked {
			return part(usualHoldout), nil
		}
		return 0, nil
	}
	switch held := part(*h.share); {
	case *h.share == 0:
		return 0, nil
	case about.Periods == 0:
		return 0, errorf("{holdout} needs a history, and %s has none: leave it out, or give prices or returns", about.Source)
	case held < 2 || about.Periods-held < 2:
		return 0, errorf("{holdout} takes %d of the %d periods, and each part needs at least 2: give another share, or a longer history", held, about.Periods)
	default:
		return held, nil
	}
}

// A solveFunc solves a command's problem in a market.
type solveFunc func(context.Context, *portfolio.Market, portfolio.Mandate, ellzero.Options) (*portfolio.Result, error)

// solveAndHoldOut solves in the whole market, and then, if there is a portfolio and
// a holdout is due, in the shorter one. Whatever befalls the holdout is only reported.
func (c *mandateCommand) solveAndHoldOut(ctx context.Context, data *marketData, mandate portfolio.Mandate, solve solveFunc) (*portfolio.Result, *report.Holdout, error) {
	options, stop := c.watch()
	whole, began := options, time.Now()
	if data.heldOut > 0 && options.TimeLimit > 0 {
		options = pace.Share(options, 1-holdoutEffort)
	}
	result, err := solve(ctx, data.market, mandate, options)
	stop()
	if err != nil {
		return nil, nil, asSettingError(err)
	}
	if data.heldOut == 0 || result.X == nil {
		return result, nil, nil
	}
	whole.Progress = nil
	ctx, cancel := pace.New(whole, began).Within(ctx)
	defer cancel()
	attempts := []ellzero.Options{pace.Share(whole, holdoutEffort)}
	if frugal := pace.ShareOfSpent(whole, holdoutEffort, &result.Result); c.data.holdout.share == nil &&
		(frugal.Effort < attempts[0].Effort || frugal.TimeLimit < attempts[0].TimeLimit) {
		attempts = []ellzero.Options{frugal, attempts[0]}
	}
	tested, err := portfolio.HoldOut(ctx, data.history, mandate, data.heldOut, func(market *portfolio.Market) (r *portfolio.Result, err error) {
		for _, o := range attempts {
			if r, err = solve(ctx, market, c.mandate.restated(mandate, market), o); err != nil || r.Status != ellzero.Unknown || ctx.Err() != nil {
				break
			}
		}
		return r, err
	})
	holdout := report.NewHoldout(data.heldOut, tested, asSettingError(err), data.about)
	result.Warnings = append(result.Warnings, holdout.Warnings()...)
	return result, holdout, nil
}
