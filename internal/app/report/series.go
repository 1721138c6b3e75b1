package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

// A series sums up the many solves of a frontier or a backtest.
type series struct {
	noun    string       // what one solve is called
	stop    ellzero.Stop // "" if all were made
	elapsed time.Duration

	solves   int
	byStatus map[ellzero.Status]int
	widest   float64 // gap of a solve that is only feasible
}

func (s *series) add(status ellzero.Status, gap float64) {
	if s.byStatus == nil {
		s.byStatus = map[ellzero.Status]int{}
	}
	s.solves++
	s.byStatus[status]++
	if status == ellzero.Feasible {
		s.widest = max(s.widest, gap)
	}
}

func (s series) found() int { return s.byStatus[ellzero.Optimal] + s.byStatus[ellzero.Feasible] }

// status claims a proof only if every solve was made and has one.
func (s series) status() ellzero.Status {
	proved := s.stop == "" && s.byStatus[ellzero.Optimal]+s.byStatus[ellzero.Infeasible] == s.solves
	switch {
	case s.found() > 0 && proved:
		return ellzero.Optimal
	case s.found() > 0:
		return ellzero.Feasible
	case proved:
		return ellzero.Infeasible
	}
	return ellzero.Unknown
}

// remedy says what to try when no solve found a portfolio.
func (s series) remedy() string {
	switch {
	case s.stop != "":
		return "Allow more time."
	case s.status() == ellzero.Infeasible:
		return "Loosen a rule."
	}
	return "Allow more work with " + setting.Name("effort") + " or " + setting.Name("time-limit") + ", or loosen a rule."
}

type seriesObject struct {
	Format   int            `json:"format"`
	Status   ellzero.Status `json:"status"`
	Stop     ellzero.Stop   `json:"stop"`
	Seconds  float64        `json:"seconds"`
	Warnings []string       `json:"warnings"`
}

func (s series) object(warnings []string) seriesObject {
	return seriesObject{formatVersion, s.status(), cmp.Or(s.stop, "complete"), s.elapsed.Seconds(), warnings}
}

func (s series) text(p *page, label string) {
	var parts []string
	for _, status := range []ellzero.Status{ellzero.Optimal, ellzero.Feasible, ellzero.Infeasible, ellzero.Unknown} {
		n := s.byStatus[status]
		if n == 0 {
			continue
		}
		part := fmt.Sprintf("%d %s", n, status)
		if status == ellzero.Feasible && telling(s.widest) {
			part += " (gap up to " + gapPercent(s.widest) + ")"
		} else if status == ellzero.Feasible && check.IsFinite(s.widest) {
			part += " (not always known how near the best)"
		}
		parts = append(parts, part)
	}
	p.fact(label, "%s", strings.TrimSuffix(phrase.Count(s.solves, s.noun)+" in "+seconds(s.elapsed)+": "+strings.Join(parts, ", "), ": "))
	if s.stop != "" {
		p.fact("", "cut short by the %s", s.stop)
	}
}

// withWeights adds to rows, which have a header, a column for each asset that is
// ever held. A row without holdings gets blanks. It returns nil if all do.
func withWeights(rows [][]string, held [][]portfolio.Holding) [][]string {
	first, column := len(rows[0]), map[string]int{}
	for _, h := range slices.Concat(held...) {
		if _, seen := column[h.Name]; !seen {
			column[h.Name] = len(rows[0])
			rows[0] = append(rows[0], textCell(h.Name))
		}
	}
	if len(rows[0]) == first {
		return nil
	}
	for i, holdings := range held {
		filler := "0"
		if len(holdings) == 0 {
			filler = ""
		}
		rows[1+i] = append(rows[1+i], slices.Repeat([]string{filler}, len(column))...)
		for _, h := range holdings {
			rows[1+i][column[h.Name]] = numberCell(h.Weight)
		}
	}
	return rows
}

func weightsOf(holdings []portfolio.Holding) namedValues {
	weights := make(namedValues, len(holdings))
	for i, h := range holdings {
		weights[i] = namedValue{h.Name, h.Weight}
	}
	return weights
}

func gapPercent(gap float64) string { return twoDecimals(100*gap) + "%" }

func gapCell(gap float64) string {
	if telling(gap) {
		return gapPercent(gap)
	}
	return "wide"
}
