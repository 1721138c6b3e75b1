package brute

import (
	"math"
	"math/rand/v2"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Planning draws a production plan with at most the given number of runs. Each product
// and period has three variables: what is made, which is nothing or at least a minimum
// run, the stock and the backlog. Demand is seasonal, the products share a plant in
// each period, and all three costs grow quadratically.
func Planning(rng *rand.Rand, products, periods, runs int) *model.Problem {
	n, inf := 3*products*periods, math.Inf(1)
	q := &model.Quadratic{Linear: make([]float64, n), Diagonal: make([]float64, n)}
	p := &model.Problem{Dim: n, Objective: q, Domains: make([]sets.Domain, n), Limits: []model.Limit{{Name: "runs", Max: runs}}}
	s, plant, load := source{Rand: rng}, make([]model.Row, periods), 0.0
	for i := range products {
		mean, phase, hours := s.uniform(5, 25), s.uniform(0, 2*math.Pi), s.uniform(0.5, 1.5)
		unit, holding, late := s.uniform(2, 6), s.uniform(0.02, 0.1), s.uniform(0.2, 0.6)
		load += hours * mean
		for t := range periods {
			made := 3 * (i*periods + t)
			stock, backlog := made+1, made+2
			p.Domains[made] = sets.ZeroOr(sets.Interval{Lo: math.Round(2 * mean), Hi: math.Round(mean * float64(2+periods))})
			p.Domains[stock], p.Domains[backlog] = sets.Between(0, inf), sets.Between(0, inf)
			q.Linear[made], q.Linear[stock], q.Linear[backlog] = unit, holding, late
			q.Diagonal[made], q.Diagonal[stock], q.Diagonal[backlog] = unit/(10*mean), holding/(20*mean), late/(10*mean)
			demand := math.Round(mean * (1 + 0.5*math.Sin(phase+2*math.Pi*float64(t)/52)) * s.uniform(0.6, 1.4))
			balance := model.Row{Index: []int{made, stock, backlog}, Coef: []float64{1, -1, 1}, Lo: demand, Hi: demand}
			if t > 0 {
				balance.Index, balance.Coef = append(balance.Index, stock-3, backlog-3), append(balance.Coef, 1, -1)
			}
			p.Rows, p.Limits[0].Index = append(p.Rows, balance), append(p.Limits[0].Index, made)
			plant[t].Index, plant[t].Coef = append(plant[t].Index, made), append(plant[t].Coef, hours)
		}
	}
	for _, row := range plant {
		row.Lo, row.Hi = -inf, math.Round(2*load)
		p.Rows = append(p.Rows, row)
	}
	return p
}
