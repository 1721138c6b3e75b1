package polish

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

const (
	// smallDense is the most entries, 16 MiB, that sparse rows may take in dense form.
	smallDense = 1 << 21
	// Rows are sparse if fewer than one in sparseShare of their entries are given.
	sparseShare = 8
)

// KeepSparse reports whether rows in dim variables are too many and too sparse
// to be held as a dense matrix, with a square one of their own number beside it.
func KeepSparse(rows []model.Row, dim int) bool {
	entries := 0
	for i := range rows {
		entries += len(rows[i].Coef)
	}
	return len(rows)*(dim+len(rows)) > smallDense && sparseShare*entries < len(rows)*dim
}

// compact returns the QP of a restricted problem within bounds, which may be nil,
// without the rows that have lost all their variables. The verifier still checks
// those. It returns nil if what is left is no QP, or should stay sparse.
func (p *Polisher) compact(sub *model.Problem, lo, hi []float64) *miqp.Problem {
	qp := &model.Problem{Dim: sub.Dim, Objective: sub.Objective, Penalty: sub.Penalty, Constraints: sub.Constraints, Set: sub.Set}
	qp.Rows = slices.DeleteFunc(slices.Clone(sub.Rows), func(row model.Row) bool { return len(row.Coef) == 0 && row.Abs == nil })
	for j := range lo {
		qp.Domains = append(qp.Domains, sets.Domain{{Lo: lo[j], Hi: hi[j]}})
	}
	if miqp.Form(p.Flat) != nil || miqp.Fits(qp) != nil || KeepSparse(qp.Rows, qp.Dim) {
		return nil
	}
	return miqp.Compile(qp, p.team)
}
