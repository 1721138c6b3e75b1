package report

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
)

// A Holdout is the test of a mandate on the last periods of its history. A nil one reports nothing.
type Holdout struct {
	portfolio.Holdout
	failure string // why there are no figures; "" if there are
	data    Data
}

// NewHoldout takes what [portfolio.HoldOut] returned for so many periods of the data.
func NewHoldout(periods int, tested *portfolio.Holdout, err error, data Data) *Holdout {
	h := &Holdout{Holdout: portfolio.Holdout{Periods: periods, Promised: nan, Realised: nan, RealisedCVaR: nan}, data: data}
	var stop ellzero.Stop
	if err == nil {
		h.Holdout, stop = *tested, tested.Result.Stop
	}
	switch {
	case err == nil && h.Result.X != nil:
	case errors.Is(err, context.Canceled) || stop == ellzero.StopInterrupted:
		h.failure = "the solve was interrupted"
	case errors.Is(err, context.DeadlineExceeded) || stop == ellzero.StopTimeLimit:
		h.failure = "no solution was found in a tenth of the time"
	case err != nil:
		h.failure = "the problem cannot be solved: " + err.Error()
	case h.Result.Status == ellzero.Infeasible:
		h.failure = "the problem has no solution" + onlyIf(len(h.Result.Conflict) > 0, " ("+strings.Join(h.Result.Conflict, ", ")+")")
	case h.Result.Status == ellzero.Unbounded:
		h.failure = "the objective improves without limit"
	default:
		h.failure = "no solution was found with a tenth of the effort"
	}
	return h
}

func (h *Holdout) risk() string { return string(h.Measure) }

// muchWorse reports whether a risk was realised that is far above its promise.
func muchWorse(promised, realised float64) bool {
	return realised > brokenPromise*promised+leastRisk
}

// remedy says what may help, or else what may be the cause.
func (h *Holdout) remedy() string {
	if h.data.Auto || h.data.Covariance == portfolio.CrossValidated {
		return "risk may have changed over the history"
	}
	return setting.To("covariance", "auto") + " usually understates it less"
}

// Warnings says so if the promise was broken.
func (h *Holdout) Warnings() []string {
	if !muchWorse(h.Promised, h.Realised) {
		return nil
	}
	return []string{fmt.Sprintf("the in-sample %s is likely too low: solved without the last %d periods, the rules promised %s and then realised %s; %s",
		h.risk(), h.Periods, percent(h.Promised), percent(h.Realised), h.remedy())}
}

func (h *Holdout) whyNone() string {
	return fmt.Sprintf("without the last %d periods %s", h.Periods, h.failure)
}

func (h *Holdout) text(p *page) {
	switch {
	case h == nil:
		return
	case h.failure != "":
		p.fact("Holdout", "no figure: %s", h.whyNone())
		return
	}
	p.fact("Holdout", "%s of %s %s realised in the last %d periods,", h.risk(), percent(h.Realised), h.data.units(), h.Periods)
	p.fact("", "where a solve without them promised %s", percent(h.Promised))
	if finite(h.RealisedCVaR) != nil {
		p.fact("", "CVaR of %s per period realised, and %s promised", percent(h.RealisedCVaR), percent(h.Result.CVaR))
	}
}

// headline stands after that of the risk which it tests.
func (h *Holdout) headline(d *document) {
	if h != nil && h.failure == "" {
		d.headline("Holdout", h.data.rate(h.Realised), h.risk()+" realised; "+h.data.rate(h.Promised)+" promised")
	}
}

func (h *Holdout) section(d *document) {
	if h == nil {
		return
	}
	text := "There is no test out of sample: " + h.whyNone() + "."
	if h.failure == "" {
		text = fmt.Sprintf("In-sample figures come from the periods to which the weights were fitted, and so tend to flatter. As a test, the same rules "+
			"were solved without the last %d periods. That portfolio promised a %s of %s %s, and in those periods it realised %s.",
			h.Periods, h.risk(), h.data.rate(h.Promised), h.data.units(), h.data.rate(h.Realised))
	}
	if finite(h.RealisedCVaR) != nil {
		text += " It promised a CVaR of " + share(h.Result.CVaR) + " per period, and realised " + share(h.RealisedCVaR) + "."
	}
	d.add("Holdout", block{Text: text})
}

// holdoutFigures are in a job's result and in the summary of a batch. They are null if the shorter problem was not solved.
type holdoutFigures struct {
	Promised *float64 `json:"promised"`
	Realised *float64 `json:"realised"`
}

type holdoutObject struct {
	holdoutFigures
	Periods      int            `json:"periods"`
	Measure      string         `json:"measure,omitempty"`
	PromisedCVaR *float64       `json:"promised_cvar,omitempty"`
	RealisedCVaR *float64       `json:"realised_cvar,omitempty"`
	Status       ellzero.Status `json:"status"`
	Reason       string         `json:"reason,omitempty"`
}

func (h *Holdout) object(spell setting.Spelling) *holdoutObject {
	if h == nil {
		return nil
	}
	o := &holdoutObject{holdoutFigures: holdoutFigures{finite(h.Promised), finite(h.Realised)}, Periods: h.Periods, Status: ellzero.Unknown}
	if h.Result != nil {
		o.Status, o.Measure = h.Result.Status, strings.ReplaceAll(h.risk(), " ", "_")
		o.PromisedCVaR, o.RealisedCVaR = finite(h.Result.CVaR), finite(h.RealisedCVaR)
	}
	if h.failure != "" {
		o.Reason = setting.Spell(h.whyNone(), spell)
	}
	return o
}
