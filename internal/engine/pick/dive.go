package pick

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

// A mixture is a solved relaxation, as a dive reads it.
type mixture struct {
	point             // with each variable in the cell that it leans to
	share [][]float64 // per variable and stretch
	torn  []bool      // per variable: whether it is in no one cell
}

// read copies what a dive needs of a relaxation. fixed has each variable's stretch, or −1 if all its cells were open.
func (p *Picker) read(r *separable.Relaxation, fixed []int) *mixture {
	n := len(p.variables)
	m := &mixture{point: p.pointAt(slices.Clone(r.X), r), share: make([][]float64, n), torn: make([]bool, n)}
	m.value = r.Value
	counts := newTally(p.problem.Limits)
	for j := range p.variables {
		v := &p.variables[j]
		m.share[j] = make([]float64, len(v.stretches))
		if fixed[j] >= 0 {
			m.share[j][fixed[j]], m.cell[j] = 1, v.nearest(fixed[j], m.x[j])
		} else {
			for i, share := range r.Share[j] {
				m.share[j][v.stretchOf[i]] += share
			}
			top := largest(m.share[j])
			if m.share[j][top] >= 1-shareTolerance {
				m.cell[j] = v.nearest(top, m.x[j])
			} else {
				m.torn[j] = !v.attains(m.cell[j], m.x[j], r.Share[j], r.At[j])
			}
		}
		counts.add(&v.cells[m.cell[j]], 1)
	}
	for j := range p.variables {
		v := &p.variables[j]
		top := largest(m.share[j])
		crowds := slices.ContainsFunc(v.cells[m.cell[j]].Counts, func(l int) bool { return counts.breach(l) > 0 })
		if m.torn[j] || crowds && m.share[j][top] < 1-shareTolerance {
			m.torn[j], m.cell[j] = true, v.nearest(top, m.x[j])
		}
	}
	p.spend(int64(500 * n))
	return m
}

// largest returns the place of the largest share, or 0 if they have overflowed.
func largest(v []float64) int { return max(slices.Index(v, slices.Max(v)), 0) }

// nearest returns the cell of a stretch that is nearest to x.
func (v *variable) nearest(stretch int, x float64) int {
	best, least := slices.Index(v.stretchOf, stretch), math.Inf(1)
	for i := range v.cells {
		if distance := math.Abs(v.cells[i].Clamp(x) - x); v.stretchOf[i] == stretch && distance < least {
			best, least = i, distance
		}
	}
	return best
}

// attains reports whether one cell holds x and gives it there all that a mixture of cells does, but for the counts.
func (v *variable) attains(one int, x float64, share, at []float64) bool {
	agrees := func(row int) bool {
		own := v.cells[one].Value(row, x)
		difference, size := -own, math.Abs(own)
		for i := range v.cells {
			if share[i] > 0 {
				value := share[i] * v.cells[i].Value(row, at[i])
				difference, size = difference+value, size+math.Abs(value)
			}
		}
		return math.Abs(difference) <= shareTolerance*size
	}
	for i := range v.cells {
		if slices.ContainsFunc(v.cells[i].Entries, func(e cell.Entry) bool { return !agrees(e.Row) }) {
			return false
		}
	}
	return v.cells[one].Clamp(x) == x && agrees(cell.Objective)
}

// round returns the mixture's point with cells that meet the limits, as far as it
// can see to. A limit keeps the variables with the largest shares in it, and as many as their shares add up to.
func (p *Picker) round(m *mixture) *point {
	rounded := &point{x: slices.Clone(m.x), cell: slices.Clone(m.cell), y: m.y}
	counts, totals := newTally(p.problem.Limits), make([]float64, len(p.problem.Limits))
	for j := range p.variables {
		v := &p.variables[j]
		counts.add(&v.cells[m.cell[j]], 1)
		for s, share := range m.share[j] {
			for _, l := range v.stretches[s][0].Counts {
				totals[l] += share
			}
		}
	}
	for l, limit := range p.problem.Limits {
		want := min(max(counts.count[l], int(math.Round(totals[l])), limit.Min), limit.Max)
		if want == counts.count[l] {
			continue
		}
		for _, c := range p.crossings(m, rounded, l, want > counts.count[l]) {
			from, to, before := &p.variables[c.j].cells[rounded.cell[c.j]], &p.variables[c.j].cells[c.cell], counts.excess
			counts.move(from, to)
			if counts.excess > before {
				counts.move(to, from)
				continue
			}
			rounded.cell[c.j] = c.cell
			if counts.count[l] == want {
				break
			}
		}
	}
	for j, i := range rounded.cell {
		rounded.x[j] = p.variables[j].cells[i].Clamp(m.x[j])
	}
	return rounded
}

