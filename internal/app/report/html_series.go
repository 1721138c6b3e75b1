package report

import (
	"fmt"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/phrase"
)

// finding says what the solves established.
func (s series) finding() finding {
	optimal := s.byStatus[ellzero.Optimal]
	f := finding{Tone: secondTone, Lead: fmt.Sprintf("Proved optimal at %d of %s.", optimal, phrase.Count(s.solves, s.noun))}
	switch {
	case s.found() == 0:
		f = finding{Tone: alertTone, Lead: "No portfolio was found."}
	case optimal == s.solves && s.stop == "":
		return finding{primaryTone, "Proved optimal at every " + s.noun + ".", "No portfolio that meets the rules does better on the same data, beyond a small tolerance."}
	case optimal == 0:
		f.Lead = "Not proved optimal."
	}
	at := func(status ellzero.Status, outcome string) {
		if n := s.byStatus[status]; n > 0 {
			f.Text += " At " + phrase.Count(n, s.noun) + " " + outcome + "."
		}
	}
	margin := ", and it is not always known how much better"
	if telling(s.widest) {
		margin = ", though none more than " + gapShare(s.widest) + " better" + byMeasure
	}
	at(ellzero.Feasible, "the portfolio meets every rule, but a better one may exist"+margin)
	at(ellzero.Infeasible, "it is proved that no portfolio meets the rules")
	at(ellzero.Unknown, "no portfolio was found, though one may exist")
	if s.stop != "" {
		f.Text += cutShort[s.stop] + " Some " + s.noun + "s are missing."
	}
	return f
}

// statusWords says in a table's cell what one solve established.
func statusWords(status ellzero.Status, gap float64) string {
	switch {
	case status == ellzero.Unknown:
		return "none found"
	case status == ellzero.Infeasible:
		return "impossible"
	case status != ellzero.Feasible:
		return string(status)
	case telling(gap):
		return "within " + gapShare(gap) + " of\u00a0best"
	}
	return "not\u00a0proved"
}
