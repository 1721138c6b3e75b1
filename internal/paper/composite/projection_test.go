package composite

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func never() bool { return false }

func draw(rng *rand.Rand, n int) (v []float64) {
	for range n {
		v = append(v, rng.NormFloat64())
	}
	return v
}

// checkProjection tests a map by what defines the projection on a convex set:
// its images lie in the set, and (x − Πx)ᵀ(z − Πx) ≤ 0 for every z there.
func checkProjection(t *testing.T, rng *rand.Rand, rows []model.Row, inside []float64, project func(dst, x []float64)) {
	t.Helper()
	n := len(inside)
	points, images := [][]float64{inside}, [][]float64{inside}
	for range 12 {
		x, image := draw(rng, n), make([]float64, n)
		project(image, x)
		for _, row := range rows {
			if v := row.Value(image); !(row.Lo-1e-7 <= v && v <= row.Hi+1e-7) {
				t.Fatalf("%+v has the value %v", row, v)
			}
		}
		points, images = append(points, x), append(images, image)
	}
	again := make([]float64, n)
	project(again, inside)
	if !floats.EqualApprox(again, inside, 1e-7) {
		t.Fatalf("%v is in the set but moved to %v", inside, again)
	}
	for i, x := range points {
		away := floats.SubTo(make([]float64, n), x, images[i])
		for _, z := range images {
			if angle := floats.Dot(away, z) - floats.Dot(away, images[i]); angle > 1e-7 {
				t.Fatalf("%v is not the nearest point to %v", images[i], x)
			}
		}
	}
}

func TestPolyhedronProjection(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		inside := draw(rng, 12)
		var rows []model.Row
		for range 1 + rng.IntN(5) {
			row := model.Row{Coef: draw(rng, len(inside))}
			slack := []float64{0, 0, 0.5, math.Inf(1)}
			row.Lo, row.Hi = row.Value(inside)-slack[rng.IntN(4)], row.Value(inside)+slack[rng.IntN(4)]
			rows = append(rows, row)
		}
		rows = append(rows, rows[0])
		p := newPolyhedron(rows, len(inside), never).Projector()
		checkProjection(t, rng, rows, inside, func(dst, x []float64) { copy(dst, x); p.Project(dst) })
	}
}

func TestSparseRowsProjection(t *testing.T) {
	const n = 3000
	rng := rand.New(rand.NewPCG(3, 3))
	inside := draw(rng, n)
	var rows []model.Row
	for i := range n / 3 {
		row := model.Row{Index: []int{2 * i, 2*i + 1, 2*n/3 + rng.IntN(n/3)}, Coef: []float64{1, -2, rng.NormFloat64()}}
		slack := []float64{0, 0, 0.5, math.Inf(1)}
		row.Lo, row.Hi = row.Value(inside)-slack[rng.IntN(4)], row.Value(inside)+slack[rng.IntN(4)]
		rows = append(rows, row)
	}
	p := newPolyhedron(rows, n, never).Projector()
	if len(p.equalities)+len(p.inequalities) > 0 {
		t.Fatal("the rows were made dense")
	}
	checkProjection(t, rng, rows, inside, func(dst, x []float64) { copy(dst, x); p.Project(dst) })
}

func TestAbsRowProjection(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		inside := draw(rng, 1+rng.IntN(8))
		row := model.Row{Lo: math.Inf(-1), Abs: &sets.L1{Weights: make([]float64, len(inside))}}
		for j := range inside {
			row.Abs.Weights[j] = float64(rng.IntN(3))
		}
		if rng.IntN(2) == 0 {
			row.Coef = draw(rng, len(inside))
		}
		row.Abs.Center = [][]float64{nil, inside, draw(rng, len(inside))}[rng.IntN(3)]
		row.Hi = row.Value(inside) + float64(rng.IntN(2))
		checkProjection(t, rng, []model.Row{row}, inside, absConstraint(row, len(inside)).Set.Project)
	}
}
