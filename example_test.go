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

// The least risky portfolio of two assets out of four, each held between 10% and 70%.
func ExampleSolve() {
	covariance := mat.NewSymDense(4, []float64{
		4, 3, 1, 0,
		3, 5, 2, 1,
		1, 2, 9, 2,
		0, 1, 2, 6,
	})
	size := sets.ZeroOr(sets.Interval{Lo: 0.1, Hi: 0.7})
	problem := &model.Problem{
		Dim:       4,
		Objective: &model.Quadratic{Q: covariance},
		Rows:      []model.Row{{Name: "budget", Coef: []float64{1, 1, 1, 1}, Lo: 1, Hi: 1}},
		Domains:   slices.Repeat([]sets.Domain{size}, 4),
		Limits:    []model.Limit{model.AtMost(2)},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f\n", result.Status, result.X)
	// Output: optimal [0.60 0.00 0.00 0.40]
}

// Least squares in which each coefficient must earn its cost.
func ExampleSolve_regression() {
	design := mat.NewDense(5, 3, []float64{
		1, 2, 0,
		0, 1, 1,
		2, 0, 1,
		1, 1, 3,
		0, 3, 2,
	})
	problem := &model.Problem{
		Dim:       3,
		Objective: &model.Quadratic{F: design, Target: []float64{2.1, -0.9, 3, -1.1, -2}},
		Costs:     []float64{0.5, 0.5, 0.5},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f\n", result.Status, result.X)
	// Output: optimal [2.0 0.0 -1.0]
}

// Infeasibility is a status, not an error: two holdings of at most 40% cannot fill a budget.
func ExampleSolve_infeasible() {
	problem := &model.Problem{
		Dim:       3,
		Objective: &model.Quadratic{Diagonal: []float64{1, 2, 3}},
		Rows:      []model.Row{{Name: "budget", Coef: []float64{1, 1, 1}, Lo: 1, Hi: 1}},
		Domains:   slices.Repeat([]sets.Domain{sets.Between(0, 0.4)}, 3),
		Limits:    []model.Limit{model.AtMost(2)},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	fmt.Println(result.Status, err)
	// Output: infeasible <nil>
}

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
