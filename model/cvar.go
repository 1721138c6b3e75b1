package model

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/compensated"
)

// CVaR is the conditional value at risk of the equally likely losses
// Loss·x + Shift: the mean of the worst 1 − Confidence of them, in which the
// last may count in part. It is convex, but not smooth.
type CVaR struct {
	Loss       mat.Matrix // one row per scenario, one column per variable
	Shift      []float64  // one per scenario; nil means zero
	Confidence float64    // at least 0 and below 1, such as 0.95
}

// Eval implements Objective. What it stores in grad is a subgradient.
func (c *CVaR) Eval(x, grad []float64) (float64, error) {
	clear(grad)
	losses := c.losses(x)
	var sum compensated.Sum
	for s, weight := range c.weights(losses) {
		if weight == 0 {
			continue
		}
		sum = sum.Plus(weight, losses[s])
		if grad != nil {
			addRow(grad, weight, c.Loss, s)
		}
	}
	return sum.Value(), nil
}

func (c *CVaR) losses(x []float64) []float64 {
	scenarios, _ := c.Loss.Dims()
	losses, support := make([]float64, scenarios), supportOf(x)
	for s := range losses {
		losses[s] = rowDot(c.Loss, s, x, support, -c.shift(s))
	}
	return losses
}

func (c *CVaR) shift(s int) float64 {
	if c.Shift == nil {
		return 0
	}
	return c.Shift[s]
}

// weights returns each scenario's part in the mean of the tail.
func (c *CVaR) weights(losses []float64) []float64 {
	order := make([]int, len(losses))
	for s := range order {
		order[s] = s
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(losses[b], losses[a]), a-b) })
	tail := (1 - c.Confidence) * float64(len(losses))
	weights := make([]float64, len(losses))
	for rank, s := range order {
		weights[s] = min(1, max(0, tail-float64(rank))) / tail
	}
	return weights
}

func supportOf(x []float64) (support []int) {
	for j, v := range x {
		if v != 0 {
			support = append(support, j)
		}
	}
	return support
}
