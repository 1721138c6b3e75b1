package dnn

import "github.com/ellzero/ellzero/internal/numeric/kernel"

// A cone projects on the semidefinite cone by products in single precision.
type cone struct{ w, x, spare kernel.Single }

func newCone(n int) cone {
	return cone{kernel.NewSingle(n), kernel.NewSingle(n), kernel.NewSingle(n)}
}

// project sets y to the positive part of w, whose eigenvalues lie between
// −below and above. Those within blur of zero are only partly kept or dropped.
// It returns the number of products.
//
// The projector on the positive eigenvectors is a step function of w, reached
// by squaring either X or I − X, after a stretch that folds one end of the
// spectrum on itself (Rubensson, "Nonmonotonic recursive polynomial expansions
// for linear scaling calculation of the density matrix"). A product makes the
// step about 1.6 times as steep.
func (c *cone) project(team kernel.Team, y, w triangle, below, above, blur float64) (products int) {
	if !(blur > 0) { // w is zero
		clear(y.data)
		return 0
	}
	below, above = max(below, 2*blur), max(above, 2*blur)
	width := below + above
	for i := range w.n {
		c.w.SetLower(1, w.row(i))
	}
	// X = (W + below)/width has its eigenvalues within low of 0 or within high of 1.
	low, high := (below-blur)/width, (above-blur)/width
	// Each X is factor·S + offset, where S is W at first and then the last square.
	// That square is put off until the next stretch is known, and formed with it.
	factor, offset, first := 1/width, below/width, true
	form := func(stretch, shift float64) {
		if first {
			for i := range w.n {
				c.x.SetLower(stretch*factor, w.row(i))
			}
			first = false
		} else {
			team.MulSingle(c.spare, stretch*factor, c.x, c.x)
			c.x, c.spare = c.spare, c.x
			products++
		}
		c.x.Shift(stretch*offset + shift)
	}
	for max(low*below, high*above) > ripple*blur || max(low, high) > tail {
		stretch := 2 / (2 - overlap*max(low, high))
		if low > high {
			form(stretch, 1-stretch)
			low, high = fold(low, high, stretch)
			factor, offset = 1, 0
		} else {
			form(-stretch, 1)
			high, low = fold(high, low, stretch)
			factor, offset = -1, 1
		}
	}
	form(1, 0)
	team.MulSingle(c.spare, 1, c.x, c.w)
	for i := range y.n {
		c.spare.Lower(y.row(i))
	}
	return products + 1
}

// fold returns the lengths of the two ends of the spectrum after a stretch that
// takes the near one across zero, and a squaring.
func fold(near, far, stretch float64) (float64, float64) {
	near, far = 1-stretch*(1-near), stretch*far
	return near * near, far * (2 - far)
}
