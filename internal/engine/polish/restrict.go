package polish

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Restrict returns a plain p (see cell.IsPlain), but for a constant, in the variables
// of the ascending index, with the others at zero. Those others must count towards
// no limit there, and be free of the Set and of any penalty but an ℓ1 distance.
func Restrict(p *model.Problem, index []int) *model.Problem {
	sub := &model.Problem{Dim: len(index), Objective: smooth.Restrict(p.Objective, p.Dim, index),
		Penalty: p.Penalty, Costs: order.Gather(p.Costs, index), Domains: order.Gather(p.Domains, index)}
	if g := smooth.AsL1(p.Penalty); g != nil {
		sub.Penalty, _ = restrictL1(g, index)
	}
	sparse := KeepSparse(p.Rows, p.Dim)
	for _, row := range p.Rows {
		row.Index, row.Coef = restrictRow(&row, index, sparse)
		if row.Abs != nil {
			var rest float64
			row.Abs, rest = restrictL1(row.Abs, index)
			row.Hi -= rest
		}
		sub.Rows = append(sub.Rows, row)
	}
	embedding := smooth.NewEmbedding(p.Dim, index)
	for _, c := range p.Constraints {
		if len(index) < p.Dim {
			c = embedding.Constraint(c)
		}
		sub.Constraints = append(sub.Constraints, c)
	}
	for _, l := range p.Limits {
		l.Center = order.Gather(l.Center, index)
		if l.Index != nil {
			members := []int{}
			for _, j := range l.Index {
				if i, found := slices.BinarySearch(index, j); found {
					members = append(members, i)
				}
			}
			l.Index = members
		}
		sub.Limits = append(sub.Limits, l)
	}
	all := leaves(p.Set, 0, p.Dim)
	for i, l := range all {
		from, _ := slices.BinarySearch(index, l.from)
		to, _ := slices.BinarySearch(index, l.from+l.size)
		all[i].size = to - from
	}
	sub.Set = join(all)
	return sub
}

// restrictRow returns the Index and Coef of a row in the variables of the ascending index.
func restrictRow(row *model.Row, index []int, sparse bool) (places []int, coef []float64) {
	if row.Index == nil && len(row.Coef) > 0 {
		return nil, order.Gather(row.Coef, index)
	}
	if sparse {
		places = []int{}
	} else {
		coef = make([]float64, len(index))
	}
	for k, j := range row.Index {
		switch i, found := slices.BinarySearch(index, j); {
		case found && sparse:
			places, coef = append(places, i), append(coef, row.Coef[k])
		case found:
			coef[i] += row.Coef[k]
		}
	}
	return places, coef
}

// restrictL1 also returns the terms of the variables left out.
func restrictL1(g *sets.L1, index []int) (part *sets.L1, rest float64) {
	for j, center := range g.Center {
		if _, found := slices.BinarySearch(index, j); !found {
			rest += g.Weights[j] * math.Abs(center)
		}
	}
	return &sets.L1{Weights: order.Gather(g.Weights, index), Center: order.Gather(g.Center, index)}, rest
}
