package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/solve/conflict"
	"github.com/ellzero/ellzero/model"
)

const (
	// probeEffort is the part of the caller's work budget that one question about
	// an infeasible mandate may use.
	probeEffort = 0.25
	// maxAdvice is the most members of a conflict on which advice is sought.
	maxAdvice = 6
)

// A probe solves for a portfolio that meets a fixed set of rules, after aim,
// unless it is nil, has given the problem an objective.
type probe func(aim func(*model.Problem)) *ellzero.Result

// probe returns the probe of a subset of the rules. Where the solver cannot
// answer, the status is Unknown, from which nothing is concluded.
func (t *terms) probe(ctx context.Context, subset []*rule, o ellzero.Options) probe {
	return func(aim func(*model.Problem)) *ellzero.Result {
		p := t.problem(subset)
		if aim != nil {
			aim(p)
		}
		if ctx.Err() == nil {
			o := ellzero.Options{Seed: o.Seed, Threads: o.Threads, Gap: 1e-6, SkipConflict: true, Effort: probeEffort * cmp.Or(o.Effort, 1)}
			if r, err := ellzero.Solve(ctx, p, o); err == nil {
				return r
			}
		}
		return &ellzero.Result{Status: ellzero.Unknown}
	}
}

// conflict shrinks the rules of an infeasible mandate to a few that cannot hold together.
func (t *terms) conflict(ctx context.Context, all []*rule, o ellzero.Options) []*rule {
	return conflict.Find(ctx, all, math.MaxInt, func(subset []*rule) conflict.Verdict {
		if len(subset) == 0 { // the budget alone can always be met
			return conflict.Feasible
		}
		switch t.probe(ctx, subset, o)(nil).Status {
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
	stated, asked := t.stated(), 0
	for _, clashing := range t.conflict(ctx, stated, o) {
		r.Conflict = append(r.Conflict, clashing.name)
		r.Demands = append(r.Demands, clashing.words(t))
		if clashing.attainable == nil || asked == maxAdvice {
			continue
		}
		asked++
		if text := clashing.attainable(t, t.probe(ctx, without(stated, clashing), o)); text != "" {
			r.Advice = append(r.Advice, text)
		}
	}
	if !t.AllowShort {
		shorting := *t
		shorting.AllowShort = true
		if shorting.probe(ctx, shorting.stated(), o)(nil).X != nil {
			r.Advice = append(r.Advice, "Every rule can be met if short positions are allowed.")
		}
	}
}

func without(subset []*rule, drop ...*rule) []*rule {
	return slices.DeleteFunc(slices.Clone(subset), func(r *rule) bool { return slices.Contains(drop, r) })
}

// advise puts the objective of a probe, as written by figure, into the sentence
// for a proved optimum or for a mere example. Without either it returns "".
func advise(best *ellzero.Result, proved, found string, figure func(float64) string) string {
	if best.X == nil {
		return ""
	}
	if best.Status == ellzero.Optimal {
		return fmt.Sprintf(proved, figure(best.Objective))
	}
	return fmt.Sprintf(found, figure(best.Objective))
}

// percentUp writes the least that something can be, and percentDown the most,
// given the least of its negative.
func percentUp(least float64) string   { return percent(roundUp(least)) }
func percentDown(least float64) string { return percent(0 - roundUp(least)) }

// roundUp keeps four digits, so that a figure quoted as attainable is. What
// exceeds a round figure by round-off alone counts as that figure.
func roundUp(v float64) float64 {
	if math.Abs(v) <= dust {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(math.Abs(v)))-3)
	return math.Ceil(v/unit-1e-9) * unit
}
