package brute

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// FactorModel returns a fully invested choice of at most k of n assets, whose risk has a market
// factor, a fifth of styles and otherwise industries. The goal is "variance", "long-short", "return",
// which trades variance against return, or "tracking", of an index whose weights fall with rank.
func FactorModel(rng *rand.Rand, n, factors, k int, goal string) *model.Problem {
	f, styles := mat.NewDense(factors, n, nil), factors/5
	q := &model.Quadratic{F: f, Target: make([]float64, factors), Diagonal: make([]float64, n), Linear: make([]float64, n)}
	total := 0.0
	for j := range n {
		f.Set(0, j, 0.16*(1+0.3*rng.NormFloat64()))
		for i := range styles {
			f.Set(1+i, j, 0.05*rng.NormFloat64())
		}
		f.Set(1+styles+j%(factors-1-styles), j, 0.05)
		q.Diagonal[j] = math.Pow(0.12+0.28*rng.Float64(), 2)
		total += 1 / float64(j+6)
	}
	least, most := 0.2/float64(k), 1.0
	domain := sets.Domain{{}, {Lo: least, Hi: most}}
	for j, d := range q.Diagonal {
		switch goal {
		case "return":
			q.Linear[j] = -0.05 * (0.4*f.At(0, j) + 0.1*math.Sqrt(d)*rng.NormFloat64())
		case "tracking":
			weight := 1 / float64(j+6) / total
			q.Linear[j], q.Constant = -d*weight, q.Constant+d*weight*weight/2
			for i := range q.Target {
				q.Target[i] += weight * f.At(i, j)
			}
		}
	}
	if goal == "long-short" {
		domain = sets.Domain{{Lo: -most, Hi: -least}, {}, {Lo: least, Hi: most}}
	}
	return &model.Problem{Dim: n, Objective: q, Domains: slices.Repeat([]sets.Domain{domain}, n), Limits: []model.Limit{model.AtMost(k)},
		Rows: []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}}}
}
