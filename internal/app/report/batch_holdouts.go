package report

import (
	"cmp"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
)

var holdoutHeadings = []string{"holdout_promised", "holdout_realised"}

func (h *holdoutFigures) known() bool { return h != nil && h.Promised != nil && h.Realised != nil }

// cells fills the holdoutHeadings, with blanks for a job that has no such figures.
func (h *holdoutFigures) cells() []string {
	if !h.known() {
		return make([]string, len(holdoutHeadings))
	}
	return []string{numberCell(*h.Promised), numberCell(*h.Realised)}
}

// holdoutFacts gives the middle one of the jobs' holdouts, and counts those that went badly.
func (b Batch) holdoutFacts(p *page) {
	var tested []holdoutFigures
	var broken, unsolved int
	for _, j := range b.Jobs {
		switch h := j.Holdout; {
		case h.known():
			tested = append(tested, *h)
			if muchWorse(*h.Promised, *h.Realised) {
				broken++
			}
		case h != nil:
			unsolved++
		}
	}
	if len(tested)+unsolved == 0 {
		return
	}
	p.line("")
	label := "Holdout"
	if len(tested) > 0 {
		slices.SortStableFunc(tested, func(a, b holdoutFigures) int { return cmp.Compare(*a.Realised, *b.Realised) })
		middle := tested[len(tested)/2]
		p.fact(label, "risk of %s realised and %s promised, in the median of %s", percent(*middle.Realised), percent(*middle.Promised), phrase.Count(len(tested), "job"))
		label = ""
	}
	if broken > 0 {
		p.fact(label, "far above the promise in %s; see %s", phrase.Count(broken, "job"), setting.To("covariance", "auto"))
	}
	if unsolved > 0 {
		p.fact(label, "no figure for %s, whose shorter problem was not solved", phrase.Count(unsolved, "job"))
	}
}
