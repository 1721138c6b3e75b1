package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// cutShort holds the reasons to stop that a reader should hear of.
var cutShort = map[ellzero.Stop]string{
	ellzero.StopInterrupted: " The run was interrupted.",
	ellzero.StopTimeLimit:   " The search ended at its time limit.",
	ellzero.StopBudget:      " The search ended after the effort allowed for it.",
}

const byMeasure = " by the measure being optimised"

// solveFinding says what a solve established. The noun names a solution.
func solveFinding(r *ellzero.Result, noun string) finding {
	f := finding{Tone: alertTone}
	switch r.Status {
	case ellzero.Optimal:
		margin := "more than " + gapShare(r.Gap) + " better" + byMeasure
		if gapShare(r.Gap) == share(0) {
			margin = "better, beyond rounding"
		}
		return finding{primaryTone, "Proved optimal.", fmt.Sprintf("This %[1]s meets every rule. On these data, no %[1]s that meets them is %s.", noun, margin)}
	case ellzero.Feasible:
		f = finding{secondTone, "Meets every rule, but is not proved the best.", "It is not known how much better another " + noun + " could be."}
		if telling(r.Gap) {
			f.Text = fmt.Sprintf("A better %s may exist, but none is more than %s better%s.", noun, gapShare(r.Gap), byMeasure)
		}
	case ellzero.Infeasible:
		f.Lead, f.Text = "No "+noun+" meets every rule.", "This is proved: a longer search would not find one."
	case ellzero.Unbounded:
		f.Lead, f.Text = "There is no best "+noun+".", "Under these rules there is always a better one."
	default:
		f.Lead, f.Text = "No "+noun+" was found.", "One may still exist. "+remedy(r)
	}
	f.Text += cutShort[r.Stop]
	return f
}

// search adds how a solve went.
func (d *document) search(r *ellzero.Result) {
	facts := []figure{{Label: "Solved by", Value: fmt.Sprintf("%s in %s (%s)", r.Method, seconds(r.Elapsed), r.Stop)}}
	if r.X == nil {
		d.appendix("Search", block{Facts: facts})
		return
	}
	facts = append(facts, figure{Label: "Objective", Value: significant(r.Objective) + ", found after " + seconds(r.FoundAt)})
	text := "The objective is the quantity being minimised. This run proved no bound on it."
	if check.IsFinite(r.Bound) {
		facts = append(facts, figure{Label: "Bound", Value: significant(r.Bound)}, figure{Label: "Gap", Value: gapWords(r.Gap, gapShare)})
		text = "The objective is the quantity being minimised. The bound is a level that it is proved unable to go below. Where the two meet, nothing better exists."
	}
	d.appendix("Search and proof", block{Text: text}, block{Plot: tracePlot(r)}, block{Facts: facts})
}

func tracePlot(r *ellzero.Result) *chart {
	unit, label := time.Second, "Seconds"
	if r.Elapsed < time.Second {
		unit, label = time.Millisecond, "Milliseconds"
	}
	objective := chartSeries{Name: "Best found", Shape: asSteps}
	bound := chartSeries{Name: "Proved bound", Shape: asSteps, Tone: secondTone}
	for _, p := range append(slices.Clone(r.Trace), ellzero.Progress{Elapsed: r.Elapsed, Objective: r.Objective, Bound: r.Bound}) {
		at := float64(p.Elapsed) / float64(unit)
		objective.Points = append(objective.Points, chartPoint{X: at, Y: p.Objective})
		bound.Points = append(bound.Points, chartPoint{X: at, Y: p.Bound})
	}
	return &chart{
		Title: "Objective and bound over time", Low: true,
		X: chartAxis{Label: label, Zero: true}, Y: chartAxis{Label: "Objective"},
		Series: []chartSeries{objective, bound},
	}
}
