package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// CorrectRows moves the rows' multipliers until no slope of a flat variable
// leads to a far end of its range, from lo to hi. If it reports true, cells
// within those ranges are to be allowed anew. It costs a [Dual.Correct] on the rows.
func (t *Tangent) CorrectRows(b *Budget, lo, hi []float64) bool {
	l := t.linearise(lo, hi)
	rad := make([]float64, len(l.live))
	for at, j := range l.live {
		l.Cost[at], l.Diagonal[at] = t.smooth[j], t.proved.total[j]
		if !t.q.Flat(j) {
			rad[at] = t.gamma*t.q.linearSize[j] + t.drift*t.q.root[j]
		}
	}
	return t.adopt(b, l, t.level, rad)
}

// CorrectAll is CorrectRows on the objective as stated, whose tangent moves too. It
// needs no curvature and has no error of H to pay for, but has only the ridge for d.
// It costs a [Dual.Correct] on the rows and the parts of H.
func (t *Tangent) CorrectAll(b *Budget, lo, hi []float64, team kernel.Team) bool {
	l := t.asStated(lo, hi)
	if l.Q != nil {
		l.Q = NewSemidefinite(l.Q.rows, team)
		if l.Q == nil {
			return false
		}
	}
	return t.adopt(b, l, Ball{}, make([]float64, len(l.live)))
}

// asStated is linearise with the objective as stated. Nothing is proved of its Q yet.
func (t *Tangent) asStated(lo, hi []float64) *linearised {
	q, l := t.q, t.linearise(lo, hi)
	dense, factor := q.H.Parts(l.live)
	for at, j := range l.live {
		l.Cost[at], l.Diagonal[at] = q.Stated.Linear[j], q.H.Ridge()[j]
	}
	squares := kernel.NewMatrix(factor.Cols, factor.Rows)
	kernel.Transpose(squares, factor)
	l.Squares = make([]lp.Row, squares.Rows)
	for i := range l.Squares {
		l.Squares[i].Value = squares.Row(i)
	}
	for i, target := range q.Stated.Target {
		l.Squares[i].Lo = target
	}
	if dense.Rows > 0 {
		rows := make([]lp.Row, len(l.Cost))
		for i := range dense.Rows {
			rows[i] = nonzeros(dense.Row(i))
		}
		l.Q = &Semidefinite{rows: rows}
	}
	l.Constant = q.Stated.Constant
	return l
}

// A linearised is a QP as a Program in its live variables, which are those that
// need not be zero, and one more for each absolute value. x and y are its guesses.
type linearised struct {
	Program
	live []int
	x, y []float64
}

// linearise leaves the objective of the live variables to be filled in.
func (t *Tangent) linearise(lo, hi []float64) *linearised {
	q, l := t.q, &linearised{y: slices.Clone(t.y)}
	for j := range lo {
		from, to := q.clip(j, lo[j], hi[j])
		if from != 0 || to != 0 || slices.ContainsFunc(q.Kinks, func(k qp.Kink) bool { return k.Weight[j] != 0 && k.Center[j] != 0 }) {
			l.live = append(l.live, j)
			l.addVariable(from, to, t.x[j])
		}
	}
	for r := range q.Lo {
		row := nonzeros(order.Gather(q.A.Row(r), l.live))
		row.Lo, row.Hi = q.Lo[r], q.Hi[r]
		l.Rows = append(l.Rows, row)
	}
	for at, j := range l.live {
		if len(q.Kinks) > 0 {
			t.splitKinks(l, at, j)
		}
	}
	return l
}

// dropIdle empties the idle rows, since any multiplier that a correction gave one would cost its slack.
func (t *Tangent) dropIdle(l *linearised) {
	l.Rows = slices.Clone(l.Rows)
	for r := range t.q.Lo {
		if t.idle(r) {
			l.Rows[r], l.y[r] = lp.Row{}, 0
		}
	}
}

