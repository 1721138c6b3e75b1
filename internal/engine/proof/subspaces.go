package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// Subspaces bounds a quadratic objective on the points that are zero outside a set
// of variables, which grows and shrinks as a stack. Write the objective as
// ½zᵀAz + k with z = (x, 1). Cholesky steps on the set leave a number r in the
// corner of A, and A less r in that corner is semidefinite there, so the objective
// is at least r/2 + k. As in [Definite], the errors of the entries and of the
// steps come off the diagonal.
//
// Adding a variable to h others costs h multiplications for each variable that
// may still follow. A Subspaces serves one goroutine.
type Subspaces struct {
	Work int64

	team   kernel.Team
	a      kernel.Matrix // without the last row and column of A
	factor kernel.Matrix // a row for each variable of the set
	stages []stage       // one for each size of the set
	size   int
	column []float64
	covers []*cover // of each variable, or nil

	margin, cornerScale float64
	constant            Ball
	floor               Bound
}

// A stage is what the steps so far leave of A, for the variables from lo up to hi.
type stage struct {
	diagonal, last []float64
	corner         float64
	lo, hi         int
	sound          bool   // every pivot was positive
	cover          *cover // of the latest variable
	streak         int    // how many of the latest variables share it
	covered        bool   // the set holds a whole cover
}

// NewSubspaces returns the empty set for p, whose objective is a model.Quadratic.
// prices, which may be nil, are multipliers of the ends of the domains: positive
// for a lower end and negative for an upper. All other rules are dropped. Covers
// are sought among the groups, which are disjoint.
func NewSubspaces(p *model.Problem, prices []float64, groups [][]int, team kernel.Team) *Subspaces {
	q, n := p.Objective.(*model.Quadratic), p.Dim
	a, accuracy := squaresOf(q, n, team)
	root := stage{diagonal: make([]float64, n), last: make([]float64, n), corner: a.At(n, n), hi: n, sound: true}
	s := &Subspaces{team: team, a: a.View(0, 0, n, n), margin: Margin(n+1, accuracy+16*unit), cornerScale: root.corner, constant: Exact(q.Constant)}
	if q.Q == nil && kernel.MaxAbs(q.Linear) == 0 {
		s.floor = Bound{q.Constant, true}
	}
	copy(root.last, q.Linear)
	for j, price := range prices {
		end := p.Domain(j).Hull().Lo
		if price < 0 {
			end = p.Domain(j).Hull().Hi
		}
		if !math.IsInf(end, 0) {
			root.last[j], s.constant = root.last[j]-price, s.constant.Add(Exact(end).Times(price))
		}
	}
	s.covers = findCovers(q, root.last, groups)
	for j := range n {
		team.Poll(n, n)
		row := s.a.Row(j)
		if q.Diagonal != nil {
			row[j] += q.Diagonal[j]
		}
		scale := row[j]
		if q.Q != nil {
			scale += math.Abs(q.Q.At(j, j))
			for i := range row {
				row[i] += q.Q.At(j, i)
			}
		}
		root.diagonal[j], root.last[j] = row[j]-s.margin*scale-faint, root.last[j]-a.At(n, j)
	}
	s.stages = []stage{root}
	return s
}

// squaresOf returns the Gram matrix of the columns of F and the target.
func squaresOf(q *model.Quadratic, n int, team kernel.Team) (gram kernel.Matrix, accuracy float64) {
	if q.F == nil {
		return kernel.NewMatrix(n+1, n+1), 0
	}
	rows, _ := q.F.Dims()
	return Gram(n+1, rows, team, func(dst []float64, j, first int) {
		switch {
		case j < n:
			for i := range dst {
				dst[i] = q.F.At(first+i, j)
			}
		case q.Target != nil:
			copy(dst, q.Target[first:])
		default:
			clear(dst)
		}
	})
}

// Renumber empties the set, and gives the number k to the variable that had index[k]. The others are dropped.
func (s *Subspaces) Renumber(index []int) {
	n, old := len(index), s.stages[0]
	a, root := kernel.NewMatrix(n, n), stage{diagonal: make([]float64, n), last: make([]float64, n), corner: old.corner, hi: n, sound: true}
	for k, j := range index {
		gather(a.Row(k), s.a.Row(j), index)
	}
	gather(root.diagonal, old.diagonal, index)
	gather(root.last, old.last, index)
	s.covers = order.Gather(s.covers, index)
	s.a, s.factor, s.stages, s.size = a, kernel.Matrix{}, []stage{root}, 0
}

