package qp

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A member is a free variable with the piece in which it moves. No kink lies
// inside that piece, and its slope includes the objective's kinks.
type member struct {
	j int
	Piece
	diagonal float64 // H[j,j]
}

// State is a point with its free set and the inverse of their KKT matrix
//
//	M = [ 0   A_F ]
//	    [ A_Fᵀ H_FF + diag(Curve) ].
type State struct {
	x, y    []float64
	free    []member
	inverse kernel.Matrix // square; only the leading m + len(free) rows and columns are used
	growth  float64       // the largest entry added to the inverse since it was computed afresh
	age     int           // updates since then
	stale   bool          // whether the inverse has yet to be computed
}

// Save copies the state into dst in O(n + k²) time.
func (s *Solver) Save(dst *State) { dst.copyFrom(&s.State) }

// Restore returns to a state saved by a solver of the same problem. The terms stay as they are.
func (s *Solver) Restore(src *State) {
	for _, member := range s.free {
		s.position[member.j] = -1
	}
	s.copyFrom(src)
	for i, member := range s.free {
		s.position[member.j] = i
	}
	s.reserve(s.size())
}

// Basis returns a copy of the state without its inverse. It takes O(n) memory,
// and the first solve after it is restored pays for an inversion.
func (t *State) Basis() *State {
	return &State{x: slices.Clone(t.x), y: slices.Clone(t.y), free: slices.Clone(t.free), stale: true}
}

// Bytes returns about the memory that the state takes.
func (t *State) Bytes() int64 {
	const own, perMember = 144, 48
	return int64(own + 8*(cap(t.x)+cap(t.y)+cap(t.inverse.Data)) + perMember*cap(t.free))
}

// Adopt takes over the point and the free set of a solver whose problem has
// the same shape but other numbers, at the cost of one inversion.
func (s *Solver) Adopt(other *Solver) {
	s.Restore(&other.State)
	for j, pieces := range other.terms {
		s.SetTerm(j, pieces)
	}
	for i := range s.free {
		s.free[i].diagonal = s.memberAt(s.free[i].j, 1).diagonal
		s.free[i].Curve += other.free[i].diagonal - s.free[i].diagonal // keeps M as it was on the diagonal
	}
	s.stale = true
}

func (t *State) size() int { return len(t.y) + len(t.free) }

func (t *State) copyFrom(src *State) {
	t.x, t.y = append(t.x[:0], src.x...), append(t.y[:0], src.y...)
	t.free = append(t.free[:0], src.free...)
	t.growth, t.age = src.growth, src.age
	t.stale = src.stale
	if t.stale {
		return
	}
	size := t.size()
	// Of a small inverse that fills most of its room, one long copy is faster than one for each row.
	snug := size <= quickInverse && 2*size > src.inverse.Rows
	if t.inverse.Rows < size {
		room := roomFor(size)
		if snug {
			room = src.inverse.Rows
		}
		t.inverse = kernel.NewMatrix(room, room)
	}
	if stride := t.inverse.Stride; snug && stride == src.inverse.Stride {
		copy(t.inverse.Data, src.inverse.Data[:size*stride])
		return
	}
	t.active().CopyFrom(src.active())
}

func roomFor(size int) int { return size + size/4 + 8 }

func (t *State) active() kernel.Matrix {
	size := t.size()
	return kernel.Matrix{Rows: size, Cols: size, Stride: t.inverse.Stride, Data: t.inverse.Data}
}

// reserve makes room for a KKT matrix of the given size, keeping what is in use.
func (s *Solver) reserve(size int) {
	if s.inverse.Rows < size {
		old := s.inverse
		s.inverse = kernel.NewMatrix(roomFor(size), roomFor(size))
		if !s.stale {
			s.inverse.View(0, 0, old.Rows, old.Cols).CopyFrom(old)
		}
	}
	if len(s.residual) < size {
		for _, v := range []*[]float64{&s.residual, &s.step, &s.column, &s.other, &s.spare} {
			*v = append(*v, make([]float64, roomFor(size)-len(*v))...)
		}
	}
}

// Clear forgets the point and the free set: the next solve is as on a new solver.
func (s *Solver) Clear() {
	clear(s.x)
	s.reset()
}

// reset holds every variable where it is and frees the slacks, for which M is its own inverse.
func (s *Solver) reset() {
	s.free, s.stale = s.free[:0], true
	clear(s.y)
	for j := range s.position {
		s.position[j] = -1
	}
	s.reserve(2*s.m + 1)
	for r := range s.m {
		s.position[s.n+r] = r
		s.free = append(s.free, member{j: s.n + r, Piece: Piece{Lo: s.p.Lo[r], Hi: s.p.Hi[r]}})
		s.left[s.n+r], s.right[s.n+r] = math.Inf(-1), math.Inf(1)
	}
}
