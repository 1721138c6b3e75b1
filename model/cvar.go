package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/compensated"
	"github.com/ellzero/ellzero/internal/numeric/order"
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
	if s := slices.IndexFunc(losses, func(v float64) bool { return !check.IsFinite(v) }); s >= 0 {
		return 0, fmt.Errorf("the loss in scenario %d is %v", s, losses[s])
	}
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
		losses[s] = rowDot(c.Loss, s, x, support, -order.At(c.Shift, s))
	}
	return losses
}

// weights returns each scenario's part in the mean of the tail.
func (c *CVaR) weights(losses []float64) []float64 {
	worst := order.UpTo(len(losses))
	slices.SortFunc(worst, func(a, b int) int { return cmp.Or(cmp.Compare(losses[b], losses[a]), a-b) })
	tail := (1 - c.Confidence) * float64(len(losses))
	weights := make([]float64, len(losses))
	for rank, s := range worst {
		weights[s] = min(1, max(0, tail-float64(rank))) / tail
	}
	return weights
}

func (c *CVaR) validate(dim int) error {
	if check.IsNil(c.Loss) {
		return errors.New("it has no Loss: give a matrix with one row per scenario")
	}
	scenarios, cols := c.Loss.Dims()
	switch {
	case cols != dim || scenarios == 0:
		return fmt.Errorf("the matrix Loss is %d×%d: give a row per scenario and %d columns, one per variable", scenarios, cols, dim)
	case !(c.Confidence >= 0 && c.Confidence < 1):
		return fmt.Errorf("the Confidence is %v: give at least 0 and less than 1, such as 0.95", c.Confidence)
	}
	return check.First(check.Matrix("Loss", c.Loss), check.Finite("Shift", c.Shift, scenarios))
}
