package model

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/sets"
)

// A Term is a piecewise-affine function of one variable. Its value is
// Slope·x + Offset of the first piece that holds x, and 0 where none does. So it
// may jump, as a fee for each order does, and it need not be convex.
type Term struct {
	Variable int
	Pieces   []Piece
}

// A Piece is Slope·x + Offset on Lo ≤ x ≤ Hi. Either end may be infinite.
type Piece struct{ Lo, Hi, Slope, Offset float64 }

// Value returns the term where its variable is v.
func (t *Term) Value(v float64) float64 {
	piece := t.At(v)
	return math.FMA(piece.Slope, v, piece.Offset)
}

// At returns the first piece that holds v, or else the zero Piece.
func (t *Term) At(v float64) Piece {
	for _, piece := range t.Pieces {
		if piece.Lo <= v && v <= piece.Hi {
			return piece
		}
	}
	return Piece{}
}

func sumTerms(terms []Term, x []float64) float64 {
	sum := 0.0
	for i := range terms {
		sum += terms[i].Value(x[terms[i].Variable])
	}
	return sum
}

func validateTerms(terms []Term, dim int) error {
	for i, t := range terms {
		if t.Variable < 0 || t.Variable >= dim {
			return fmt.Errorf("the Variable of Terms[%d] is %d: give a position from 0 to %d", i, t.Variable, dim-1)
		}
		for k, piece := range t.Pieces {
			if err := piece.validate(); err != nil {
				return fmt.Errorf("Terms[%d].Pieces[%d]: %w", i, k, err)
			}
		}
	}
	return nil
}

func (p Piece) validate() error {
	if !check.IsFinite(p.Slope) || !check.IsFinite(p.Offset) {
		return fmt.Errorf("the Slope is %v and the Offset is %v: give finite numbers", p.Slope, p.Offset)
	}
	return sets.Between(p.Lo, p.Hi).Validate()
}
