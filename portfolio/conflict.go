package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/solve/conflict"
	"github.com/ellzero/ellzero/internal/solve/extension"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

const (
	// subsolveEffort is the part of the caller's budget that one subsolve may use.
	subsolveEffort = 0.25
	// maxAdvice is the most members of a conflict on which advice is sought.
	maxAdvice = 6
)

type subsolver = extension.Subsolver

// subsolver returns that of a subset of the constraints. Where the solver cannot
// answer, the status is Unknown, from which nothing is concluded.
func (t *terms) subsolver(ctx context.Context, subset []*constraint, o ellzero.Options) subsolver {
	o = ellzero.Options{Seed: o.Seed, Threads: o.Threads, Gap: adviceGap, SkipConflict: true, Effort: subsolveEffort * cmp.Or(o.Effort, 1)}
	return func(amend func(*model.Problem)) *ellzero.Result {
		p := t.problem(subset)
		if amend != nil {
			amend(p)
		}
		if ctx.Err() == nil {
			if r, err := ellzero.Solve(ctx, p, o); err == nil {
				return r
			}
		}
		return &ellzero.Result{Status: ellzero.Unknown}
	}
}

// conflict shrinks the constraints of an infeasible mandate to a few that cannot hold together.
func (t *terms) conflict(ctx context.Context, all []*constraint, o ellzero.Options) []*constraint {
	return conflict.Find(ctx, all, math.MaxInt, func(subset []*constraint) conflict.Verdict {
		if len(subset) == 0 { // the budget alone can always be met
			return conflict.Feasible
		}
		switch t.subsolver(ctx, subset, o)(nil).Status {
		case ellzero.Infeasible:
			return conflict.Infeasible
		case ellzero.Unknown:
			return conflict.Unsettled
		}
		return conflict.Feasible
	})
}

// explain fills in why an infeasible mandate is so and what would help.
func (t *terms) explain(ctx context.Context, r *Result, o ellzero.Options) {
	r.Conflict = nil
	all, asked := t.constraints(), 0
	clash := t.conflict(ctx, all, o)
	for _, rule := range named(clash) {
		r.Conflict, r.Demands = append(r.Conflict, rule.Name), append(r.Demands, rule.Demand)
	}
	for _, clashing := range clash {
		if clashing.advice == nil || asked == maxAdvice {
			continue
		}
		asked++
		others := slices.DeleteFunc(slices.Clone(all), func(c *constraint) bool { return c == clashing })
		if text := clashing.advice(t.subsolver(ctx, others, o)); text != "" {
			r.Advice = append(r.Advice, text)
		}
	}
	if !t.AllowShort && t.extension == nil {
		shorting := *t
		shorting.AllowShort = true
		if shorting.subsolver(ctx, shorting.constraints(), o)(nil).X != nil {
			r.Advice = append(r.Advice, "Every rule can be met if short positions are allowed.")
		}
	}
}

// advise puts the objective of a subsolve, as written by figure, into the sentence
// for a proved optimum or for a mere example. Without either it returns "".
func advise(best *ellzero.Result, proved, found string, figure func(float64) string) string {
	if best.X == nil {
		return ""
	}
	return fmt.Sprintf(provedOr(best, proved, found), figure(best.Objective))
}

func provedOr(best *ellzero.Result, proved, found string) string {
	if best.Status == ellzero.Optimal {
		return proved
	}
	return found
}

// percentUp writes the least that something can be, and percentDown the most,
// given the least of its negative.
func percentUp(least float64) string   { return wording.Percent(roundUp(least)) }
func percentDown(least float64) string { return wording.Percent(0 - roundUp(least)) }

// roundUp keeps four digits, so that a figure quoted as attainable is. What
// exceeds a round figure by round-off alone counts as that figure.
func roundUp(v float64) float64 {
	if math.Abs(v) <= weightRoundOff {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(math.Abs(v)))-3)
	return math.Ceil(v/unit-digitRoundOff) * unit
}
