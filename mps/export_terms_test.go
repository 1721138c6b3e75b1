package mps

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestExportKeepsTheOptimumOfMixes(t *testing.T) {
	for _, family := range brute.Mixes {
		if family.Name == "rescaled" { // it would test the solver, not the model
			continue
		}
		for seed := range 5 * *mixes {
			p := family.Problem(seed)
			s := brute.State(p)
			back := rewritten(t, &Model{Problem: p}, WriteOptions{LP: seed%2 == 0})
			got, err := ellzero.Solve(t.Context(), back.Problem, ellzero.Options{Method: "exact", Gap: 1e-8, SkipConflict: true, Threads: 1})
			if err != nil {
				t.Fatalf("%s %d: %v", family.Name, seed, err)
			}
			value, slack := endless, 1e-6*s.Size()
			if got.X != nil {
				value = got.Objective
			}
			if least, most := s.SolveClosed().Value, s.Solve().Value; got.Status == ellzero.Unknown || value < least-slack || value > most+slack {
				t.Errorf("%s %d: %v at %v, want %v to %v", family.Name, seed, got.Status, value, least, most)
			}
		}
	}
}

func TestOnlyNonconvexTermsTakeBinaries(t *testing.T) {
	size := []model.Piece{{Lo: -endless, Hi: 0.1, Slope: -0.3, Offset: 0.03}, {Lo: 0.1, Hi: endless, Slope: 0.7, Offset: -0.07}}
	peak := []model.Piece{{Lo: -endless, Slope: 1}, {Hi: endless, Slope: -1}}
	large := []model.Piece{{Lo: -0.05, Hi: 0.05}, {Lo: -endless, Slope: -1}, {Hi: endless, Slope: 1}}
	for name, c := range map[string]struct {
		pieces       []model.Piece
		domain       sets.Domain
		lo, hi       float64
		wantBinaries int
	}{
		"convex from above":  {size, sets.Between(-1, 1), -endless, 1, 0},
		"convex and endless": {size, nil, -endless, 1, 0},
		"concave from below": {peak, sets.Between(-1, 1), -1, endless, 0},
		"linear on a domain": {peak, sets.Between(0, 1), -1, -0.5, 0},
		"convex from below":  {size, sets.Between(-1, 1), 0.1, endless, 2},
		"convex in a range":  {size, sets.Between(-1, 1), 0.1, 0.2, 2},
		"two jumps":          {large, sets.Between(-1, 1), -endless, 0.4, 3},
	} {
		p := &model.Problem{
			Dim: 1, Objective: &model.Quadratic{}, Domains: []sets.Domain{c.domain},
			Rows: []model.Row{{Terms: []model.Term{{Pieces: c.pieces}}, Lo: c.lo, Hi: c.hi}},
		}
		back := rewritten(t, &Model{Problem: p}, WriteOptions{}).Problem
		if got := len(slices.DeleteFunc(back.Integer, func(is bool) bool { return !is })); got != c.wantBinaries {
			t.Errorf("%s: %d binaries, want %d", name, got, c.wantBinaries)
		}
	}
}

func TestExportBreaksAnEndlessPieceWithASet(t *testing.T) {
	// Away from 1 there is a fee of 3, which only a pull beyond 1 + √6 is worth.
	fee := model.Term{Pieces: []model.Piece{{Lo: 1, Hi: 1}, {Lo: -endless, Hi: endless, Offset: 3}}}
	for pull, want := range map[float64]float64{3: 2, 4: 3, -40: 3} {
		p := &model.Problem{Dim: 1, Objective: &model.Quadratic{F: mat.NewDense(1, 1, []float64{1}), Target: []float64{pull}}, Terms: []model.Term{fee}}
		got, err := ellzero.Solve(t.Context(), rewritten(t, &Model{Problem: p}, WriteOptions{}).Problem, ellzero.Options{Threads: 1})
		if err != nil || !(math.Abs(got.Objective-want) < 1e-6) {
			t.Errorf("pulled to %v: %+v, %v, want %v", pull, got, err, want)
		}
	}
}

func TestACapKeepsItsFactorsAndHasUnitsOfItsOwn(t *testing.T) {
	risk := &model.Quadratic{F: mat.NewDense(1, 2, []float64{0x1p-10, 0x1p-9}), Diagonal: []float64{0x1p-20, 0x1p-19}}
	p := &model.Problem{Dim: 2, Names: []string{"a", "b"}, Objective: &model.Quadratic{}, Caps: []model.Cap{{Name: "risk", Of: risk, Max: 0x1p-19}}}
	text, _ := written(t, &Model{Problem: p}, WriteOptions{LP: true})
	for _, row := range []string{"risk_residual1_is: + 1 a + 2 b - 1 risk_residual1 = 0", "risk: + [ + 0.5 a^2 + 1 b^2 + 0.5 risk_residual1^2 ] <= 2"} {
		if !strings.Contains(text, row) {
			t.Errorf("no row %q in\n%s", row, text)
		}
	}
}
