package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	vacant     = -1
	spareSlots = 6
	// maxKeptSlots is the largest size up to which a QP of every size is kept for reuse.
	maxKeptSlots = 256
)

// A support solves exactly the QP of the variables in play, each of which has a
// slot; all others are zero. The rows are elastic, at a steep penalty per unit
// of violation, so that every choice of cells has a value and the search can walk
// from an infeasible one to a feasible one.
type support struct {
	p       *miqp.Problem
	h       kernel.Matrix
	penalty float64
	stop    func() bool
	elastic int // the first slots, two per row, take up the rows' violations

	kinksAtZero []float64 // per kink, its value with every variable at zero

	slotOf []int // per variable, or vacant
	*slots
	bySize map[int]*slots

	unbounded bool // whether the last solve ended on a ray
	solving   bool
	began     int64 // the solver's work before this solve
}

// slots is the QP of a fixed number of variables.
type slots struct {
	variable []int // per slot, or vacant
	local    qp.Problem
	hessian  slotHessian
	saved    qp.State
	*qp.Solver
}

// A slotHessian has one row of zeros for all the elastic slots, and then a row for each other slot.
type slotHessian struct {
	elastic int
	rows    kernel.Matrix
}

func (h *slotHessian) Row(slot int) []float64 { return h.rows.Row(max(slot-h.elastic+1, 0)) }

func newSupport(p *miqp.Problem, penalty float64, stop func() bool) *support {
	s := &support{p: p, h: p.Dense(), penalty: penalty, stop: stop, elastic: 2 * p.A.Rows, slotOf: make([]int, p.Dim()),
		slots: &slots{}, bySize: map[int]*slots{}}
	for j := range s.slotOf {
		s.slotOf[j] = vacant
	}
	for _, k := range p.Kinks {
		s.kinksAtZero = append(s.kinksAtZero, kinkAtZero(k.Weight, k.Center))
	}
	return s
}

// empty vacates all slots and makes room for count variables. What it leaves
// depends on count alone, so that no result depends on what ran before.
func (s *support) empty(count int) {
	for _, j := range s.variable {
		if j != vacant {
			s.slotOf[j] = vacant
		}
	}
	size := (s.elastic + count + spareSlots + 7) &^ 7
	if s.slots = s.bySize[size]; s.slots == nil {
		s.allocate(size)
	}
	for slot := range s.variable {
		s.variable[slot] = vacant
		s.local.Linear[slot] = 0
		s.SetBounds(slot, 0, 0)
		for _, k := range s.local.Kinks {
			k.Weight[slot] = 0
		}
	}
	for slot := range s.elastic {
		s.SetTerm(slot, []qp.Piece{{Hi: math.Inf(1), Slope: s.penalty}})
	}
	s.Clear()
}

func (s *support) allocate(size int) {
	if size > maxKeptSlots {
		clear(s.bySize)
	}
	s.slots = &slots{variable: make([]int, size), hessian: slotHessian{s.elastic, kernel.NewMatrix(size-s.elastic+1, size)}}
	s.bySize[size] = s.slots
	s.local = qp.Problem{H: &s.hessian, Linear: make([]float64, size), A: kernel.NewMatrix(s.p.A.Rows, size), Lo: s.p.Lo, Hi: slices.Clone(s.p.Hi)}
	for r := range s.p.A.Rows {
		s.local.A.Set(r, 2*r, 1)
		s.local.A.Set(r, 2*r+1, -1)
	}
	for _, k := range s.p.Kinks {
		s.local.Kinks = append(s.local.Kinks, qp.Kink{Row: k.Row, Weight: make([]float64, size), Center: make([]float64, size)})
	}
	s.Solver = qp.New(&s.local)
	s.Stop = s.stop
}

// vacancy returns an unused slot, or vacant if there is none.
func (s *support) vacancy() int {
	for slot := s.elastic; slot < len(s.variable); slot++ {
		if s.variable[slot] == vacant {
			return slot
		}
	}
	return vacant
}

// place confines variable j to a cell, starting at x. It takes a slot if it has none.
func (s *support) place(j int, c *miqp.Cell, x float64) {
	if s.slotOf[j] == vacant {
		s.occupy(s.vacancy(), j)
	}
	s.SetBounds(s.slotOf[j], c.Lo, c.Hi)
	s.Suggest(s.slotOf[j], x)
}

func (s *support) occupy(slot, j int) {
	s.variable[slot], s.slotOf[j] = j, slot
	row, local := s.h.Row(j), s.hessian.Row(slot)
	for other, i := range s.variable { // a loop of its own, so that its cache misses overlap
		if i != vacant {
			local[other] = row[i]
		}
	}
	for other := s.elastic; other < len(local); other++ {
		s.hessian.rows.Set(other-s.elastic+1, slot, local[other])
	}
	s.local.Linear[slot] = s.p.Linear[j]
	for r := range s.p.A.Rows {
		s.local.A.Set(r, slot, s.p.A.At(r, j))
	}
	for i, k := range s.p.Kinks {
		s.local.Kinks[i].Weight[slot], s.local.Kinks[i].Center[slot] = k.Weight[j], k.Center[j]
	}
}

// vacate frees the slot of variable j, which is at zero and not free.
func (s *support) vacate(j int) {
	slot := s.slotOf[j]
	s.SetBounds(slot, 0, 0)
	s.variable[slot], s.slotOf[j] = vacant, vacant
}

// at returns the value of variable j.
func (s *support) at(j int) float64 {
	if slot := s.slotOf[j]; slot != vacant {
		return s.X()[slot]
	}
	return 0
}

// rowViolation returns by how much the rows are violated in all.
func (s *support) rowViolation() float64 {
	sum := 0.0
	for _, v := range s.X()[:s.elastic] {
		sum += v
	}
	return sum
}

// solve returns the least value, without the costs of the cells, or +Inf on failure.
func (s *support) solve(work *int64) float64 {
	s.solving, s.began = true, s.Work
	outside := s.chargeKinks()
	status := s.Solve()
	*work += s.uncounted() + solveOverhead
	s.solving, s.unbounded = false, status == qp.Unbounded
	if status != qp.Optimal {
		return math.Inf(1)
	}
	return s.Value() + outside + s.penalty*s.rowViolation()
}

// chargeKinks accounts for the kinks of the variables that have no slot. It takes
// those of the rows from their sides, and returns those of the objective. A vacant
// slot still has the kinks of its last variable, at zero, so they count once either way.
func (s *support) chargeKinks() (objective float64) {
	for i, k := range s.local.Kinks {
		if s.kinksAtZero[i] == 0 {
			continue
		}
		outside := s.kinksAtZero[i] - kinkAtZero(k.Weight, k.Center)
		if k.Row == qp.Objective {
			objective += outside
		} else {
			s.local.Hi[k.Row] = s.p.Hi[k.Row] - outside
		}
	}
	return objective
}

// uncounted returns the work so far of the solve that is under way, if there is one.
func (s *support) uncounted() int64 {
	if !s.solving {
		return 0
	}
	return s.Work - s.began
}

// solveOverhead is the fixed cost of a solve, in multiplications.
const solveOverhead = 4000
