package pick

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// pointAt returns x with each variable in its nearest cell, and the multipliers of r or, if that is nil, of the root.
func (p *Picker) pointAt(x []float64, r *separable.Relaxation) point {
	at := point{x: x, cell: make([]int, len(x))}
	for j, v := range x {
		at.cell[j] = home(p.variables[j].cells, v)
	}
	if r == nil {
		at.y = p.root.y
		return at
	}
	rows := len(p.problem.Source.Rows)
	at.y = make([]float64, rows+len(p.problem.Caps))
	copy(at.y[:rows], r.Multipliers.Rows)
	copy(at.y[rows:], r.Multipliers.Caps)
	return at
}

// try solves the problem on the stretches of a point's cells, and takes the result.
// It reports whether these stretches are new.
func (p *Picker) try(guess *point) bool {
	const prime = 1099511628211 // of the FNV hash
	key, counts := uint64(1), newTally(p.problem.Limits)
	for j, i := range guess.cell {
		v := &p.variables[j]
		p.cells[j], key = v.stretches[v.stretchOf[i]], (key^uint64(v.stretchOf[i]))*prime
		guess.x[j] = v.cells[i].Clamp(guess.x[j])
		counts.add(&v.cells[i], 1)
	}
	p.spend(int64(200 * len(guess.cell)))
	if p.tried[key] || counts.excess > 0 {
		return false
	}
	p.tried[key] = true
	before := p.relaxation.Work
	x := p.relaxation.PointBelow(p.cells, p.worst())
	p.spend(p.relaxation.Work - before)
	if x == nil {
		p.rejected = guess
	} else {
		found := p.pointAt(x, p.relaxation)
		p.take(&found)
	}
	return true
}

// take offers a feasible point, whose stretches are the last that were solved, if it
// joins the elite and may beat the run's best.
func (p *Picker) take(found *point) {
	found.value = p.objective(found)
	p.fresh = found
	if p.admit(found) && found.value < p.run.Record().Objective {
		p.offer(found.x, &p.relaxation.Multipliers)
	}
}

// worst returns the value that a point must beat to join the elite. One that is
// further from the best than the best is from the root is no use as a start.
func (p *Picker) worst() float64 {
	if len(p.elite) == 0 {
		return math.Inf(1)
	}
	far := p.best() + max(p.best()-p.root.value, 0)
	if len(p.elite) < eliteSize {
		return far
	}
	return min(far, p.elite[eliteSize-1].value)
}

// admit takes a point into the elite unless a better one is too like it, and drops those that it so beats.
func (p *Picker) admit(found *point) bool {
	playing := 0
	for j, i := range found.cell {
		if inPlay(&p.variables[j].cells[i], found.x[j]) {
			playing++
		}
	}
	alike := func(other *point) bool {
		differing := 0
		for j, i := range found.cell {
			if of := p.variables[j].stretchOf; of[i] != of[other.cell[j]] {
				differing++
			}
		}
		return differing <= playing/4
	}
	place := 0
	for ; place < len(p.elite) && p.elite[place].value <= found.value; place++ {
		if alike(p.elite[place]) {
			return false
		}
	}
	if !(found.value <= p.worst()) || place == eliteSize {
		return false
	}
	worse := slices.DeleteFunc(p.elite[place:], alike)
	p.elite = slices.Insert(p.elite[:place+len(worse)], place, found)
	p.elite = p.elite[:min(len(p.elite), eliteSize)]
	for worst := p.worst(); p.elite[len(p.elite)-1].value > worst; {
		p.elite = p.elite[:len(p.elite)-1]
	}
	return true
}

// objective returns the value of a point, on its steps or not.
func (p *Picker) objective(at *point) float64 {
	q := &p.problem.Objective
	r := q.Residuals(nil, at.x)
	value := q.Constant + kernel.Dot(r, r)/2
	for j, x := range at.x {
		value += x*(q.Linear[j]+q.Diagonal[j]*x/2) + p.variables[j].cells[at.cell[j]].Value(cell.Objective, x)
	}
	if t := p.problem.Tail; t != nil {
		all, left := t.Losses(nil, at.x), 1.0
		for _, s := range order.Largest(all, min(int(1/t.Most)+1, len(all))) {
			value += min(left, t.Most) * all[s]
			left = max(left-t.Most, 0)
		}
	}
	return value
}
