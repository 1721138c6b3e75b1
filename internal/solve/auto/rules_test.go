package auto

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/lagrange"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
	"github.com/ellzero/ellzero/sets"
)

// A cap on CVaR, once written to a file, has a row and a variable for each scenario.
func TestRowForEachScenarioLeavesAPointAndABound(t *testing.T) {
	const n, scenarios, k = 12, 100, 4
	rng, loss := rand.New(rand.NewPCG(1, 2)), mat.NewDense(scenarios, n, nil)
	loss.Apply(func(_, j int, _ float64) float64 { return (1 + float64(j)/n) * rng.NormFloat64() }, loss)
	tail, ones, planted := &model.CVaR{Loss: loss, Confidence: 0.9}, slices.Repeat([]float64{1}, n), make([]float64, n)
	q := &model.Quadratic{Diagonal: ones, Linear: make([]float64, n)}
	for j := range n {
		q.Linear[j] = -1 - float64(j)/n
		if j < k {
			planted[j] = 1.0 / k
		}
	}
	most, _ := tail.Eval(planted, nil)
	p := &model.Problem{Dim: n, Objective: q, Caps: []model.Cap{{Of: tail, Max: most}}, Limits: []model.Limit{model.AtMost(k)},
		Rows: []model.Row{{Coef: ones, Lo: 1, Hi: 1}}, Domains: slices.Repeat([]sets.Domain{{{}, {Lo: 0.1, Hi: 1}}}, n)}
	want := recordOf(t, lagrange.Auto(Method).Solve, p, method.Settings{Threads: 1, Effort: 1, Gap: 1e-6})

	var file bytes.Buffer
	if _, err := (&mps.Model{Problem: p}).Write(&file, mps.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	read, err := mps.Read(&file)
	if err != nil {
		t.Fatal(err)
	}
	got := recordOf(t, solve, read.Problem, method.Settings{Threads: 1, Effort: 0.04, Gap: 1e-4})
	if size := math.Abs(want.Objective); got.X == nil || got.Bound > want.Objective+1e-6*size || got.Counts.Nodes < 2 {
		t.Errorf("objective %g and bound %g after %d nodes, want %g", got.Objective, got.Bound, got.Counts.Nodes, want.Objective)
	}
}
