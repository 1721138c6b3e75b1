package implied

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestBoundsPassFromRowToRow(t *testing.T) {
	inf := math.Inf(1)
	p := &model.Problem{
		Dim: 4, Integer: []bool{false, true, false, false},
		Domains: []sets.Domain{nil, sets.Between(0, inf), sets.Between(1, inf), nil},
		Rows: []model.Row{
			{Coef: []float64{1, -2, 0, 0}, Lo: 1, Hi: 1},
			{Index: []int{1, 2}, Coef: []float64{2, 1}, Lo: -inf, Hi: 8},
			{Index: []int{0, 3}, Coef: []float64{1, 1}, Lo: 3, Hi: inf},
		},
	}
	lo, hi := Bounds(p, nil)
	for j, want := range [][2]float64{{1, 7}, {0, 3}, {1, 8}, {-4, inf}} {
		if lo[j] > want[0] || hi[j] < want[1] || lo[j] < want[0]-1e-9 || hi[j] > want[1]+1e-9 {
			t.Errorf("x[%d] is in [%v, %v], want %v", j, lo[j], hi[j], want)
		}
	}
}

func TestBoundsKeepTheOptimum(t *testing.T) {
	for _, family := range brute.LinearFamilies {
		for seed := range 100 {
			p := family.Problem(seed)
			lo, hi := Bounds(p, nil)
			for j, v := range brute.Solve(p).X {
				if v < lo[j]-1e-12 || v > hi[j]+1e-12 {
					t.Errorf("%s %d: x[%d] = %v is outside [%v, %v]", family.Name, seed, j, v, lo[j], hi[j])
				}
			}
		}
	}
}

func TestBoundsLeaveRoomForTerms(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		piece  model.Piece
		lo, hi float64
	}{
		"a fee":        {model.Piece{Lo: 1, Hi: 2, Offset: 3}, -2, 1},
		"a rebate":     {model.Piece{Lo: 1, Hi: inf, Slope: -2, Offset: 1}, 1, 4},
		"out of reach": {model.Piece{Lo: 3, Hi: 4, Offset: -9}, 1, 1},
	} {
		p := &model.Problem{Dim: 3, Domains: []sets.Domain{nil, sets.Between(0, 2), nil}, Rows: []model.Row{
			{Coef: []float64{1, 0, 0}, Terms: []model.Term{{Variable: 1, Pieces: []model.Piece{c.piece}}}, Lo: 1, Hi: 1},
			{Coef: []float64{0, 1, 0}, Terms: []model.Term{{Variable: 2, Pieces: []model.Piece{{Lo: -inf, Hi: inf, Slope: 1}}}}},
		}}
		if lo, hi := Bounds(p, nil); lo[0] > c.lo || hi[0] < c.hi || lo[0] < c.lo-1e-9 || hi[0] > c.hi+1e-9 || lo[1] != 0 || hi[1] != 2 {
			t.Errorf("%s: got %v to %v, want x[0] from %v to %v", name, lo, hi, c.lo, c.hi)
		}
	}
}
