package ellzero_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Your own objective and constraint: the two best of four variables, within the unit ball.
func ExampleSolve_nonlinear() {
	rates := []float64{1, 4, -3, 2}
	decay := func(x, grad []float64) (sum float64, err error) {
		for j, rate := range rates {
			term := math.Exp(-rate * x[j])
			sum += term
			if grad != nil {
				grad[j] = -rate * term
			}
		}
		return sum, nil
	}
	ball := model.Constraint{ // 1 − ‖x‖² ≥ 0
		Size: 1,
		Set:  sets.Orthant{},
		Eval: func(dst, x []float64) error {
			dst[0] = 1 - x[0]*x[0] - x[1]*x[1] - x[2]*x[2] - x[3]*x[3]
			return nil
		},
		AddGradient: func(dst, x, y []float64) error {
			for j := range x {
				dst[j] -= 2 * x[j] * y[0]
			}
			return nil
		},
	}
	problem := &model.Problem{
		Dim:         4,
		Objective:   model.Func(decay),
		Constraints: []model.Constraint{ball},
		Limits:      []model.Limit{model.AtMost(2)},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f\n", result.Status, result.X)
	// Output: feasible [0.00 0.66 -0.75 0.00]
}

// The point nearest to (1, 3, 2, 1) with 0 ≤ u ⊥ v ≥ 0, where x = (u, v), and with a sum of 4.
func ExampleSolve_complementarity() {
	problem := &model.Problem{
		Dim:       4,
		Objective: &model.Quadratic{Diagonal: []float64{1, 1, 1, 1}, Linear: []float64{-1, -3, -2, -1}},
		Rows:      []model.Row{{Coef: []float64{1, 1, 1, 1}, Lo: 4, Hi: 4}},
		Set:       sets.Complementarity(2),
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("u = %.1f, v = %.1f\n", result.X[:2], result.X[2:])
	// Output: u = [0.0 2.5], v = [1.5 0.0]
}

// The point nearest to the origin that lies in a box or in a disc.
func ExampleSolve_disjunction() {
	problem := &model.Problem{
		Dim:       2,
		Objective: &model.Quadratic{Diagonal: []float64{1, 1}},
		Set: sets.Union{
			sets.Box{Lo: []float64{-5, 3}, Hi: []float64{-2, 4}},
			sets.Ball{Center: []float64{3, 4}, Radius: 2},
		},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", result.X)
	// Output: [1.8 2.4]
}

// circle is the set of points at distance 1 from the origin. A set needs only its projection.
type circle struct{}

func (circle) Project(dst, x []float64) {
	dst[1], dst[0] = math.Sincos(math.Atan2(x[1], x[0]))
}

func ExampleSolve_customSet() {
	problem := &model.Problem{
		Dim:       2,
		Objective: &model.Quadratic{Linear: []float64{3, -4}},
		Set:       circle{},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", result.X)
	// Output: [-0.6 0.8]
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

// The point of the unit sphere with two nonzeros that minimises Σ cosh(x − target).
func ExampleSolve_sphere() {
	target := []float64{3, 0.5, -3, -0.2}
	problem := &model.Problem{
		Dim: 4,
		Objective: model.Func(func(x, grad []float64) (sum float64, err error) {
			for j, v := range x {
				sum += math.Cosh(v - target[j])
				if grad != nil {
					grad[j] = math.Sinh(v - target[j])
				}
			}
			return sum, nil
		}),
		Constraints: []model.Constraint{{
			Name: "sphere", Size: 1, Set: sets.Zero{},
			Eval:        func(dst, x []float64) error { dst[0] = floats.Dot(x, x) - 1; return nil },
			AddGradient: func(dst, x, y []float64) error { floats.AddScaled(dst, 2*y[0], x); return nil },
		}},
		Limits: []model.Limit{model.AtMost(2)},
	}
	result, err := ellzero.Solve(context.Background(), problem, ellzero.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f\n", result.Status, result.X)
	// Output: feasible [0.707 0.000 -0.707 0.000]
}
