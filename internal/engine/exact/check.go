package exact

import (
	"math"
	"slices"
	"sort"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// correctionWork is about what an exact correction costs for each entry of the objective.
const correctionWork = 2500

// A checker turns a relaxation's point and multipliers into bounds.
type checker struct {
	tangent *proof.Tangent
	farkas  proof.Farkas
	// local, if not nil, is a curvature that was proved for the live variables of an earlier node.
	local *proof.Curvature
	// dependent is an undecided variable that keeps those of this node from having any, or −1.
	dependent int
	live      []int
	unpriced  []float64
}

func newChecker(h decomposition) checker {
	return checker{tangent: proof.NewTangent(h.checked, h.r), farkas: proof.NewFarkas(h.checked),
		dependent: -1, unpriced: make([]float64, len(h.checked.Most))}
}

func (r *relaxation) cell(j, cell int) *proof.Cell { return &r.Cells[j][cell] }

// isLive reports whether variable j may be other than zero.
func (r *relaxation) isLive(j int) bool {
	return !r.open[j].decided() || !r.Cells[j][r.open[j].first].IsZero()
}

// check sets the bound from the current x and y, whether or not they are optimal.
func (r *relaxation) check() {
	for j := 0; r.local != nil && j < len(r.open); j++ {
		if !r.local.Covers(j) && r.isLive(j) {
			r.local = nil
		}
	}
	curvature := r.decomposition.curvature
	if r.local != nil {
		curvature = r.local
	}
	r.tangent.Set(curvature, r.X(), r.Y(), r.lambda)
	r.sum()
}

// sum sets the bound from the tangent, over the open cells.
func (r *relaxation) sum() {
	for j, open := range r.open {
		least := r.tangent.Allow(j, r.cell(j, int(open.first)))
		most := least
		for cell := int(open.first) + 1; cell <= int(open.last); cell++ {
			if !open.has(cell) {
				continue
			}
			if part := r.tangent.Allow(j, r.cell(j, cell)); part < least {
				least = part
			} else if part > most {
				most = part
			}
		}
		r.rise[j] = most - least
	}
	r.bound = r.tangent.Bound()
}

// hulls returns the ends of each variable's open cells.
func (r *relaxation) hulls() (lo, hi []float64) {
	lo, hi = make([]float64, len(r.open)), make([]float64, len(r.open))
	for j, open := range r.open {
		lo[j], hi[j] = r.Cells[j][open.first].Lo, math.Inf(-1)
		for cell := int(open.first); cell <= int(open.last); cell++ {
			if open.has(cell) {
				hi[j] = max(hi[j], r.Cells[j][cell].Hi)
			}
		}
	}
	return lo, hi
}

// refuted returns +Inf if the last solve suggests that the node has no point and
// the checker agrees, and otherwise no bound. The suggestion is the solver's Farkas
// vector, or multipliers so large that no objective could reach the relaxation's.
func (r *relaxation) refuted(t *Tree) proof.Bound {
	switch {
	case r.status == qp.Infeasible:
		r.farkas.Set(r.Farkas(), r.unpriced)
	case r.estimate-ceilingTolerance*r.magnitude > t.ceiling:
		r.farkas.Set(r.Y(), r.lambda)
	default:
		return proof.Bound{}
	}
	if bound := r.clash(); bound.Value() > 0 {
		return bound
	}
	budget := proof.Budget{Stop: t.run.Cancelled}
	lo, hi := r.hulls()
	corrected := r.farkas.Correct(&budget, lo, hi)
	r.overhead += budget.Work
	if !corrected {
		return proof.Bound{}
	}
	return r.clash()
}

func (r *relaxation) clash() proof.Bound {
	for j, open := range r.open {
		for cell := int(open.first); cell <= int(open.last); cell++ {
			if open.has(cell) {
				r.farkas.Allow(j, r.cell(j, cell))
			}
		}
	}
	return r.farkas.Bound()
}

// goal returns the bound below which tightening is worth its cost.
func (r *relaxation) goal(cutoff float64) float64 {
	if r.estimate >= cutoff {
		return cutoff
	}
	return r.estimate - looseShare*min(cutoff-r.estimate, math.Abs(r.estimate)) - looseTolerance*r.magnitude
}

// tighten raises a bound that is short of goal because round-off in the slopes is
// charged over long ranges. It tries, in order of cost, the curvature of the live
// variables, a correction of the rows' multipliers and, if that should take no
// more work than allowed, a correction of the whole tangent.
func (r *relaxation) tighten(t *Tree, bound proof.Bound, goal, allowed float64) proof.Bound {
	r.dependent = -1
	if !(bound.Value() < goal) || r.status == qp.Unbounded {
		return bound
	}
	curved, team := r.listLive(), t.run.Team().Alone()
	definite := curved == 0 || r.local != nil
	if !definite && r.curve(team) {
		definite = true
		r.check()
		bound = proof.Max(bound, r.bound)
	}
	if bound.Value() >= goal {
		return bound
	}
	budget := proof.Budget{Stop: t.run.Cancelled}
	defer func() { r.overhead += budget.Work }()
	lo, hi := r.hulls()
	if definite && (curved < len(r.live) || len(r.Kinks) > 0) && r.tangent.CorrectRows(&budget, lo, hi) {
		r.sum()
		bound = proof.Max(bound, r.bound)
	}
	entries := r.H.Terms()
	if !r.H.IsGram() {
		entries += curved
	}
	if bound.Value() < goal && curved > 0 && correctionWork*float64(entries*curved) <= allowed && r.tangent.CorrectAll(&budget, lo, hi, team) {
		r.sum()
		bound = proof.Max(bound, r.bound)
	}
	return bound
}

// listLive lists the live variables, the decided ones first, and counts those that are not flat.
func (r *relaxation) listLive() (curved int) {
	r.live = r.live[:0]
	for _, decided := range [...]bool{true, false} {
		for j, open := range r.open {
			if open.decided() != decided || !r.isLive(j) {
				continue
			}
			r.live = append(r.live, j)
			if !r.checked.Flat(j) {
				curved++
			}
		}
	}
	return curved
}

// curve seeks a curvature for the live variables, and failing that the one to blame.
func (r *relaxation) curve(team kernel.Team) bool {
	curved := slices.DeleteFunc(slices.Clone(r.live), r.checked.Flat)
	n, bare := len(curved), 0
	for _, j := range curved {
		if r.d[j] == 0 {
			bare++
		}
	}
	if n*n > maxCached || r.H.IsGram() && bare > r.H.Terms() {
		return false
	}
	r.overhead += int64(n * n * (n/8 + r.H.Factor().Cols/4 + 60))
	r.local = r.checked.Curve(r.d, r.live, team)
	if r.local != nil || r.Continuum() {
		return r.local != nil
	}
	h := r.H.Sub(curved)
	for i := range n {
		h.Set(i, i, h.At(i, i)*(1-dependence))
	}
	first := sort.Search(n, func(i int) bool { return !team.Cholesky(h.View(0, 0, i+1, i+1).Clone()) })
	if first < n && !r.open[curved[first]].decided() {
		r.dependent = curved[first]
	}
	return false
}
