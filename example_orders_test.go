package ellzero_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// The orders, in whole shares, that give an account of 1,000 its best return at a
// volatility of at most 15%. Each order costs 5, which is paid from cash.
func ExampleSolve_orders() {
	const value, fee, volatility = 1000.0, 5.0, 0.15
	price, held := []float64{40, 25, 70}, []float64{10, 20, 0}
	inf := math.Inf(1)

	p := &model.Problem{
		Dim:       3,
		Objective: &model.Quadratic{Linear: []float64{-0.05, -0.06, -0.15}},
		Caps:      []model.Cap{{Name: "risk", Of: &model.Quadratic{Diagonal: []float64{0.02, 0.03, 0.12}}, Max: volatility * volatility / 2}},
	}
	for j := range p.Dim {
		now := price[j] * held[j] / value
		p.Domains = append(p.Domains, sets.ZeroOr(sets.Interval{Lo: 0, Hi: 1}))
		p.Steps = append(p.Steps, model.Step{Origin: now, Size: price[j] / value})
		p.Terms = append(p.Terms, model.Term{Variable: j, Pieces: []model.Piece{
			{Lo: now, Hi: now}, // the first piece that holds the weight decides
			{Lo: -inf, Hi: inf, Offset: fee / value},
		}})
	}
	p.Rows = []model.Row{{Name: "cash", Coef: []float64{1, 1, 1}, Terms: p.Terms, Lo: -inf, Hi: 1}}

	r, err := ellzero.Solve(context.Background(), p, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status)
	for j, weight := range r.X {
		fmt.Printf("%+d shares at %g\n", int(math.Round(weight*value/price[j]-held[j])), price[j])
	}
	// Output:
	// optimal
	// -7 shares at 40
	// +0 shares at 25
	// +5 shares at 70
}
