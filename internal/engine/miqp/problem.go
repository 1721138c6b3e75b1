// Package miqp compiles a problem with a quadratic objective and linear rows
// into the scaled form on which the support search and branch and bound work.
//
// All that is discrete about a variable becomes its list of cells: intervals
// and points, in each of which its cost and its share of every count are
// constant. Choosing one cell per variable leaves a QP, which is convex if the
// objective is.
package miqp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// MaxDense is the most variables for which the Hessian is formed as a matrix.
const MaxDense = 2500

// A Problem is, in scaled variables,
//
//	minimise   ½xᵀHx + Linearᵀx + Constant + kinks + the costs of the cells
//	subject to Lo ≤ Ax + kinks ≤ Hi, Limits, each x[j] in one of Cells[j].
//
// It is not changed after Compile and is safe for concurrent use.
type Problem struct {
	H        *hessian.Operator
	Linear   []float64
	Constant float64
	A        kernel.Matrix
	Lo, Hi   []float64
	Kinks    []qp.Kink
	Cells    [][]Cell // ascending
	Limits   []Limit

	// Holdings is the limit that counts the variables away from an isolated zero.
	// It is there even if it cannot bind, and is −1 only if there are none.
	Holdings int
	// Floor is a value that the objective is plainly never below, or −Inf.
	Floor float64
	// Unit is the original objective per unit of this one.
	Unit float64
	// Dense returns H as a shared matrix, formed at the first call.
	Dense func() kernel.Matrix
	// Convex reports whether H is positive semidefinite.
	Convex func() bool

	stated proof.Affine
	box    func() (lo, hi []float64) // in the variables of the source
	index  []int                     // of these variables there; nil if they are the same
	scale  []float64                 // original variable per unit of this one; powers of two, so nothing is rounded
}

// A Limit bounds the number of variables whose cells count towards it.
type Limit = cell.Limit

// Fits says why p cannot be compiled, or returns nil.
func Fits(p *model.Problem) error {
	if err := Form(p); err != nil {
		return err
	}
	if err := checkSize(p); err != nil {
		return err
	}
	return checkIntegers(p)
}

// The rows are held as a dense matrix, and those that bind are part of a dense inverse.
const (
	maxRows    = 5000
	maxEntries = 50_000_000
)

// TooLarge reports whether the rows or Q of p, which has the Form, cannot be held as dense matrices.
func TooLarge(p *model.Problem) bool { return checkSize(p) != nil }

func checkSize(p *model.Problem) error {
	if rows := len(p.Rows); rows > maxRows || rows*p.Dim > maxEntries {
		return fmt.Errorf("it holds rows as a dense matrix (at most %d rows and %d entries), and there are %d rows of %d variables: use auto",
			maxRows, maxEntries, rows, p.Dim)
	}
	q := p.Objective.(*model.Quadratic).Q
	if _, dense := q.(mat.RawSymmetricer); q != nil && !dense && p.Dim*p.Dim > maxEntries {
		return fmt.Errorf("it holds Q as a dense matrix (at most %d entries), and there are %d variables: use auto, or give the objective as F and Diagonal", maxEntries, p.Dim)
	}
	return nil
}

// Form is Fits without regard to size.
func Form(p *model.Problem) error {
	if !cell.IsPlain(p) {
		return errors.New("it takes no Terms, Steps, Caps or CVaR")
	}
	return cell.Form(p)
}

// Compile scales a valid problem that Fits. The team does, and may abandon,
// all work on its Hessian. It costs a few passes over the Hessian and the rows.
func Compile(source *model.Problem, team kernel.Team) *Problem {
	source = withoutIntegers(source)
	cells, limits := cell.DescribePlain(source)
	return CompileCells(source, cells, limits, team)
}

