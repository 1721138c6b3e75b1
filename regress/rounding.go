package regress

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

const (
	// tall is the number of rows per column from which the data are compressed.
	tall = 3
	// maxExamined is the most columns whose Gram matrix is formed. Beyond this
	// it takes longer than compression saves.
	maxExamined = 300
)

func worthExamining(rows, columns int) bool { return rows > columns && columns <= maxExamined }

// spreadAccuracy is the relative error of a column's computed variance, and so of its ridge.
func spreadAccuracy(rows int) float64 { return 2 * proof.Gamma(rows+16) }

// A rounding is what is proved of the difference between the sum of squares that
// the solver sees and that of the data as given. It grows with the coefficients,
// and only a ridge, or columns that are independent but for exact relations, limit those.
// The zero value says that none is proved.
type rounding struct {
	rows      int
	ridged    bool
	least     float64 // every fit has an equal with ‖Zx‖² ≥ least·n·‖x‖², for the exact Z with the rows of the ridge
	drift     float64 // no mean of a centred column is beyond it
	relations []relation
	reading   float64 // what a column errs by beyond columnAccuracy, where a relation takes it as written

	compressed *model.Quadratic // with one row more than it has columns, or nil
	accuracy   float64          // of each entry of its Gram matrix, over n
	shift      float64          // added to the diagonal of that, so that it is definite despite the relations
}

// examine takes the standardised columns and then the target as the rows of z, in
// O(np²). Tall data are compressed to a Cholesky factor of their Gram matrix, which
// stands for them in every sum of squares; refine recovers the digits that this loses.
func (d *design) examine(z kernel.Matrix, team kernel.Team) rounding {
	p, n := z.Rows-1, float64(z.Cols)
	r := rounding{rows: z.Cols, ridged: d.spec.Ridge > 0, drift: d.drift(store{Matrix: z}, z.Row(p))}
	gram, accuracy := proof.Gram(z.Rows, z.Cols, team, func(dst []float64, k, first int) { copy(dst, z.Row(k)[first:]) })
	l, target := gram.View(0, 0, p, p), gram.Row(p)
	r.least, r.relations = d.leastStretch(l, accuracy+4*columnAccuracy+2*r.drift*r.drift, team)
	r.least, r.reading = r.least/n, d.readingError(r.relations)
	if r.relations != nil {
		r.shift = shiftMargins * proof.Margin(p, proof.Gamma(p))
		for j := range p {
			l.Row(j)[j] += r.shift * n
		}
	}
	if r.least == 0 || z.Cols <= tall*p && r.shift == 0 || !team.Cholesky(l) {
		return r
	}
	kernel.SolveLower(l, target[:p])
	rest := target[p] - kernel.Dot(target[:p], target[:p]) // an exact fit may leave it below zero
	target[p], r.accuracy = math.Sqrt(max(rest, 0)), accuracy+proof.Gamma(p+4)+max(-rest, 0)/n
	f := kernel.NewMatrix(p+1, p)
	for j := range p {
		for i, v := range l.Row(j)[:j+1] {
			f.Set(i, j, v)
		}
	}
	r.compressed = &model.Quadratic{F: dense(f), Target: target}
	return r
}

// drift returns a number that the mean of no centred column, nor that of the target y, is beyond.
func (d *design) drift(z store, y []float64) float64 {
	if d.spec.NoIntercept {
		return 0
	}
	ones, sums := slices.Repeat([]float64{1}, d.rows), make([]float64, len(d.rules))
	if z.byRow {
		kernel.AddMulVecT(sums, z.rowsOf(len(sums)), ones)
	} else {
		kernel.MulVec(sums, z.View(0, 0, len(sums), d.rows), ones)
	}
	return max(kernel.MaxAbs(sums), math.Abs(kernel.Dot(y, ones)))/float64(d.rows) + 2*proof.Gamma(d.rows)
}

// leastStretch returns a number that ‖Zx‖²/‖x‖² is not below, or 0, for the x that have a zero in each of the relations.
func (d *design) leastStretch(gram kernel.Matrix, accuracy float64, team kernel.Team) (float64, []relation) {
	least := proof.LeastEigenvalue(gram, accuracy, team)
	if least > 0 || d.spec.Ridge > 0 {
		return least, nil
	}
	all := make([]int, gram.Rows)
	for j := range all {
		all[j] = j
	}
	basis, relations := d.findRelations(all, gram, func(int) bool { return true })
	growth := d.growth(relations)
	if len(basis)+len(relations) < len(all) || math.IsInf(growth, 1) {
		return 0, nil
	}
	part := kernel.NewMatrix(len(basis), len(basis))
	for k, j := range basis {
		copy(part.Row(k), order.Gather(gram.Row(j), basis))
	}
	return proof.LeastEigenvalue(part, accuracy+4*d.readingError(relations), team) / (growth * growth), relations
}

// compression returns the error of the compressed sum of squares for k coefficients, over n·reach².
func (r *rounding) compression(k int) float64 { return r.accuracy + r.shift/float64(max(k, 1)) }

// reach bounds 1 + ‖x‖₁ for k coefficients whose objective is below the one given,
// by ‖Zx‖ ≤ ‖y‖ + ‖y − Zx‖. It has a hundredth to spare, which covers the
// rounding of its own and its users' formulas, and that ‖y‖² is only nearly n.
func (r *rounding) reach(k int, objective float64) float64 {
	return 1.01 * (1 + (1+math.Sqrt(2*objective/float64(r.rows)))*math.Sqrt(float64(k)/r.least))
}

// compresses reports whether, with k coefficients, compression costs the bound next to nothing.
func (r *rounding) compresses(k int) bool {
	return r.compressed != nil && r.compression(k)*math.Pow(r.reach(k, float64(r.rows)/2), 2) <= compressionGap
}

// pay turns a bound on the solver's problem, for k coefficients, into one on the
// data as given. Where nothing limits them it remains one on the standardised data.
func (r *rounding) pay(k int, bound float64) float64 {
	if r.least == 0 || !(bound > 0) {
		return bound
	}
	n, reach, inSquares := float64(r.rows), r.reach(k, bound), r.drift*r.drift
	if r.compresses(k) {
		inSquares += r.compression(k)
	}
	// The residuals are off by a vector of length e, and (√(2b) − e)²/2 ≥ b − e√(2b).
	loss := n*inSquares*reach*reach/2 + (columnAccuracy+r.reading)*reach*math.Sqrt(2*n*bound) + proof.Gamma(0)*bound
	if r.ridged {
		loss += spreadAccuracy(r.rows) * bound
	}
	return max(bound-loss, 0)
}