// idle reports whether a row is plainly slack at the tangent's point.
func (t *Tangent) idle(row int) bool {
	q, value := t.q, kernel.Dot(t.q.A.Row(row), t.x)
	room := plainSlack * max(math.Abs(value), 1)
	return q.H != nil && q.Lo[row] < value-room && value+room < q.Hi[row] &&
		!slices.ContainsFunc(q.Kinks, func(k qp.Kink) bool { return k.Row == row })
}

func (l *linearised) addVariable(lo, hi, x float64) int {
	l.Lower, l.Upper, l.x = append(l.Lower, lo), append(l.Upper, hi), append(l.x, x)
	l.Cost, l.Diagonal = append(l.Cost, 0), append(l.Diagonal, 0)
	return len(l.x) - 1
}

// splitKinks replaces each |x[j] − center| by a variable that two rows hold above
// it. Their multipliers make up the subgradient that leaves x[j] the least slope.
func (t *Tangent) splitKinks(l *linearised, at, j int) {
	x, slope := t.x[j], t.smooth[j]+t.proved.total[j]*t.x[j]
	for r, y := range t.y {
		slope += y * t.q.A.At(r, j)
	}
	for i := range t.q.Kinks {
		if k := &t.q.Kinks[i]; x != k.Center[j] {
			slope += math.Copysign(kinkWeight(k, j, t.y), x-k.Center[j])
		}
	}
	for i := range t.q.Kinks {
		k := &t.q.Kinks[i]
		if k.Weight[j] == 0 {
			continue
		}
		w, center := kinkWeight(k, j, t.y), k.Center[j]
		subgradient := math.Copysign(w, x-center)
		if x == center {
			subgradient = min(max(-slope, -w), w)
			slope += subgradient
		}
		reach := max(Exact(l.Upper[at]).Add(Exact(-center)).Hi(), Exact(center).Add(Exact(-l.Lower[at])).Hi())
		above := l.addVariable(0, reach, math.Abs(x-center))
		if k.Row == qp.Objective {
			l.Cost[above] = k.Weight[j]
		} else {
			row := &l.Rows[k.Row]
			row.Index, row.Value = append(row.Index, above), append(row.Value, k.Weight[j])
		}
		for _, sign := range [...]float64{1, -1} {
			l.Rows = append(l.Rows, lp.Row{Index: []int{at, above}, Value: []float64{sign, -1}, Lo: math.Inf(-1), Hi: sign * center})
			l.y = append(l.y, (w+sign*subgradient)/2)
		}
	}
}

func nonzeros(dense []float64) lp.Row { return (&lp.Row{Value: dense}).Nonzeros() }

// adopt takes its slopes and constant from the corrected dual of l, whose objective
// lacks level, and whose costs of the live variables err by at most rad.
func (t *Tangent) adopt(b *Budget, l *linearised, level Ball, rad []float64) bool {
	t.dropIdle(l)
	size := int64(min(len(l.Cost)+len(l.Rows)+len(l.Squares), 1<<16))
	d := Dual{Budget: Budget{Stop: b.Stop, MaxWork: stalled * (size + 8) * (size + 8) * (size + 8)}}
	defer func() { b.Work += d.Work }()
	d.Set(&l.Program, l.x, l.y)
	if t.q.H == nil || !d.Sharpen(l.x) { // a refutation has no point to go by
		d.Set(&l.Program, l.x, l.y)
		d.Correct()
	}
	if slices.Contains(d.least[len(l.live):], math.Inf(-1)) {
		return false
	}
	t.constant, t.kinks, t.curvature = d.finite.Add(level), nil, make([]float64, len(t.x))
	for j := range t.x {
		t.slopeLo[j], t.slopeHi[j] = math.Inf(-1), math.Inf(1)
	}
	for at, j := range l.live {
		t.slopeLo[j], t.slopeHi[j] = Ball{d.slopeLo[at], rad[at]}.Lo(), Ball{d.slopeHi[at], rad[at]}.Hi()
		t.curvature[j] = l.curvature(at)
		if !math.IsInf(d.least[at], -1) {
			t.constant = t.constant.Add(Exact(-d.least[at]))
		}
	}
	t.forbidAll()
	return true
}
