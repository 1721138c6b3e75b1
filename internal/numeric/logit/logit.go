// Package logit holds the logistic loss.
package logit

import "math"

// Loss returns Σ log(1 + exp(−m)) over the margins m, and replaces each by the
// derivative of its term, which lies in [−1, 0].
func Loss(margins []float64) (sum float64) {
	for i, margin := range margins {
		odds := math.Exp(-math.Abs(margin)) // at most 1, so nothing overflows
		sum += math.Log1p(odds) + max(-margin, 0)
		margins[i] = -1 / (1 + odds)
		if margin > 0 {
			margins[i] *= odds
		}
	}
	return sum
}