// crossings lists for each variable the likeliest change that takes it into limit l, or out of it; the likeliest first.
func (p *Picker) crossings(m *mixture, from *point, l int, into bool) []change {
	var changes []change
	for j := range p.variables {
		v, best, share := &p.variables[j], -1, -1.0
		for s, stretch := range v.stretches {
			if slices.Contains(stretch[0].Counts, l) == into && m.share[j][s] > share {
				best, share = s, m.share[j][s]
			}
		}
		if best >= 0 && slices.Contains(v.cells[from.cell[j]].Counts, l) != into {
			changes = append(changes, change{j, v.nearest(best, m.x[j]), m.x[j]})
		}
	}
	share := func(c change) float64 { return m.share[c.j][p.variables[c.j].stretchOf[c.cell]] }
	slices.SortStableFunc(changes, func(a, b change) int {
		return cmp.Or(cmp.Compare(share(b), share(a)), cmp.Compare(math.Abs(a.x), math.Abs(b.x)))
	})
	p.spend(int64(200 * len(p.variables)))
	return changes
}

// A dive fixes the stretches of the variables in stages, the surest first, and
// solves the relaxation of the others again. Where few variables are torn, its first
// rounding is the method of Moehle, Kochenderfer, Boyd and Ang ("Tax-aware portfolio
// construction via convex optimization"). It costs O(log n) relaxations, and more
// where stages turn out infeasible and are taken back.
type dive struct {
	at    *mixture
	fixed []int      // per variable, its stretch or −1
	pace  float64    // the part of the torn variables that a stage fixes
	rng   *rand.Rand // disturbs the order; nil in the first dive

	// After a stage of one torn variable has failed: that variable, and the stretches that it has tried.
	refusing int
	refused  []int
}

// plunge takes the dive one stage further, and begins another when it has ended.
func (p *Picker) plunge() {
	if p.dive == nil {
		p.dive = &dive{at: p.root, fixed: unfixed(len(p.variables)), pace: 0.5}
		if p.dives++; p.dives > 1 {
			p.dive.rng = p.rand()
			p.dive.pace /= float64(1 + p.dive.rng.IntN(3))
		}
	}
	d := p.dive
	fixed, decided := p.stage(d)
	status := separable.Infeasible
	if len(decided) > 0 {
		status = p.relax(fixed)
	}
	switch {
	case status == separable.Solved || status == separable.Stalled:
		d.at, d.fixed, d.refused = p.read(p.relaxation, fixed), fixed, nil
	case len(decided) > 1:
		d.pace /= 2
	case len(decided) == 1:
		d.refusing, d.refused = decided[0], append(d.refused, fixed[decided[0]])
	default:
		p.try(p.round(d.at))
		p.dive = nil
	}
}

func unfixed(n int) []int { return slices.Repeat([]int{-1}, n) }

// relax solves the relaxation in which some variables keep to a stretch.
func (p *Picker) relax(fixed []int) separable.Status {
	for j, s := range fixed {
		p.cells[j] = p.variables[j].cells
		if s >= 0 {
			p.cells[j] = p.variables[j].stretches[s]
		}
	}
	before := p.relaxation.Work
	status := p.relaxation.Solve(p.cells, separable.Goal{Gap: diveGap, Cutoff: math.Inf(1)})
	p.spend(p.relaxation.Work - before)
	return status
}

// stage returns the dive's stretches with more of them fixed, and the torn variables
// among those. Of the others it fixes the ones that would lose most by a change, or
// the relaxation would tear one after another.
func (p *Picker) stage(d *dive) (fixed, decided []int) {
	m, f := d.at, p.forecast(&d.at.point)
	p.spend(f.work)
	counts, sureness := newTally(p.problem.Limits), make([]float64, len(m.x))
	var torn, whole []int
	for j := range p.variables {
		v := &p.variables[j]
		switch {
		case d.fixed[j] >= 0 || len(v.stretches) == 1:
			counts.add(&v.cells[m.cell[j]], 1)
		case m.torn[j]:
			torn, sureness[j] = append(torn, j), slices.Max(m.share[j])
			if d.rng != nil {
				sureness[j] = 1 - (1-sureness[j])*(1+2*d.rng.Float64())
			}
		default:
			whole, sureness[j] = append(whole, j), math.Inf(1)
			for to := range v.cells {
				if v.stretchOf[to] != v.stretchOf[m.cell[j]] {
					change, _ := f.visit(v, j, to)
					sureness[j] = min(sureness[j], change)
				}
			}
		}
	}
	surest := func(of []int) []int {
		slices.SortStableFunc(of, func(a, b int) int { return cmp.Compare(sureness[b], sureness[a]) })
		return of[:int(math.Ceil(d.pace*float64(len(of))))]
	}
	fixed, decided = slices.Clone(d.fixed), surest(torn)
	if len(d.refused) > 0 {
		whole, decided = nil, []int{d.refusing}
	}
	for _, j := range surest(whole) {
		fixed[j] = p.variables[j].stretchOf[m.cell[j]]
		counts.add(&p.variables[j].cells[m.cell[j]], 1)
	}
	for _, j := range decided {
		v := &p.variables[j]
		for s, stretch := range v.stretches {
			full := slices.ContainsFunc(stretch[0].Counts, func(l int) bool { return counts.count[l] >= counts.limits[l].Max })
			if !full && !slices.Contains(d.refused, s) && (fixed[j] < 0 || m.share[j][s] > m.share[j][fixed[j]]) {
				fixed[j] = s
			}
		}
		if fixed[j] < 0 {
			return nil, nil
		}
		counts.add(&v.stretches[fixed[j]][0], 1)
	}
	return fixed, decided
}
