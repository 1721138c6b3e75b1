package proof

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
)

// A Statement is what ties the variables of a problem together, as stated: its
// rows, quadratics and CVaRs. It is safe for concurrent use.
type Statement struct {
	source    *model.Problem
	rows      []lp.Row
	objective *quadratic
	tail      *tail
	caps      []capped
}

// A capped is one of a quadratic and a tail.
type capped struct {
	quadratic *quadratic
	tail      *tail
}

// NewStatement prepares for checks a problem whose objective is a model.Quadratic.
// diagonals has what a method takes out of the objective and then out of each cap,
// and is not trusted. An entry is nil for a CVaR, or for the Diagonal as stated. Only
// a Q, or more than the stated Diagonal, costs an n×n matrix and its factorisation.
func NewStatement(p *model.Problem, diagonals [][]float64, team kernel.Team) *Statement {
	s := &Statement{source: p, objective: newQuadratic(p.Objective.(*model.Quadratic), p.Dim, diagonals[0], team)}
	for _, r := range p.Rows {
		s.rows = append(s.rows, lp.Row{Index: r.Index, Value: r.Coef, Lo: r.Lo, Hi: r.Hi})
	}
	if p.CVaR != nil {
		s.tail = newTail(p.CVaR)
	}
	s.caps = make([]capped, len(p.Caps))
	for c := range p.Caps {
		switch of := p.Caps[c].Of.(type) {
		case *model.Quadratic:
			s.caps[c].quadratic = newQuadratic(of, p.Dim, diagonals[1+c], team)
		case *model.CVaR:
			s.caps[c].tail = newTail(of)
		}
	}
	return s
}

// At returns the bound on one point: its verified objective, or +Inf if it breaks a rule.
func (s *Statement) At(x []float64) Bound {
	switch value, err := s.source.Verify(x); err.(type) { //nolint:errorlint // Verify does not wrap a violation
	case nil:
		return Bound{value, true}
	case *model.Violation:
		return Vacuous()
	}
	return Bound{}
}

// A quadratic is a model.Quadratic with a diagonal that it is proved to spare.
type quadratic struct {
	stated   *model.Quadratic
	diagonal []float64

	// With a sum of squares and its own diagonal: F, with one row per variable, and the rows' lengths.
	factor  kernel.Matrix
	lengths []float64

	// Otherwise there is a curvature, and the Hessian is multiplied out.
	curvature *Curvature
	dense     func() *dense
}

// A dense is a quadratic with the rows of H − diag(d).
type dense struct {
	*QP
	d    []float64
	rest kernel.Matrix
}

func newQuadratic(stated *model.Quadratic, n int, d []float64, team kernel.Team) *quadratic {
	h := hessian.New(stated, n, team)
	q := &quadratic{stated: stated, diagonal: h.Ridge()}
	linear, constant := h.Linear(stated)
	whole := NewQP(QP{H: h, Linear: linear, Constant: constant, Stated: Affine{stated.Linear, stated.Target, stated.Constant}})
	taken := h.Ridge()
	q.dense = sync.OnceValue(func() *dense {
		rest := h.Sub(nil)
		for j, v := range taken {
			rest.Set(j, j, rest.At(j, j)-v)
		}
		return &dense{whole, taken, rest}
	})
	free := h.IsGram()
	for j, v := range d {
		free = free && v <= q.diagonal[j]
	}
	if free {
		q.factor, q.lengths = h.Factor(), make([]float64, n)
		for j := range q.lengths {
			if kernel.MaxAbs(q.factor.Row(j)) > 0 {
				q.lengths[j] = length(q.factor.Row(j))
			}
		}
		return q
	}
	for _, share := range diagonalShares {
		taken = make([]float64, n)
		for j, v := range d {
			taken[j] = share * min(max(v, 0), max(h.Diagonal()[j], 0))
		}
		q.curvature = whole.Decompose(taken, team)
		if !slices.Contains(q.curvature.spare, math.Inf(-1)) {
			break
		}
	}
	q.diagonal = q.curvature.total
	return q
}

// A tail is a CVaR: the greatest wᵀ(loss·x + shift) over weights in [0, most] that sum to 1.
type tail struct {
	loss         kernel.Matrix // one row per scenario
	shift        []float64
	most         float64   // not above the stated one, whatever the rounding
	largest      []float64 // the largest size in each column of loss
	largestShift float64
}

func newTail(c *model.CVaR) *tail {
	scenarios, n := c.Loss.Dims()
	t := &tail{loss: kernel.NewMatrix(scenarios, n), shift: make([]float64, scenarios), largest: make([]float64, n),
		most: (1 - widen) / ((1 - c.Confidence) * float64(scenarios)), largestShift: kernel.MaxAbs(c.Shift)}
	copy(t.shift, c.Shift)
	for s := range scenarios {
		for j, v := range mat.Row(t.loss.Row(s), s, c.Loss) {
			t.largest[j] = max(t.largest[j], math.Abs(v))
		}
	}
	return t
}

// admit sets w to weights in [0, most] that are near those given, which may be
// nil, and returns a number that the distance of their sum from 1 is not above.
func (t *tail) admit(w, given []float64) float64 {
	clear(w)
	sum := 0.0
	for s, v := range given {
		if v >= faint {
			w[s] = min(v, t.most)
			sum += w[s]
		}
	}
	room := float64(len(w))*t.most - sum
	total := Exact(-1)
	for s, v := range w {
		if sum > 1 {
			w[s] = v / sum
		} else if room > 0 {
			w[s] = min(v+(t.most-v)*((1-sum)/room), t.most)
		}
		total = total.Add(Exact(w[s]))
	}
	return max(total.Hi(), -total.Lo())
}
