package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A relation is a combination of variables' columns, as given, that is exactly
// constant, as the sum of a factor's levels is. Any member can be replaced by the others.
type relation struct {
	members   []int
	multiples []float64
	// rounded says that it holds for the decimals as written, and not for their values in binary.
	rounded bool
}

// findRelations goes through the variables, whose Gram matrix is given, and
// returns the positions of a basis and the relations that it finds for the rest,
// each with its dependent first. A relation need hold only in the rows that
// count, and without centring its constant is zero.
//
// A Cholesky factor that grows by a column at a time suggests each relation, and exact arithmetic checks it.
func (d *design) findRelations(variables []int, gram kernel.Matrix, counts func(row int) bool) (basis []int, found []relation) {
	factor := kernel.NewMatrix(len(variables), len(variables))
	for k, j := range variables {
		size := len(basis)
		row, corner := order.Gather(gram.Row(k), basis), factor.View(0, 0, size, size)
		kernel.SolveLower(corner, row)
		if pivot := gram.At(k, k) - kernel.Dot(row, row); pivot > relationTol*gram.At(k, k) {
			copy(factor.Row(size), append(row, math.Sqrt(pivot)))
			basis = append(basis, k)
		} else if j < len(d.used) {
			kernel.SolveLowerT(corner, row)
			r := d.guessRelation(j, order.Gather(variables, basis), row)
			columns := d.columnsOf(r)
			exact := d.holds(r, columns, counts)
			r.rounded = !exact && d.spec.Loss == LeastSquares && makeWhole(columns) && d.holds(r, columns, counts)
			if exact || r.rounded {
				found = append(found, r)
			}
		}
	}
	return basis, found
}

// guessRelation turns the standardised weights of j on a basis into round multiples in the data's units.
func (d *design) guessRelation(j int, basis []int, weights []float64) relation {
	r := relation{members: []int{j}, multiples: []float64{-1}}
	for k, b := range basis {
		if b == len(d.used) { // the intercept
			continue
		}
		multiple := math.Round(weights[k]*d.spread(j)/d.spread(b)/relationGrain) * relationGrain
		if multiple != 0 {
			r.members, r.multiples = append(r.members, b), append(r.multiples, multiple)
		}
	}
	return r
}

func (d *design) spread(variable int) float64 { return d.columns[d.used[variable]].scale }

// columnsOf returns copies of the members' columns, as given.
func (d *design) columnsOf(r relation) [][]float64 {
	columns := make([][]float64, len(r.members))
	for k, j := range r.members {
		columns[k] = mat.Col(nil, d.used[j], d.given)
	}
	return columns
}

// makeWhole multiplies columns of short decimals by one power of ten, exactly, or reports that they are not such.
func makeWhole(columns [][]float64) bool {
	places, found := decimal.Places(columns...)
	return found && decimal.Shift(places, columns...)
}

// readingError bounds how far reading in binary moved a standardised column of
// the rounded relations, as a part of its length: one rounding of each entry, doubled to cover this formula's own.
func (d *design) readingError(relations []relation) float64 {
	most := 0.0
	for _, r := range relations {
		for _, j := range r.members {
			if r.rounded {
				c := d.columns[d.used[j]]
				most = max(most, 0x1p-52*(1+math.Abs(c.mean)/c.scale))
			}
		}
	}
	return most
}

func (d *design) holds(r relation, columns [][]float64, counts func(row int) bool) bool {
	constant, known := 0.0, d.spec.NoIntercept
	for i := range d.rows {
		if !counts(i) {
			continue
		}
		var sum proof.Ball
		for k, column := range columns {
			sum = sum.Add(proof.Exact(column[i]).Times(r.multiples[k]))
		}
		if !known {
			constant, known = sum.Mid, true
		}
		if sum != proof.Exact(constant) {
			return false
		}
	}
	return true
}

// growth returns a factor for relations among free variables that share no
// member, and otherwise +Inf. Every fit then has an equal with no more terms and a
// zero in each relation, at most that many times as long as its equal on the basis.
// Bridges may share the first factor: a model that lacks it moves its constant to one other.
func (d *design) growth(relations []relation) float64 {
	most, taken := 1.0, make([]bool, len(d.used))
	shared := !slices.ContainsFunc(relations, func(r relation) bool { return !d.bridges(r) })
	for _, r := range relations {
		sizes := make([]float64, len(r.members))
		for k, j := range r.members {
			if taken[j] && (!shared || d.rules[j].term != d.columns[d.factors[0].levels[0]].term) || d.rules[j].Interval != wholeLine {
				return math.Inf(1)
			}
			taken[j], sizes[k] = true, math.Abs(r.multiples[k])*d.spread(j)/d.spread(r.members[0])
		}
		most = max(most, 1+kernel.Norm(sizes)/slices.Min(sizes))
	}
	return most
}
