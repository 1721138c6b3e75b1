package linear

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func rounded(v, unit float64) float64 { return math.Round(v*unit) / unit }

// sensing returns m equations in decimals, each unknown in the given domain, and a
// solution with k nonzeros. With m > 2k no other is as sparse.
func sensing(m, n, k int, d sets.Domain, whole bool, seed uint64) (*model.Problem, []float64) {
	rng, x := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{}, Domains: slices.Repeat([]sets.Domain{d}, n), Integer: slices.Repeat([]bool{whole}, n)}
	cells, _ := cell.DescribePlain(&model.Problem{Dim: 1, Domains: []sets.Domain{d}, Integer: []bool{whole}})
	values := newDomain(cells[0], whole)
	for _, j := range rng.Perm(n)[:k] {
		for x[j] == 0 {
			x[j] = values.nearest(rounded(rng.NormFloat64(), 1e3))
		}
	}
	for range m {
		row := model.Row{Coef: make([]float64, n)}
		for j := range row.Coef {
			row.Coef[j] = rounded(rng.NormFloat64(), 1e3)
		}
		row.Lo = rounded(row.Value(x), 1e6)
		row.Hi = row.Lo
		p.Rows = append(p.Rows, row)
	}
	return p, x
}

// transport returns a problem in which each depot stocks 3% more than its own shops
// need, so that one route for each shop is enough. spare more are allowed.
func transport(depots, shops, spare int, seed uint64) *model.Problem {
	rng, n := rand.New(rand.NewPCG(seed, 2)), depots*shops
	cost, places := make([]float64, n), make([]complex128, depots+shops)
	for i := range places {
		places[i] = complex(rng.Float64(), rng.Float64())
	}
	rows := make([]model.Row, depots+shops)
	for j := range shops {
		shop := &rows[depots+j]
		shop.Lo = float64(5 + rng.IntN(35))
		shop.Hi = shop.Lo
		rows[j%depots].Hi += 1.03 * shop.Lo
		for i := range depots {
			cost[i*shops+j] = math.Round(100 * cmplx.Abs(places[i]-places[depots+j]))
			for _, row := range []*model.Row{&rows[i], shop} {
				row.Index, row.Coef = append(row.Index, i*shops+j), append(row.Coef, 1)
			}
		}
	}
	for i := range depots {
		rows[i].Lo, rows[i].Hi = -inf, math.Round(rows[i].Hi)
	}
	return &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: cost}, Rows: rows,
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, inf)}, n), Limits: []model.Limit{model.AtMost(shops + spare)}}
}

// production returns a plan of runs and stocks, with minimum runs and a cost for each
// run, whose periods have 5% more capacity than a planted plan needs.
func production(products, periods int, seed uint64) *model.Problem {
	rng, runs := rand.New(rand.NewPCG(seed, 3)), products*periods
	cost := make([]float64, 2*runs)
	p := &model.Problem{Dim: 2 * runs, Objective: &model.Quadratic{Linear: cost}, Costs: make([]float64, 2*runs),
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, inf)}, 2*runs)}
	capacity := slices.Repeat([]model.Row{{Lo: -inf}}, periods)
	for i := range products {
		least, stock := float64(40+rng.IntN(40)), 0.0
		for t := range periods {
			j, demand := i*periods+t, float64(5+rng.IntN(30))
			p.Domains[j], p.Costs[j], cost[runs+j] = sets.ZeroOr(sets.Interval{Lo: least, Hi: 200}), 50, float64(1+i%3)
			if stock < demand {
				run := least + float64(rng.IntN(30))
				stock, capacity[t].Hi = stock+run, capacity[t].Hi+1.05*run
			}
			stock -= demand
			balance := model.Row{Index: []int{j, runs + j}, Coef: []float64{1, -1}, Lo: demand, Hi: demand}
			if t > 0 {
				balance.Index, balance.Coef = append(balance.Index, runs+j-1), append(balance.Coef, 1)
			}
			p.Rows = append(p.Rows, balance)
			capacity[t].Index, capacity[t].Coef = append(capacity[t].Index, j), append(capacity[t].Coef, 1)
		}
	}
	p.Rows = append(p.Rows, capacity...)
	return p
}