// CompileCells is Compile with the given cells and limits in place of the source's
// own. It takes them over. They are ascending, and no cost is negative.
func CompileCells(source *model.Problem, cells [][]Cell, limits []Limit, team kernel.Team) *Problem {
	q, n := source.Objective.(*model.Quadratic), source.Dim
	p := &Problem{H: hessian.New(q, n, team), A: kernel.NewMatrix(len(source.Rows), n)}
	p.Linear, p.Constant = p.H.Linear(q)
	p.stated = proof.Affine{Linear: make([]float64, n), Target: slices.Clone(q.Target), Constant: q.Constant}
	copy(p.stated.Linear, q.Linear)
	p.box = sync.OnceValues(func() (lo, hi []float64) { return impliedBox(source, team.Stop) })
	if g := cell.L1Penalty(source); g != nil {
		p.addKink(qp.Objective, g)
	}
	for r := range source.Rows {
		team.Poll(p.A.Rows, n)
		row := &source.Rows[r]
		for i, a := range row.Coef {
			p.A.Set(r, row.Variable(i), a)
		}
		p.Lo, p.Hi = append(p.Lo, row.Lo), append(p.Hi, row.Hi)
		if row.Abs != nil {
			p.addKink(r, row.Abs)
		}
	}
	p.Cells, p.Limits = cells, limits
	p.countHoldings()
	p.shareCounts()
	p.equilibrate(team)
	p.Floor = math.Inf(-1)
	if q.Q == nil && kernel.MaxAbs(q.Linear) == 0 { // a sum of squares
		p.Floor = q.Constant / p.Unit
	}
	p.Dense = sync.OnceValue(p.H.Matrix)
	p.Convex = sync.OnceValue(p.H.Convex)
	return p
}

func (p *Problem) addKink(row int, g *sets.L1) {
	k := qp.Kink{Row: row, Weight: make([]float64, p.Dim()), Center: make([]float64, p.Dim())}
	copy(k.Weight, g.Weights)
	copy(k.Center, g.Center)
	p.Kinks = append(p.Kinks, k)
}

// Dim returns the number of variables.
func (p *Problem) Dim() int { return len(p.Linear) }

// Original returns x in the variables of the source problem.
func (p *Problem) Original(x []float64) []float64 {
	original := make([]float64, len(x))
	for j, v := range x {
		if v != 0 { // never −0
			original[j] = v * p.scale[j]
		}
	}
	return original
}

// Scaled is the inverse of Original.
func (p *Problem) Scaled(original []float64) []float64 {
	x := make([]float64, len(original))
	for j, v := range original {
		x[j] = v / p.scale[j]
	}
	return x
}

// Restrict returns the problem in the variables listed in index. The others
// must be Idle; they stay at zero.
func (p *Problem) Restrict(index []int) *Problem {
	sub := *p
	sub.H, sub.Cells, sub.scale = p.H.Restrict(index), order.Gather(p.Cells, index), order.Gather(p.scale, index)
	sub.stated.Linear, sub.index = order.Gather(p.stated.Linear, index), index
	if p.index != nil {
		sub.index = order.Gather(p.index, index)
	}
	rows := p.restrictRows(index)
	sub.Linear, sub.A, sub.Kinks = rows.Linear, rows.A, rows.Kinks
	sub.Dense = sync.OnceValue(sub.H.Matrix)
	return &sub
}

// restrictRows returns all but the Hessian of the QP in the listed variables.
func (p *Problem) restrictRows(index []int) *qp.Problem {
	sub := &qp.Problem{Linear: order.Gather(p.Linear, index), A: kernel.NewMatrix(p.A.Rows, len(index)), Lo: p.Lo, Hi: p.Hi}
	for r := range p.A.Rows {
		copy(sub.A.Row(r), order.Gather(p.A.Row(r), index))
	}
	for _, k := range p.Kinks {
		sub.Kinks = append(sub.Kinks, qp.Kink{Row: k.Row, Weight: order.Gather(k.Weight, index), Center: order.Gather(k.Center, index)})
	}
	return sub
}

// Continuous returns the QP with Hessian h and no restriction on the variables.
func (p *Problem) Continuous(h qp.Hessian) *qp.Problem {
	return &qp.Problem{H: h, Linear: p.Linear, A: p.A, Lo: p.Lo, Hi: p.Hi, Kinks: p.Kinks}
}
