package eigen

import (
	"math"
	"math/rand/v2"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	guardVectors = 4 // pairs kept beyond those wanted
	depth        = 4 // blocks added between restarts
)

// iterate is block Lanczos with thick restarts and full reorthogonalisation. It
// reports whether each of the first k pairs has converged or lies below floor,
// and gives up once its pace shows that the direct method is cheaper.
//
// It suits k far below n, above all from a warm start: a round costs O(kn²). The
// restart is Wu and Simon's ("Thick-restart Lanczos method for large symmetric
// eigenvalue problems").
func (t *Tracker) iterate(k int, floor float64) bool {
	n, kept := t.a.Rows, k+guardVectors
	room := kept + depth*max(k, guardVectors)
	if 2*room > n {
		return false
	}
	s := &t.space
	s.team = t.Team
	s.start(t.a, t.vectors, kept, room)
	resize(&t.vectors, kept, n)
	tolerance, last := residualTol*t.norm, math.Inf(1)
	for round := 0; ; round++ {
		t.values = s.restart(t.vectors)
		worst := 0.0
		for i, value := range t.values[:k] {
			defect := s.basis.Row(s.size)
			copy(defect, s.image.Row(i))
			kernel.Axpy(-value, s.basis.Row(i), defect)
			if residual := kernel.Norm(defect); residual > tolerance && value+residual > floor {
				worst = max(worst, residual)
				s.orthonormalise()
			}
		}
		if worst == 0 {
			return true
		}
		roundsLeft := float64(n/(room-kept) - round) // the direct method costs about n products
		if roundsLeft <= 0 || round > 2 && worst*math.Pow(worst/last, 2*roundsLeft) > tolerance {
			return false
		}
		last = worst
		s.grow()
	}
}

// A krylov space has size orthonormal rows in basis, and A times the first
// mapped of them in image.
type krylov struct {
	a, basis, image kernel.Matrix
	size, mapped    int
	columns, spare  kernel.Matrix // room for products
	overlap         []float64
	dense           direct
	team            kernel.Team
}

// start spans the space by the rows of last, if they fit, or else by random vectors.
func (s *krylov) start(a, last kernel.Matrix, kept, room int) {
	n := a.Rows
	s.a, s.size, s.mapped, s.overlap = a, 0, 0, make([]float64, room)
	resize(&s.basis, room, n)
	resize(&s.image, room, n)
	resize(&s.spare, kept, n)
	resize(&s.columns, n, kept)
	if last.Cols == n {
		for i := range min(last.Rows, kept) {
			copy(s.basis.Row(s.size), last.Row(i))
			s.orthonormalise()
		}
	}
	for rng := rand.New(rand.NewPCG(1, 1)); s.size < kept; s.orthonormalise() {
		for j := range n {
			s.basis.Set(s.size, j, rng.NormFloat64())
		}
	}
	s.multiply()
}

// orthonormalise adds the row after the basis to it, by classical Gram–Schmidt
// with reorthogonalisation, unless it lies in the space.
func (s *krylov) orthonormalise() {
	v := s.basis.Row(s.size)
	basis, overlap := s.basis.View(0, 0, s.size, len(v)), s.overlap[:s.size]
	before := kernel.Norm(v)
	for range 3 { // a pass that cancels little leaves only round-off
		kernel.MulVec(overlap, basis, v)
		kernel.Scale(-1, overlap)
		kernel.AddMulVecT(v, basis, overlap)
		after := kernel.Norm(v)
		if after > max(keptLength*before, minLength) {
			kernel.Scale(1/after, v)
			s.size++
			return
		}
		before = after
	}
}

// multiply brings image up to date, in one pass over A.
func (s *krylov) multiply() {
	n, count := s.a.Rows, s.size-s.mapped
	s.team.Poll(n, n)
	if count <= 2 {
		for ; s.mapped < s.size; s.mapped++ {
			kernel.MulVec(s.image.Row(s.mapped), s.a, s.basis.Row(s.mapped))
		}
		return
	}
	s.team.MulT(s.columns.View(0, 0, n, count), s.a, s.basis.View(s.mapped, 0, count, n))
	for i := range count {
		row := s.image.Row(s.mapped + i)
		for j := range row {
			row[j] = s.columns.At(j, i)
		}
	}
	s.mapped = s.size
}

// grow adds the images of the newest block, and theirs in turn, while there is room.
func (s *krylov) grow() {
	for s.mapped < s.size {
		first, end := s.mapped, s.size
		s.multiply()
		if end+end-first > s.basis.Rows {
			return
		}
		for i := first; i < end; i++ {
			copy(s.basis.Row(s.size), s.image.Row(i))
			s.orthonormalise()
		}
	}
}

// restart shrinks the space to its best vectors, stores them in vectors, and
// returns their Rayleigh quotients.
func (s *krylov) restart(vectors kernel.Matrix) []float64 {
	n, kept := s.a.Rows, vectors.Rows
	basis, image := s.basis.View(0, 0, s.size, n), s.image.View(0, 0, s.size, n)
	projected, coordinates := kernel.NewMatrix(s.size, s.size), kernel.NewMatrix(kept, s.size)
	kernel.MulT(projected, basis, image, 1)
	values := s.dense.solve(coordinates, projected, s.team)
	kernel.Mul(vectors, coordinates, basis, 1)
	kernel.Mul(s.spare, coordinates, image, 1)
	s.basis.View(0, 0, kept, n).CopyFrom(vectors)
	s.image.View(0, 0, kept, n).CopyFrom(s.spare)
	s.size, s.mapped = kept, kept
	return values
}
