package presolve

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Ungroup restates p, which has cell.Form, with limits that count single
// variables. The first p.Dim variables are those of p.
//
// Each group of several gets a binary that is 1 if the group is off, and that the
// limit counts in its place. Of a member and that binary at most one may leave its
// center, which branching enforces with no large constant. Under a minimum, at
// least one of the members and the binary must.
func Ungroup(p *model.Problem) *model.Problem {
	whole, limits := *p, listed(p.Limits, p.Dim)
	groups := make([][][]int, len(limits))
	for i, l := range limits {
		groups[i] = order.Partition(l.Index, l.Groups)
		for _, members := range groups[i] {
			if len(members) > 1 {
				whole.Dim++
			}
		}
	}
	all := order.UpTo(whole.Dim)
	whole.Domains, whole.Limits = padded(p.Domains, whole.Dim), nil
	single, off := restrict(&whole, all), p.Dim
	for i, l := range limits {
		var center []float64
		if l.Center != nil {
			center = padded(l.Center, whole.Dim)
		}
		count := model.Limit{Name: l.Name, Index: []int{}, Center: padded(l.Center, whole.Dim), Min: l.Min, Max: l.Max}
		for _, members := range groups[i] {
			if len(members) == 1 {
				count.Index = append(count.Index, members[0])
				continue
			}
			single.Domains[off] = sets.ZeroOr(sets.Interval{Lo: 1, Hi: 1})
			count.Index, count.Center[off] = append(count.Index, off), 1
			for _, j := range members {
				single.Limits = append(single.Limits, model.Limit{Name: l.Name, Index: []int{j, off}, Center: center, Max: 1})
			}
			if l.Min > 0 {
				single.Limits = append(single.Limits,
					model.Limit{Name: l.Name, Index: append(slices.Clip(members), off), Center: center, Min: 1, Max: model.Unlimited})
			}
			if p.Start != nil && (&model.Limit{Index: members, Center: l.Center}).Count(p.Start) == 0 {
				single.Start[off] = 1
			}
			off++
		}
		single.Limits = append(single.Limits, count)
	}
	return single
}

// Keep returns p, which has miqp's form and no rows, without its limits and with all but the kept variables at zero.
func Keep(p *model.Problem, kept []int) *model.Problem {
	free := *p
	free.Limits, free.Start = nil, nil
	return restrict(&free, kept)
}
