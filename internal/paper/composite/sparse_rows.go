package composite

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// sparseRows are rows that are projected on as they stand, without a dense
// normal or a Gram matrix.
type sparseRows struct {
	rows    []model.Row
	squares []float64 // ‖a‖² of each
	entries int64
}

func newSparseRows(rows []model.Row) sparseRows {
	var s sparseRows
	for _, row := range rows {
		if square := kernel.Dot(row.Coef, row.Coef); square > 0 {
			s.rows, s.squares = append(s.rows, row), append(s.squares, square)
			s.entries += int64(len(row.Coef))
		}
	}
	return s
}

// sweepWork returns the work of one pass over the rows.
func (s *sparseRows) sweepWork() int64 { return 20*s.entries + 50*int64(len(s.rows)) }

// shift adds the rows to x, each times its multiplier.
func (s *sparseRows) shift(x, multipliers []float64) {
	for i, m := range multipliers {
		addRow(x, m, &s.rows[i])
	}
}

// sweep updates each multiplier in turn, and x with it, and returns the largest change.
func (s *sparseRows) sweep(x, multipliers []float64) float64 {
	change := 0.0
	for i := range s.rows {
		row := &s.rows[i]
		value := row.Value(x) - multipliers[i]*s.squares[i]
		next := (min(max(value, row.Lo), row.Hi) - value) / s.squares[i]
		addRow(x, next-multipliers[i], row)
		change, multipliers[i] = max(change, math.Abs(next-multipliers[i])), next
	}
	return change
}

func addRow(x []float64, weight float64, row *model.Row) {
	if weight != 0 {
		for i, a := range row.Coef {
			x[row.Variable(i)] += weight * a
		}
	}
}
