package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A Cell is an interval of one variable on which its cost and its counts are constant.
type Cell = cell.Plain

// An Affine is what a quadratic objective has besides its Hessian, as stated:
// with the factor F of that, Linearᵀx + Constant − TargetᵀFᵀx + ½|Target|².
type Affine struct {
	Linear, Target []float64
	Constant       float64
}

// A QP is the problem
//
//	minimise   ½xᵀHx + Linearᵀx + Constant + kinks + the costs of the cells
//	subject to Lo ≤ Ax + kinks ≤ Hi, Fewest ≤ the counts of the cells ≤ Most.
//
// H, Linear and Constant are multiplied out in floating point, and every claim
// pays for that: it holds for the parts of H and for Stated, which are exact.
type QP struct {
	H            *hessian.Operator // convex; nil only in Rules
	Linear       []float64
	Constant     float64
	Stated       Affine
	A            kernel.Matrix
	Lo, Hi       []float64
	Kinks        []qp.Kink
	Fewest, Most []float64
	Lower, Upper []float64 // a box that holds every feasible point

	// With s = root, τ = target and η = accuracy, H[i,j] errs by at most η·sᵢsⱼ,
	// Linear[j] by η·sⱼτ and Constant by η·τ²/2, and the last two by one rounding more.
	root             []float64
	target, accuracy float64
	linearSize       []float64
	sizes            kernel.Matrix // |A|
	rules            *QP
}

// NewQP prepares q for checks, in O(mn) time and memory.
func NewQP(q QP) *QP {
	q.root, q.accuracy = q.H.Roots(), Gamma(q.H.Terms())
	q.target = kernel.Norm(q.Stated.Target)
	q.linearSize, q.sizes = absolute(slices.Clone(q.Linear)), q.A.Clone()
	absolute(q.sizes.Data)

	rules, zeros := q, make([]float64, len(q.Linear))
	rules.H, rules.Linear, rules.Constant, rules.Stated = nil, zeros, 0, Affine{}
	rules.root, rules.target, rules.linearSize = zeros, 0, zeros
	rules.Kinks = slices.DeleteFunc(slices.Clone(q.Kinks), func(k qp.Kink) bool { return k.Row == qp.Objective })
	q.rules = &rules
	return &q
}

func absolute(v []float64) []float64 {
	for i, t := range v {
		v[i] = math.Abs(t)
	}
	return v
}

// Flat reports whether the objective is linear in variable j.
func (q *QP) Flat(j int) bool { return q.root[j] == 0 }

// Floor returns the bound that leaves out the squares, kinks and costs, none of which is negative.
func (q *QP) Floor() Bound {
	if !q.H.IsGram() {
		return Bound{}
	}
	var d Dual
	d.Set(&Program{Problem: lp.Problem{Cost: q.Stated.Linear, Lower: q.Lower, Upper: q.Upper},
		Constant: q.Stated.Constant, Diagonal: q.H.Ridge()}, nil, nil)
	return d.Bound()
}

// clip returns the part of [lo, hi] that is in the box, or else its nearest end.
func (q *QP) clip(j int, lo, hi float64) (float64, float64) {
	if q.Lower[j] > lo {
		lo = min(q.Lower[j], hi)
	}
	if q.Upper[j] < hi {
		hi = max(q.Upper[j], lo)
	}
	return lo, hi
}

// kinkWeight returns the weight of variable j's kink when the rows have multipliers y.
func kinkWeight(k *qp.Kink, j int, y []float64) float64 {
	if k.Row == qp.Objective {
		return k.Weight[j]
	}
	return y[k.Row] * k.Weight[j]
}

// usable returns the multiplier of a row, or zero if it is faint or prices an open side, and the side.
func (q *QP) usable(row int, y float64) (multiplier, side float64) {
	side = q.Hi[row]
	if y < 0 {
		side = q.Lo[row]
	}
	if math.IsInf(side, 0) || !(math.Abs(y) >= faint) {
		return 0, 0
	}
	return y, side
}
