package pace

import (
	"cmp"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/method"
)

// leastEffort is what a solve needs for a first search: a few milliseconds.
const leastEffort = 0.001

// Share returns o with a share of its effort or of its time limit.
func Share(o ellzero.Options, share float64) ellzero.Options {
	if o.TimeLimit > 0 {
		o.TimeLimit = max(time.Duration(share*float64(o.TimeLimit)), 1)
	} else {
		o.Effort = share * cmp.Or(o.Effort, 1)
	}
	return o
}

// ShareOfSpent is [Share], but no more than that share of what a solve took. So
// beside one that ended early it still costs little.
func ShareOfSpent(o ellzero.Options, share float64, spent *ellzero.Result) ellzero.Options {
	o = Share(o, share)
	if o.TimeLimit > 0 {
		o.TimeLimit = min(o.TimeLimit, max(time.Duration(share*float64(spent.Elapsed)), shortestTurn))
	} else {
		o.Effort = min(o.Effort, max(share*float64(spent.Counts.Work)/method.WorkBudget, leastEffort))
	}
	return o
}
