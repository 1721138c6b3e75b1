package model

import "math"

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
	piece := t.piece(v)
	return math.FMA(piece.Slope, v, piece.Offset)
}

// piece returns the first piece that holds v, or else the zero Piece.
func (t *Term) piece(v float64) Piece {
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
