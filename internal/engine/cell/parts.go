package cell

import (
	"cmp"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A member ties a variable to a limit, which counts it away from center.
type member struct {
	limit  int
	center float64
}

// membersOf returns the limits of Describe, and those of each variable.
func membersOf(p *model.Problem) (members [][]member, limits []Limit) {
	var binding []*model.Limit
	for i := range p.Limits {
		l := &p.Limits[i]
		size := len(order.OrAll(l.Index, p.Dim))
		if l.Groups == nil && (l.Min > 0 || l.Max < size) {
			binding, limits = append(binding, l), append(limits, Limit{l.Min, min(l.Max, size), size})
		}
	}
	return byVariable(p.Dim, func(add func(int, member)) {
		for i, l := range binding {
			for _, j := range order.OrAll(l.Index, p.Dim) {
				add(j, member{i, order.At(l.Center, j)})
			}
		}
	}), limits
}

// A term is the pieces of a model.Term in a row, or without any, weight·|x − center|.
type term struct {
	row            int
	pieces         []model.Piece
	weight, center float64
}

// termsByVariable returns the terms of each variable, ascending by row.
func termsByVariable(p *model.Problem) [][]term {
	return byVariable(p.Dim, func(add func(int, term)) {
		addRow := func(row int, terms []model.Term, abs *sets.L1) {
			for _, t := range terms {
				if len(t.Pieces) > 0 {
					add(t.Variable, term{row: row, pieces: t.Pieces})
				}
			}
			if abs == nil {
				return
			}
			for j, weight := range abs.Weights {
				t := term{row: row, weight: weight}
				if abs.Center != nil {
					t.center = abs.Center[j]
				}
				if weight != 0 {
					add(j, t)
				}
			}
		}
		addRow(Objective, p.Terms, L1Penalty(p))
		for r := range p.Rows {
			addRow(r, p.Rows[r].Terms, p.Rows[r].Abs)
		}
	})
}

// byVariable sorts the items that list adds into one block. It calls list twice.
func byVariable[T any](dim int, list func(add func(j int, item T))) [][]T {
	sizes, total := make([]int, dim), 0
	list(func(j int, _ T) { sizes[j], total = sizes[j]+1, total+1 })
	block, lists := make([]T, total), make([][]T, dim)
	for j, size := range sizes {
		lists[j], block = block[:0:size], block[size:]
	}
	list(func(j int, item T) { lists[j] = append(lists[j], item) })
	return lists
}

// L1Penalty returns the penalty of p if it is a sets.L1, or else nil.
func L1Penalty(p *model.Problem) *sets.L1 {
	switch g := p.Penalty.(type) {
	case sets.L1:
		return &g
	case *sets.L1:
		return g
	}
	return nil
}

// Merged returns the domain as disjoint intervals, ascending.
func Merged(domain sets.Domain) []sets.Interval { return merge(new([]sets.Interval), domain) }

// merge is Merged in the memory of scratch.
func merge(scratch *[]sets.Interval, domain sets.Domain) []sets.Interval {
	if len(domain) == 0 {
		domain = sets.Domain{domain.Hull()}
	}
	*scratch = append((*scratch)[:0], domain...)
	sorted := *scratch
	slices.SortFunc(sorted, func(a, b sets.Interval) int { return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(a.Hi, b.Hi)) })
	out := sorted[:1]
	for _, in := range sorted[1:] {
		if last := &out[len(out)-1]; in.Lo <= last.Hi {
			last.Hi = max(last.Hi, in.Hi)
		} else {
			out = append(out, in)
		}
	}
	return out
}
