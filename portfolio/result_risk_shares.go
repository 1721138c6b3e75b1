package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/model"
)

// marginalRisks returns the risk that is shared out, and each asset's part in it
// for a unit of weight. By Euler's rule these parts add up to the whole, once
// what is followed counts as a short position of 1.
func (t *terms) marginalRisks(x []float64, tracking bool) (total float64, marginal []float64) {
	marginal = make([]float64, len(x))
	switch {
	case t.Risk == RiskCVaR:
		return tailMarginals(t.tail(1), x)
	case tracking:
		total = t.squaredTracking(x, marginal)
	default:
		total = meanSquare(&t.risk, x, marginal)
	}
	return total, marginal
}

// tailMarginals returns a CVaR and each asset's mean loss in its tail. At an
// optimum several periods tie for the last place in the tail, and they share it
// equally, so that round-off does not choose among them.
func tailMarginals(c *model.CVaR, x []float64) (total float64, marginal []float64) {
	losses := product(c.Loss, x)
	if c.Shift != nil {
		floats.Add(losses, c.Shift)
	}
	size := (1 - c.Confidence) * float64(len(losses))
	edge := slices.Sorted(slices.Values(losses))[len(losses)-int(math.Ceil(size))]
	tie := limitReached * floats.Norm(losses, math.Inf(1))
	worse := floats.Count(func(loss float64) bool { return loss > edge+tie }, losses)
	tied := floats.Count(func(loss float64) bool { return loss >= edge-tie }, losses) - worse
	weights := make([]float64, len(losses))
	for s, loss := range losses {
		if loss > edge+tie {
			weights[s] = 1 / size
		} else if loss >= edge-tie {
			weights[s] = (1 - float64(worse)/size) / float64(tied)
		}
	}
	return floats.Dot(weights, losses), product(c.Loss.T(), weights)
}

func shareOf(part, total float64) float64 {
	if part == 0 || total == 0 {
		return 0
	}
	return part / total
}

// factorRisks divides the variance of x. With exposures y and the factors'
// covariance C, factor k has y[k]·(Cy)[k] of it.
func (m *Market) factorRisks(x []float64) (factors []FactorRisk, factorShare, specificShare float64) {
	exposures := product(m.factors.loadings, x)
	parts := product(m.factors.covariance, exposures)
	floats.Mul(parts, exposures)
	common, specific := max(floats.Sum(parts), 0), 0.0
	for j, d := range m.risk.Diagonal {
		specific += d * x[j] * x[j]
	}
	total := common + specific
	for k, name := range m.factors.names {
		factors = append(factors, FactorRisk{Name: name, Exposure: exposures[k], RiskShare: shareOf(parts[k], total)})
	}
	return factors, shareOf(common, total), shareOf(specific, total)
}
