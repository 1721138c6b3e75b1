package separable

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// A system is
//
//	dx/weights + C·dy = −prices
//	Cᵀ·dx − E·dy      = sides
//
// where C = [soft hard], and E is diagonal, with give, on the soft columns and is block on
// the others. With n variables and k columns it is factored in the space of the columns, in
// nk²/2 + k³/6 multiplications, or in that of the variables if that is cheaper.
type system struct {
	softPart, hard kernel.Matrix
	weights, give  []float64
	block          kernel.Matrix // its lower triangle
	prices, sides  []float64
	dx, dy         []float64

	byVariables     bool
	whole, factored kernel.Matrix // a symmetric matrix, and its Cholesky factor
	ties, reduced   kernel.Matrix // by variables: the factor of the ties' complement; (L⁻¹·hard)ᵀ
	band, turned    kernel.Matrix // scratch
	roots           []float64
}

// bandRows is how many variables are scaled and multiplied out at a time, so that they stay in the cache.
const bandRows = 320

func (s *system) reset(soft, linear kernel.Matrix) {
	n, k := soft.Rows, soft.Cols+linear.Cols
	s.softPart = soft
	reuse.Matrix(&s.hard, n, linear.Cols)
	copy(s.hard.Data, linear.Data[:n*linear.Stride])
	reuse.Matrix(&s.block, linear.Cols, linear.Cols)
	clear(s.block.Data[:s.block.Rows*s.block.Stride])
	s.weights, s.prices, s.dx = reuse.Slice(s.weights, n), reuse.Slice(s.prices, n), reuse.Slice(s.dx, n)
	s.give, s.sides, s.dy = reuse.Slice(s.give, soft.Cols), reuse.Slice(s.sides, k), reuse.Slice(s.dy, k)
}

func (s *system) factor(team kernel.Team, work *int64) bool {
	n, soft, hard := int64(len(s.dx)), int64(s.softPart.Cols), int64(s.hard.Cols)
	k := soft + hard
	byColumns, byVariables := n*k*k/2+k*k*k/3, n*n*k/2+n*n*n/3+n*hard*hard/2+hard*hard*hard/3
	s.byVariables = 3*byVariables < 2*byColumns // which is the more accurate
	*work += 8 * n * k
	if s.byVariables {
		*work += byVariables
		return s.factorByVariables(team)
	}
	*work += byColumns
	return s.factorByColumns(team)
}

// factorByColumns factors CᵀWC + E.
func (s *system) factorByColumns(team kernel.Team) bool {
	n, soft, k := len(s.dx), s.softPart.Cols, len(s.dy)
	reuse.Matrix(&s.whole, k, k)
	reuse.Matrix(&s.factored, k, k)
	clear(s.whole.Data[:k*s.whole.Stride])
	for first := 0; first < n && k > 0; first += bandRows {
		rows := min(bandRows, n-first)
		reuse.Matrix(&s.band, rows, k)
		reuse.Matrix(&s.turned, k, rows)
		for i := range rows {
			row := s.band.Row(i)
			copy(row, s.softPart.Row(first+i))
			copy(row[soft:], s.hard.Row(first+i))
			kernel.Scale(math.Sqrt(s.weights[first+i]), row)
		}
		kernel.Transpose(s.turned, s.band)
		team.Gram(s.factored, s.turned)
		for i := range k {
			kernel.Axpy(1, s.factored.Row(i)[:i+1], s.whole.Row(i)[:i+1])
		}
	}
	for i, v := range s.give {
		s.whole.Row(i)[i] += v
	}
	for t := range s.block.Rows {
		kernel.Axpy(1, s.block.Row(t)[:t+1], s.whole.Row(soft + t)[soft:soft+t+1])
	}
	return cholesky(s.factored, s.whole, team)
}

