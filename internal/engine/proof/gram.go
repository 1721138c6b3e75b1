package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Long sums are taken in blocks of these lengths, so that their error bound is that of a short one.
const dotBlock, gramBlock = 64, 512

// length returns a number that ‖v‖ is not above. Its last term covers squares that vanish.
func length(v []float64) float64 { return kernel.Norm(v)*(1+Gamma(len(v))) + faint }

// blockDot returns a ball that is within Gamma(dotBlock)·‖a‖‖b‖ of a·b, but for underflow.
func blockDot(a, b []float64) (sum Ball) {
	for ; len(a) > dotBlock; a, b = a[dotBlock:], b[dotBlock:] {
		sum = sum.Add(Exact(kernel.Dot(a[:dotBlock], b[:dotBlock])))
	}
	return sum.Add(Exact(kernel.Dot(a, b)))
}

// sumOfSquares returns a ball that holds ‖v‖².
func sumOfSquares(v []float64) Ball {
	sum := blockDot(v, v)
	return sum.Add(Ball{Rad: Gamma(dotBlock)*sum.Hi() + tiny})
}

// Gram returns the inner products of count vectors of length n, each right to
// accuracy·√(gram[i,i]·gram[j,j]) but for underflow. read fills dst with the
// entries of vector k from first on.
func Gram(count, n int, team kernel.Team, read func(dst []float64, k, first int)) (gram kernel.Matrix, accuracy float64) {
	width := min(n, gramBlock)
	gram, part, panel := kernel.NewMatrix(count, count), kernel.NewMatrix(count, count), kernel.NewMatrix(count, width)
	for first := 0; first < n; first += width {
		team.Poll(count, n)
		block := panel.View(0, 0, count, min(width, n-first))
		for k := range count {
			read(block.Row(k), k, first)
		}
		team.Gram(part, block)
		kernel.Axpy(1, part.Data, gram.Data)
	}
	return gram, Gamma(width + n/width + 1)
}

// LeastEigenvalue returns a positive number that no eigenvalue is below, of any
// matrix within accuracy·√(a[i,i]·a[j,j]) of a, or 0 if it can prove none. Inverse
// iteration makes the guess and [Definite] checks it, in two or three Cholesky factors.
func LeastEigenvalue(a kernel.Matrix, accuracy float64, team kernel.Team) float64 {
	factor, v, scale := team.Clone(a), make([]float64, a.Rows), make([]float64, a.Rows)
	if !team.Cholesky(factor) {
		return 0
	}
	for j := range v {
		v[j], scale[j] = math.Sin(float64((j+1)*(j+1))), a.At(j, j)
	}
	for range 5 {
		kernel.Scale(1/kernel.Norm(v), v)
		kernel.CholeskySolve(factor, v)
	}
	for _, share := range []float64{0.7, 0.1, 0.001} {
		guess := share / kernel.Norm(v)
		factor.CopyFrom(a)
		for j, s := range scale {
			factor.Set(j, j, s-guess)
		}
		if guess > faint && Definite(factor, scale, accuracy+unit, team) {
			return guess
		}
	}
	return 0
}
