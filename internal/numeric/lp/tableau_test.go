package lp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A step along any edge must keep each row's value, through exchanges and in any units.
func TestTableauKeepsTheRows(t *testing.T) {
	const m, n = 8, 20
	rng := rand.New(rand.NewPCG(1, 2))
	unit := func(j int) float64 { return math.Pow(100, float64(j%4-2)) }
	p := Problem{Cost: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n), Rows: make([]Row, m)}
	for i := range p.Rows {
		for j := range n {
			p.Rows[i].Value = append(p.Rows[i].Value, float64(rng.IntN(5)-2)*unit(n+i)/unit(j))
		}
	}
	tableau, x := New(p).Tableau([]int{0, 1, 2, n}), make([]float64, n+m)
	exchanges, refreshes := 0, 0
	for range 1000 {
		j := rng.IntN(n + m)
		if tableau.IsBasic(j) {
			continue
		}
		step, leave := rng.NormFloat64()*unit(j), Rate{}
		x[j] += step
		for _, r := range tableau.Edge(j) {
			x[r.Variable] += step * r.Slope
			if r.Pivot > leave.Pivot {
				leave = r
			}
		}
		if leave.Stable() {
			tableau.Exchange(leave)
			exchanges++
		}
		if tableau.Stale() {
			x[j] += unit(j) // an error in a basic entry, for Refresh to remove
			tableau.Refresh(x)
			refreshes++
		}
		for i, row := range p.Rows {
			miss := x[n+i]
			for k, a := range row.Value {
				miss -= a * x[k]
			}
			if !(math.Abs(miss) <= 1e-7*unit(n+i)) {
				t.Fatalf("row %d is missed by %g after %d exchanges", i, miss, exchanges)
			}
		}
	}
	if exchanges == 0 || refreshes == 0 {
		t.Errorf("there were %d exchanges and %d refreshes", exchanges, refreshes)
	}
}