// factorByVariables factors H = W⁻¹ + soft·E⁻¹·softᵀ, and then hardᵀ·H⁻¹·hard + block.
func (s *system) factorByVariables(team kernel.Team) bool {
	n, hard := len(s.dx), s.hard.Cols
	reuse.Matrix(&s.whole, n, n)
	reuse.Matrix(&s.factored, n, n)
	reuse.Matrix(&s.band, n, len(s.give))
	s.roots = reuse.Slice(s.roots, len(s.give))
	for i, v := range s.give {
		s.roots[i] = 1 / math.Sqrt(v)
	}
	for j := range n {
		from, to := s.softPart.Row(j)[:len(s.roots)], s.band.Row(j)[:len(s.roots)]
		for i, root := range s.roots {
			to[i] = from[i] * root
		}
	}
	team.Gram(s.whole, s.band)
	for j, w := range s.weights {
		s.whole.Row(j)[j] += 1 / w
	}
	if !cholesky(s.factored, s.whole, team) {
		return false
	}
	reuse.Matrix(&s.reduced, hard, n)
	reuse.Matrix(&s.whole, hard, hard)
	reuse.Matrix(&s.ties, hard, hard)
	kernel.Transpose(s.reduced, s.hard)
	for t := range hard {
		kernel.SolveLower(s.factored, s.reduced.Row(t))
		for u := range t + 1 {
			s.whole.Set(t, u, s.block.At(t, u)+kernel.Dot(s.reduced.Row(t), s.reduced.Row(u)))
		}
	}
	return cholesky(s.ties, s.whole, team)
}

// cholesky sets l to the factor of a, whose diagonal is raised by as little as it takes.
func cholesky(l, a kernel.Matrix, team kernel.Team) bool {
	for raise := shift; raise < 1; raise *= 100 {
		for i := range a.Rows {
			copy(l.Row(i), a.Row(i)[:i+1])
			l.Row(i)[i] += raise*a.At(i, i) + tiny
		}
		if team.Cholesky(l) {
			return true
		}
	}
	return false
}

func (s *system) solve(work *int64) {
	soft := s.softPart.Cols
	*work += int64(8*len(s.dx)*len(s.dy) + 4*s.factored.Rows*s.factored.Rows)
	if s.byVariables {
		s.solveByVariables(s.dy[:soft], s.dy[soft:])
	} else {
		s.solveByColumns(s.dy[:soft], s.dy[soft:])
	}
}

func (s *system) solveByColumns(dySoft, dyHard []float64) {
	for j, w := range s.weights {
		s.dx[j] = w * s.prices[j]
	}
	copy(s.dy, s.sides)
	kernel.AddMulVecT(dySoft, s.softPart, s.dx)
	kernel.AddMulVecT(dyHard, s.hard, s.dx)
	kernel.Scale(-1, s.dy)
	kernel.CholeskySolve(s.factored, s.dy)
	s.roots = reuse.Slice(s.roots, len(s.dx))
	kernel.MulVec(s.dx, s.softPart, dySoft)
	kernel.MulVec(s.roots, s.hard, dyHard)
	for j, w := range s.weights {
		s.dx[j] = -w * (s.prices[j] + s.dx[j] + s.roots[j])
	}
}

func (s *system) solveByVariables(dySoft, dyHard []float64) {
	for i, v := range s.give {
		dySoft[i] = s.sides[i] / v
	}
	kernel.MulVec(s.dx, s.softPart, dySoft)
	kernel.Axpy(-1, s.prices, s.dx)
	kernel.SolveLower(s.factored, s.dx)

	kernel.MulVec(dyHard, s.reduced, s.dx)
	kernel.Subtract(dyHard, dyHard, s.sides[len(dySoft):])
	kernel.CholeskySolve(s.ties, dyHard)
	for t, v := range dyHard {
		kernel.Axpy(-v, s.reduced.Row(t), s.dx)
	}
	kernel.SolveLowerT(s.factored, s.dx)

	clear(dySoft)
	kernel.AddMulVecT(dySoft, s.softPart, s.dx)
	for i, v := range s.give {
		dySoft[i] = (dySoft[i] - s.sides[i]) / v
	}
}
