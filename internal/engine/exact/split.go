package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Where signs and an equation confine the variables, H can be split as R + diag(d) + N
// with N ≥ 0 entry by entry. Dropping xᵀNx leaves a minorant with a large diagonal
// even if H is singular. The region's nodes then relax that, and turn to the
// stated objective once the limit has no more choices to make.
//
// The split is refined in stages of growing length, each of which ends with a
// checked bound. The tree has a turn after each, the longer the less the stage gained.

const (
	// maxSplit is the most variables for which a split is sought. It holds some twenty matrices of that order.
	maxSplit = 2000
	// A stage is firstStage steps, or stageGrowth of all steps so far.
	firstStage, stageGrowth = 20, 0.4
	// sliceWork is about the most work between two returns to the caller.
	sliceWork = 2e8
	// A gap above wideGap of the objective is not left to branching.
	wideGap = 0.2
	// With a narrower one, the nodes must first have cost paidStages first stages.
	paidStages = 4
	// Stages that close worthSplitting of the gap share the work evenly with the tree. Its
	// turn goes with the inverse square of their gain, from leastTurn to mostTurn of a stage's work.
	// Branching does little for a wide gap, so there worthWide is enough.
	worthSplitting, worthWide = 0.1, 0.03
	leastTurn, mostTurn       = 0.1, 20
)

// splitting is how far a region's split has come.
type splitting struct {
	splitter   *splitter    // nil before the first stage
	sides      []proof.Side // the inequalities that the splitter is told of
	unsplit    bool         // whether the region has proved to have none
	steps, due int          // taken, and at which the stage ends
	began      int64        // the tree's work when the stage did
	resumeAt   int64        // and at which the next will
	best       float64      // the root's value under the best split so far
	gain       float64      // the part of the gap that a stage has lately closed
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

// splitPending reports whether stages of the split are to come that should gain more than the tree.
func (g *region) splitPending() bool {
	switch {
	case !g.splittable():
		return false
	case g.splitter != nil:
		return g.gain > g.worthwhileGain()
	}
	return g.minorant != nil || g.gapIsWide()
}

func (g *region) splittable() bool {
	return !g.unsplit && (g.splitter != nil || float64(g.stageWork()) < g.run.WorkLeft())
}

// stageWork returns about what the first stage costs.
func (g *region) stageWork() int64 {
	n := int64(g.p.Dim())
	return firstStage * n * n * (n + 200)
}

func (g *region) gapIsWide() bool {
	cutoff := g.cutoff()
	return !math.IsInf(cutoff, 1) && cutoff-g.bound().Value() > wideGap*math.Abs(cutoff)
}

func (g *region) worthwhileGain() float64 {
	if g.gapIsWide() {
		return worthWide
	}
	return worthSplitting
}

// splitDue reports whether it is the split's turn. The first comes once the tree has
// cost a part of a stage if the gap is wide, and otherwise several stages.
func (g *region) splitDue() bool {
	stage := g.stageWork()
	switch {
	case !g.splittable() || !g.strengthened():
		return false
	case g.splitter != nil:
		return g.steps < g.due || g.Work >= g.resumeAt && float64(stage)/2 < g.run.WorkLeft()
	case g.splitPending():
		return prepayment*g.Work >= stage
	}
	return g.explored >= paidStages*stage && !math.IsInf(g.cutoff(), 1)
}

// split takes some steps of the current stage, and ends it if that is due.
func (g *region) split() {
	if g.splitter == nil {
		g.splitter = newSplitter(g)
		g.unsplit, g.best, g.gain = g.splitter == nil, math.Inf(-1), 2*worthSplitting
		if g.unsplit {
			return
		}
	}
	before, s := g.Work, g.splitter
	if g.steps == g.due {
		g.began, g.due = g.Work, g.due+max(firstStage, int(stageGrowth*float64(g.steps)))
	}
	// A stage that the budget cut short would be lost, so it ends while a few steps' work is left.
	left, last := g.run.WorkLeft()-float64(g.stageWork())/4, false
	for !last && g.Work-before < sliceWork && !g.run.Cancelled() {
		g.Work += s.charge(func() { s.Steps(1) })
		g.steps++
		last = g.steps == g.due || left > 0 && float64(g.Work-before) >= left
	}
	if last {
		g.gain = (g.gain + 2*g.endStage()) / 3
		shortfall := g.worthwhileGain() / g.gain
		turn := min(max(shortfall*shortfall, leastTurn), mostTurn)
		g.due, g.resumeAt = g.steps, g.Work+int64(turn*float64(g.Work-g.began))
		g.addSides()
	}
}

// addSides starts the split again with the inequalities that bind, once it has levelled
// off without them. They slow it greatly, and the best split so far stays in use.
func (g *region) addSides() {
	if len(g.splitter.slacks) > 0 || g.minorant == nil || g.gain > g.worthwhileGain() {
		return
	}
	if g.sides = g.bindingSides(); g.sides != nil {
		g.splitter, g.steps, g.due = nil, 0, 0
	}
}

// endStage solves the root under the latest split, and keeps that if it is the best
// relaxation so far. It returns the part of the gap by which it beats the earlier splits.
func (g *region) endStage() (gain float64) {
	m, c := g.splitter.minorant(g)
	if m == nil {
		return 0
	}
	previous, reached := g.relaxing, g.bound()
	if g.minorant == nil {
		g.plain = g.decomposition
	}
	g.floor, g.relaxing = reached, relaxing{minorant: m}
	g.checked = m.Checked()
	g.useDiagonal(c, previous.root)
	value := g.root.estimate
	if value > g.best {
		gap := min(g.cutoff()-value, math.Abs(value)+math.Abs(previous.root.estimate))
		gain, g.best = 1/(1+max(gap, 0)/(value-g.best)), value
	}
	if !(value > previous.root.estimate) {
		g.relaxing = previous
		return gain
	}
	// Open nodes hold under any relaxation, but those that the root alone now beats were poorly chosen.
	if previous.minorant == nil || value > reached.Value() {
		g.restart()
	}
	g.branched = false
	g.hint()
	return gain
}
