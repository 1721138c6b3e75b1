package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// stillness counts the zero returns of a series.
type stillness struct {
	count, zeros int
	first        float64 // return
	varies       bool
	run          int // of zeros, up to the period in hand
	opening      int // zeros before the first move
	longest, end int // the longest run, and its last period
}

func (s *stillness) add(t int, r float64) {
	if s.count++; s.count == 1 {
		s.first = r
	}
	s.varies = s.varies || math.Abs(r-s.first) > sameReturn
	if r != 0 {
		s.run = 0
		return
	}
	s.zeros++
	if s.run++; s.run == s.count {
		s.opening = s.run
	}
	if s.run > s.longest {
		s.longest, s.end = s.run, t
	}
}

// isStale reports whether the longest run is beyond chance, given how often the
// series stands still otherwise, as a price of a few ticks does.
func (s *stillness) isStale(shortest int) bool {
	if s.longest == s.opening || s.longest == s.run {
		shortest = min(shortest, shortStale)
	}
	rate := float64(s.zeros-s.longest+1) / float64(s.count-s.longest+2)
	return s.longest >= shortest && float64(s.count)*math.Pow(rate, float64(s.longest)) < staleChance
}

// addMoves is add for n returns other than zero, in a series that is known to vary.
func (s *stillness) addMoves(n int) {
	if n > 0 {
		s.count, s.run = s.count+n, 0
	}
}

// warnOfStillness names the series that never move, and those that stand still
// for long or on most dates. Least risk favours them all.
func (p *Panel) warnOfStillness(series []stillness, since string) {
	shortest := shortStale
	if perYear := periodsPerYear(p.Dates); perYear == 0 || perYear > 52 {
		shortest = longStale
	}
	ranked := order.UpTo(len(series))
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(series[b].longest, series[a].longest) })
	var constant, fixed, stale []string
	for _, k := range ranked {
		switch s, name := &series[k], p.Names[k]; {
		case s.count == 0:
		case s.zeros == s.count:
			constant = append(constant, name)
		case !s.varies && s.count >= shortStale:
			fixed = append(fixed, name)
		case s.isStale(shortest):
			stale = append(stale, fmt.Sprintf("%s (%s)", name, p.describeRun(s)))
		case s.count > fewPeriods && 2*s.zeros > s.count:
			stale = append(stale, fmt.Sprintf("%s (no change on %d of %d dates, such as %s)", name, s.zeros, s.count, p.label(s.end)))
		}
	}
	span := cmp.Or(since, p.label(0)) + " to " + p.label(p.Periods-1)
	if constant != nil {
		p.warnf("constant price from %s, which looks riskless: %s; check the data, or use %s", span, some(constant), setting.Name("exclude"))
	}
	if fixed != nil {
		p.warnf("constant return from %s, which looks riskless: %s; check the data, or use %s", span, some(fixed), setting.Name("exclude"))
	}
	if stale != nil {
		p.warnf("a stale price or returns filled with zeros, which understates risk: %s; leave such cells blank, or use %s",
			some(stale), setting.Name("exclude"))
	}
}

func (p *Panel) describeRun(s *stillness) string {
	text := fmt.Sprintf("no change from %s to %s", p.label(s.end-s.longest+1), p.label(s.end))
	switch s.longest {
	case s.opening:
		text += ", as before a listing"
	case s.run:
		text += ", as after a delisting"
	}
	return text
}