// Size returns the number of variables in the set.
func (s *Subspaces) Size() int { return s.size }

// Shrink takes the latest variables out of the set, until it has the given size.
func (s *Subspaces) Shrink(size int) { s.size = min(s.size, size) }

// Add puts the variables from first up to end in the set. Only those from lo up
// to hi may follow. That range must hold them, as must those of the earlier calls.
func (s *Subspaces) Add(first, end, lo, hi int) {
	lo, hi = max(lo, s.stages[s.size].lo), min(hi, s.stages[s.size].hi)
	if first < end && (first < lo || end > hi) {
		panic("proof: a variable was added out of turn")
	}
	for k := range end - first {
		j := first + k
		switch {
		case j == lo:
			lo++
		case end-k == hi: // from the top down, so that the range shrinks
			hi--
			j = hi
		}
		s.team.PollAfter(int64(k) * int64(s.size) * int64(hi-lo))
		s.step(j, lo, hi)
	}
}

// step is one Cholesky step. A variable without a positive pivot is passed over, as if it depended on the others.
func (s *Subspaces) step(j, lo, hi int) {
	s.reserve()
	h := s.size
	now, next, row := &s.stages[h], &s.stages[h+1], s.factor.Row(h)[lo:hi]
	s.size++
	s.Work += pivotWork
	next.lo, next.hi, next.sound, next.cover, next.streak = lo, hi, now.sound, s.covers[j], 1
	if next.cover == now.cover {
		next.streak += now.streak
	}
	completes := next.cover != nil && next.streak == next.cover.size && !math.IsInf(now.diagonal[j], -1)
	next.covered = now.covered || completes
	inverse := 0.0
	switch {
	case completes && now.covered: // it adds nothing to the span
	case now.diagonal[j] > 0:
		inverse = 1 / math.Sqrt(now.diagonal[j])
	default:
		next.sound = false
	}
	last := now.last[j] * inverse
	next.corner = now.corner - last*last
	if lo == hi {
		return
	}
	for k := range h {
		s.column[k] = -s.factor.At(k, j)
	}
	copy(row, s.a.Row(j)[lo:hi])
	kernel.AddMulVecT(row, s.factor.View(0, lo, h, hi-lo), s.column[:h])
	for i, v := range row {
		v *= inverse
		row[i], next.diagonal[lo+i], next.last[lo+i] = v, now.diagonal[lo+i]-v*v, now.last[lo+i]-v*last
	}
	next.diagonal[j] = math.Inf(-1) // it cannot be added again
	s.Work += int64((h + scalarWork) * (hi - lo + scalarWork))
}

// A pivot costs pivotWork multiplications of a vector kernel, and a scalar loop scalarWork for each entry.
const pivotWork, scalarWork = 100, 12

// reserve makes room for one more variable.
func (s *Subspaces) reserve() {
	n := s.a.Rows
	if s.size+1 == len(s.stages) {
		s.stages = append(s.stages, stage{diagonal: make([]float64, n), last: make([]float64, n)})
	}
	if s.size == s.factor.Rows {
		taller := kernel.NewMatrix(2*s.size+8, n)
		copy(taller.Data, s.factor.Data)
		s.factor, s.column = taller, make([]float64, taller.Rows)
	}
}

// Estimate is near the least value on the set, even if its variables depend on one another. It proves nothing.
func (s *Subspaces) Estimate() float64 { return s.stages[s.size].corner/2 + s.constant.Mid }

// Bound returns a bound on the points that are zero outside the set. There is
// none unless the Hessian is definite on it, but for covers.
func (s *Subspaces) Bound() Bound {
	now := &s.stages[s.size]
	if !now.sound {
		return Bound{}
	}
	// Below zero, the squares that were taken from the corner outweigh what it held.
	doubt := s.margin*(s.cornerScale+3*max(-now.corner, 0)) + tiny
	return below(Ball{now.corner / 2, doubt / 2}.Add(s.constant))
}

// Floor returns the bound that holds everywhere if the objective is a sum of squares, and otherwise none.
func (s *Subspaces) Floor() Bound { return s.floor }
