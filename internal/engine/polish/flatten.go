package polish

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A leaf is a factor of a product that is no product itself.
type leaf struct {
	set        sets.Set // nil leaves the variables free
	from, size int
}

func (l leaf) of(x []float64) []float64 { return x[l.from : l.from+l.size] }

func (l leaf) index() []int {
	index := make([]int, l.size)
	for i := range index {
		index[i] = l.from + i
	}
	return index
}

func leaves(set sets.Set, from, size int) []leaf {
	product, ok := set.(sets.Product)
	if !ok {
		return []leaf{{set, from, size}}
	}
	var all []leaf
	for _, b := range product {
		all, from = append(all, leaves(b.Set, from, b.Size)...), from+b.Size
	}
	return all
}

// join is the inverse of leaves.
func join(all []leaf) sets.Set {
	var product sets.Product
	for _, l := range all {
		if l.size > 0 {
			product = append(product, sets.Block{Size: l.size, Set: l.set})
		}
	}
	switch {
	case !slices.ContainsFunc(product, func(b sets.Block) bool { return b.Set != nil }):
		return nil
	case len(product) == 1:
		return product[0].Set
	}
	return product
}

// flatten returns the same problem with as much of its Set and Penalty as
// possible stated by rows, limits, domains and costs. It returns false if that
// leaves a variable no value.
func flatten(source *model.Problem) (*model.Problem, bool) {
	p := flattener{Problem: *source, ok: true}
	p.Rows, p.Limits, p.Domains = slices.Clip(p.Rows), slices.Clip(p.Limits), slices.Clone(p.Domains)
	whole := leaf{size: p.Dim}
	switch g := p.Penalty.(type) {
	case sets.Indicator:
		whole.set = g.Set
	case sets.Box:
		whole.set = g
	case sets.Sparse:
		whole.set, p.Costs = g, slices.Clone(p.Costs)
		if p.Costs == nil && g.Costs != nil {
			p.Costs = make([]float64, p.Dim)
		}
		for j, cost := range g.Costs {
			p.Costs[j] += cost
		}
	}
	if whole.set != nil && p.absorb(whole) {
		p.Penalty = nil
	} else if whole.set != nil && p.Set == nil {
		p.Penalty, p.Set = nil, whole.set
	}
	all := leaves(p.Set, 0, p.Dim)
	for i, l := range all {
		if p.absorb(l) {
			all[i].set = nil
		}
	}
	p.Set = join(all)
	return &p.Problem, p.ok
}

type flattener struct {
	model.Problem
	ok bool
}

// absorb adds rules that say what the leaf does, if there are such.
func (p *flattener) absorb(l leaf) bool {
	switch s := l.set.(type) {
	case sets.Sparse:
		limit := model.Limit{Index: l.index(), Max: s.K}
		if s.Index != nil {
			limit.Index = make([]int, len(s.Index))
			for i, j := range s.Index {
				limit.Index[i] = l.from + j
			}
		}
		p.Limits = append(p.Limits, limit)
		for i, d := range s.Domains {
			p.narrow(l.from+i, d)
		}
	case sets.Simplex:
		sum := s.Sum
		if sum == 0 {
			sum = 1
		}
		p.Rows = append(p.Rows, model.Row{Index: l.index(), Coef: slices.Repeat([]float64{1}, l.size), Lo: sum, Hi: sum})
		p.absorb(leaf{sets.Orthant{}, l.from, l.size})
	case sets.Polyhedron:
		if s.A != nil {
			rows, _ := s.A.Dims()
			lo, hi, _ := smooth.Bounds(sets.Box{Lo: s.Lo, Hi: s.Hi}, rows)
			for r := range rows {
				p.Rows = append(p.Rows, model.Row{Index: l.index(), Coef: mat.Row(nil, r, s.A), Lo: lo[r], Hi: hi[r]})
			}
		}
		p.absorb(leaf{s.Bounds, l.from, l.size})
	default:
		lo, hi, ok := smooth.Bounds(l.set, l.size)
		for i := range lo {
			if !math.IsInf(lo[i], -1) || !math.IsInf(hi[i], 1) {
				p.narrow(l.from+i, sets.Between(lo[i], hi[i]))
			}
		}
		return ok
	}
	return true
}

// narrow intersects the domain of variable j with d.
func (p *flattener) narrow(j int, d sets.Domain) {
	if p.Domains == nil {
		p.Domains = make([]sets.Domain, p.Dim)
	}
	if len(p.Domains[j]) == 0 || len(d) == 0 {
		p.Domains[j] = slices.Concat(p.Domains[j], d)
		return
	}
	var both sets.Domain
	for _, a := range p.Domains[j] {
		for _, b := range d {
			if in := (sets.Interval{Lo: max(a.Lo, b.Lo), Hi: min(a.Hi, b.Hi)}); in.Lo <= in.Hi {
				both = append(both, in)
			}
		}
	}
	p.Domains[j], p.ok = both, p.ok && both != nil
}
