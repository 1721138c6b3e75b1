package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A Curvature is a diagonal d that a method takes out of the Hessian of a [QP],
// with what is proved of it: H − diag(d + spare) is positive semidefinite. Spare is
// negative where round-off must be paid for, and −Inf for a variable that the proof
// leaves out, which then has to be zero.
type Curvature struct {
	d, spare []float64
	total    []float64 // not above d + spare
}

func newCurvature(d, spare []float64) *Curvature {
	c := &Curvature{d, spare, make([]float64, len(d))}
	for j := range d {
		c.total[j] = Exact(d[j]).Add(Exact(spare[j])).Lo()
	}
	return c
}

// Diagonal returns d. It must not be changed.
func (c *Curvature) Diagonal() []float64 { return c.d }

// Covers reports whether the proof lets variable j be other than zero.
func (c *Curvature) Covers(j int) bool { return !math.IsInf(c.spare[j], -1) }

// Restrict returns the curvature of the listed variables, for when all others are zero.
func (c *Curvature) Restrict(index []int) *Curvature {
	return &Curvature{order.Gather(c.d, index), order.Gather(c.spare, index), order.Gather(c.total, index)}
}

// Decompose proves that H − diag(d) is semidefinite, or finds what it lacks. That is
// free for the ridge of a sum of squares, and otherwise costs a factorisation or a few.
func (q *QP) Decompose(d []float64, team kernel.Team) *Curvature {
	if q.H.IsGram() && slices.Equal(d, q.H.Ridge()) {
		return newCurvature(d, make([]float64, len(d)))
	}
	all := order.UpTo(len(d))
	c, _ := q.prove(d, all, 0, team, func(least float64) []float64 {
		shares := []float64{least}
		for share := least; share < mostLacking; share *= lackingStride {
			shares = append(shares, -share)
		}
		return append(shares, -mostLacking)
	})
	return c
}

// Curve proves that H is positive definite on those live variables that are not
// flat, and returns a curvature for when all others are zero, or nil. A little of
// d is lent to the proof. It costs one to three factorisations.
func (q *QP) Curve(d []float64, live []int, team kernel.Team) *Curvature {
	c, proved := q.prove(d, live, lent, team, func(least float64) []float64 {
		return append(slices.DeleteFunc([]float64{ampleShare, slightShare}, func(s float64) bool { return s <= least }), least)
	})
	if !proved {
		return nil
	}
	return c
}

// prove gives each block of the live variables the first share, in a list, of
// its diagonal that it can spare. The list is made from the least share that stands
// out from round-off. It reports whether every block could spare one.
func (q *QP) prove(d []float64, live []int, lend float64, team kernel.Team, shares func(least float64) []float64) (*Curvature, bool) {
	spare, curved := slices.Repeat([]float64{math.Inf(-1)}, len(d)), make([]int, 0, len(live))
	for _, j := range live {
		if q.Flat(j) {
			spare[j] = -d[j]
		} else {
			curved = append(curved, j)
		}
	}
	h, rows := q.H.Sub(curved), make([]lp.Row, len(curved))
	for i := range rows {
		rows[i].Value = h.Row(i)
	}
	proved := true
	for block := range blocks(rows) {
		// The errors of all entries count, since a zero between blocks may be one.
		accuracy := q.accuracy*float64(len(curved))/float64(len(block)) + widen
		a, scale := kernel.NewMatrix(len(block), len(block)), make([]float64, len(block))
		spares := func(share float64) bool {
			for at, i := range block {
				team.Poll(len(block), len(block))
				j := curved[i]
				gather(a.Row(at), h.Row(i), block)
				scale[at] = q.root[j] * q.root[j]
				spare[j] = share*scale[at] - lend*d[j]
				a.Set(at, at, h.At(i, i)-d[j]-spare[j])
				scale[at] = max(scale[at], a.At(at, at), math.Abs(d[j]))
			}
			return Definite(a, scale, accuracy, team)
		}
		if !slices.ContainsFunc(shares(2*Margin(len(block), accuracy)), spares) {
			proved = false
			for _, i := range block {
				spare[curved[i]] = math.Inf(-1)
			}
		}
	}
	return newCurvature(d, spare), proved
}

func gather(dst, source []float64, index []int) {
	for i, j := range index {
		dst[i] = source[j]
	}
}
