package auto

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/dpa"
)

// dualShare is the part of the budget that the dual method may use.
const dualShare = 0.5

// solveLinear runs the dual method where it pays, and closes the gap that it leaves by branch and bound.
func solveLinear(run *method.Run) method.Stop {
	if !slices.Contains(run.Problem.Integer, true) {
		dpa.Try(run, dualShare*run.Budget())
	}
	return linear.SolveWithHeuristics(run)
}
