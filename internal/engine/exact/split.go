package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Where signs and an equation confine the variables, H can be split as R + diag(d) + N
// with N ≥ 0 entry by entry. Dropping xᵀNx leaves a minorant with a large diagonal
// even if H is singular. The region's nodes then relax that, and turn to the
// stated objective once the limit has no more choices to make.
//
// The split is refined in stages of growing length, each of which ends with a
// checked bound. They follow one another while they pay, and then take turns with the tree.

const (
	// maxSplit is the most variables for which a split is sought. It holds some twenty matrices of that order.
	maxSplit = 2000
	// A stage is firstStage steps, or stageGrowth of all steps so far.
	firstStage, stageGrowth = 20, 0.4
	// sliceWork is about the most work between two returns to the caller.
	sliceWork = 2e8
	// A gap above wideGap of the objective is not left to branching.
	wideGap = 0.2
	// A stage must close worthSplitting of the gap, or it is a miss. maxMisses in a row give the tree its turn.
	worthSplitting, maxMisses = 0.08, 2
	// treeShare is the work of the tree's turn over that of all stages before it.
	treeShare = 2
)

// splitting is how far a region's split has come.
type splitting struct {
	splitter   *splitter // nil before the first stage
	unsplit    bool      // whether the region has proved to have none
	steps, due int       // taken, and at which the stage ends
	misses     int
	best       float64 // the root's value under the best split so far
	splitWork  int64
	resumeAt   int64 // the tree's work at which its turn ends
}

// A minorant is a problem whose objective is proved not to be above the region's on its feasible set.
type minorant struct {
	*miqp.Problem
	// At x, the rows' multipliers for the stated objective are the minorant's plus shift·x.
	shift kernel.Matrix
}

func columns(m kernel.Matrix, kept []int) kernel.Matrix {
	part := kernel.NewMatrix(m.Rows, len(kept))
	for r := range m.Rows {
		copy(part.Row(r), order.Gather(m.Row(r), kept))
	}
	return part
}

// splitPending reports whether stages of the split are to come before the tree is left to itself.
func (g *region) splitPending() bool {
	switch {
	case !g.splittable():
		return false
	case g.splitter != nil:
		return g.misses < maxMisses
	}
	return g.minorant != nil || g.gapIsWide()
}

func (g *region) splittable() bool {
	return !g.unsplit && len(g.p.Limits) > 0 && len(g.p.Lo) > 0 && g.p.Dim() <= maxSplit &&
		(g.splitter != nil || float64(g.stageWork()) < g.workLeft())
}

// stageWork returns about what the first stage costs.
func (g *region) stageWork() int64 {
	n := int64(g.p.Dim())
	return firstStage * n * n * (2*n + 400)
}

func (g *region) gapIsWide() bool {
	cutoff := g.cutoff()
	return !math.IsInf(cutoff, 1) && cutoff-g.bound().Value() > wideGap*math.Abs(cutoff)
}

// splitDue reports whether it is the split's turn. The first comes once the tree has
// cost a part of a stage if the gap is wide, and otherwise several stages.
func (g *region) splitDue() bool {
	stage := g.stageWork()
	switch {
	case !g.splittable() || !g.strengthened():
		return false
	case g.splitter != nil:
		return g.splitPending() || g.Work >= g.resumeAt
	case g.splitPending():
		return prepayment*g.Work >= stage || g.Work >= sliceWork
	}
	return g.explored >= 8*stage && !math.IsInf(g.cutoff(), 1)
}

// split takes some steps of the current stage, and ends it if that is due.
func (g *region) split() {
	if g.splitter == nil {
		g.splitter = newSplitter(g)
		g.unsplit, g.best = g.splitter == nil, math.Inf(-1)
		if g.unsplit {
			return
		}
	}
	before, s := g.Work, g.splitter
	if g.steps == g.due {
		g.due += max(firstStage, int(stageGrowth*float64(g.steps)))
	}
	// A stage that the budget cut short would be lost, so it ends while a few steps' work is left.
	left, last := g.workLeft()-float64(g.stageWork())/4, false
	for !last && g.Work-before < sliceWork && !g.run.Cancelled() {
		g.Work += s.charge(func() { s.Steps(1) })
		g.steps++
		last = g.steps == g.due || left > 0 && float64(g.Work-before) >= left
	}
	if last {
		g.due = g.steps
		g.endStage()
	}
	g.splitWork += g.Work - before
	g.resumeAt = g.Work + treeShare*g.splitWork
}

// endStage solves the root under the latest split, and keeps that if it is the best relaxation so far.
func (g *region) endStage() {
	g.misses++
	m, c := g.splitter.minorant(g)
	if m == nil {
		return
	}
	previous, before := g.relaxing, g.root.estimate
	if g.minorant == nil {
		g.plain = g.decomposition
	}
	g.floor, g.relaxing = g.bound(), relaxing{minorant: m}
	g.checked = m.Checked()
	g.useDiagonal(c, previous.root)
	value := g.root.estimate
	if value-g.best > worthSplitting*(min(g.cutoff()-value, math.Abs(value)+math.Abs(before))) {
		g.misses = 0
	}
	g.best = max(g.best, value)
	if !(value > before) {
		g.relaxing = previous
		return
	}
	// Open nodes hold under any relaxation, but a small tree is better grown again.
	if previous.minorant == nil || g.explored < g.splitWork {
		g.restart()
	}
	g.hint()
}
