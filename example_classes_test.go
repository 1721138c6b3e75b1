package ellzero_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A signal of 100 entries, four of them nonzero, is the sparsest solution of 24 random measurements.
func ExampleSolve_sparseRecovery() {
	const n, measurements = 100, 24
	signal := make([]float64, n)
	signal[7], signal[30], signal[62], signal[91] = 1.5, -2, 0.25, 3

	problem := &model.Problem{Dim: n, Objective: &model.Quadratic{}, Costs: slices.Repeat([]float64{1}, n)}
	rng := rand.New(rand.NewPCG(1, 2))
	for range measurements {
		row := model.Row{Coef: make([]float64, n)}
		for j := range row.Coef {
			row.Coef[j] = rng.NormFloat64()
		}
		measured := row.Value(signal)
		row.Lo, row.Hi = measured, measured
		problem.Rows = append(problem.Rows, row)
	}
	// The point comes early. More effort would go to a proof that none is sparser.
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{Effort: 0.02})
	if err != nil {
		log.Fatal(err)
	}
	for j, v := range result.X {
		if v != 0 {
			fmt.Printf("x[%d] = %.2f\n", j, v)
		}
	}
	// Output:
	// x[7] = 1.50
	// x[30] = -2.00
	// x[62] = 0.25
	// x[91] = 3.00
}

// Six weeks of demand. A run makes 60 to 120 units and costs 50 to set up, and a unit in stock costs 1 a week.
func ExampleSolve_minimumRuns() {
	demand := []float64{20, 30, 70, 10, 45, 25}
	weeks := len(demand)
	each := func(run, stock float64) []float64 { // x holds the runs, then the stocks
		return append(slices.Repeat([]float64{run}, weeks), slices.Repeat([]float64{stock}, weeks)...)
	}
	problem := &model.Problem{
		Dim:       2 * weeks,
		Objective: &model.Quadratic{Linear: each(0, 1)},
		Costs:     each(50, 0),
		Domains: append(
			slices.Repeat([]sets.Domain{sets.ZeroOr(sets.Interval{Lo: 60, Hi: 120})}, weeks),
			slices.Repeat([]sets.Domain{sets.Between(0, math.Inf(1))}, weeks)...),
	}
	for t, d := range demand { // run − stock + last week's stock = demand
		row := model.Row{Index: []int{t, weeks + t}, Coef: []float64{1, -1}, Lo: d, Hi: d}
		if t > 0 {
			row.Index, row.Coef = append(row.Index, weeks+t-1), append(row.Coef, 1)
		}
		problem.Rows = append(problem.Rows, row)
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: runs %.0f cost %.0f\n", result.Status, result.X[:weeks], result.Objective)
	// Output: optimal: runs [60 0 70 0 70 0] cost 235
}

// Two heaters share a supply, so in each of three hours only one is on. Together they
// must give 9 units of heat, as near as they can to the wanted settings.
func ExampleSolve_switching() {
	wanted := []float64{3, 1, 2, 1, 4, 0} // x = (u, v), with one entry of each for an hour
	problem := &model.Problem{
		Dim:       6,
		Objective: &model.Quadratic{F: mat.NewDiagDense(6, slices.Repeat([]float64{1}, 6)), Target: wanted},
		Rows:      []model.Row{{Name: "heat", Coef: slices.Repeat([]float64{1}, 6), Lo: 9, Hi: 9}},
		Set:       sets.Switching{Lo: make([]float64, 6), Hi: slices.Repeat([]float64{3.5}, 6)},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("u = %.2f, v = %.2f\n", result.X[:3], result.X[3:])
	// Output: u = [3.25 0.00 2.25], v = [0.00 3.50 0.00]
}

// The point nearest to (3, 3) with x, y ≥ 0 and either x + y ≤ 2, or x − y ≥ 2 and x + y ≤ 8.
func ExampleSolve_unionOfPolyhedra() {
	positive := sets.Box{Lo: []float64{0, 0}}
	problem := &model.Problem{
		Dim:       2,
		Objective: &model.Quadratic{Diagonal: []float64{1, 1}, Linear: []float64{-3, -3}},
		Set: sets.Union{
			sets.Polyhedron{A: mat.NewDense(1, 2, []float64{1, 1}), Hi: []float64{2}, Bounds: positive},
			sets.Polyhedron{A: mat.NewDense(2, 2, []float64{-1, 1, 1, 1}), Hi: []float64{-2, 8}, Bounds: positive},
		},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", result.X)
	// Output: [4.0 2.0]
}
