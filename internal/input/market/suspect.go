package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// warnOfBadData is the last look at the returns: for series that stand still,
// for splits, and for other moves of over 100% and steep falls.
func (p *Panel) warnOfBadData(since string) {
	still, large := p.survey()
	p.warnOfStillness(still, since)
	split, n := p.warnOfSplits(large), len(p.Names)
	rises, falls := make([]move, n), make([]move, n)
	for _, at := range large {
		switch r, t, k := p.Values[at], at/n, at%n; {
		case split[at]:
		case r > 1 && r > rises[k].size:
			rises[k] = move{r, t}
		case r < steepFall && r < falls[k].size:
			falls[k] = move{r, t}
		}
	}
	for k, rise := range rises {
		if rise.size > 0 {
			falls[k] = move{} // one wrong price makes both
		}
	}
	p.warnOfMoves("a move of over 100%", rises)
	p.warnOfMoves(fmt.Sprintf("a fall of over %.0f%%", -100*steepFall), falls)
}

// survey counts the zero returns of each series, and returns the places in p.Values of all
// that may be a split or a move to warn of. Ordinary returns cost two comparisons, and are counted in runs.
func (p *Panel) survey() (series []stillness, large []int) {
	const fall, rise = max(steepFall, 1/leastSplit-1), min(1, leastSplit-1)
	n := len(p.Names)
	series = make([]stillness, n)
	ordinary := make([]float64, n) // the size below which a return is; 0 until the series varies
	counted := make([]int, n)      // periods
	for t := range p.Periods {
		row := p.row(t)
		for k := firstOdd(row, ordinary, 0); k < n; k = firstOdd(row, ordinary, k+1) {
			s, r := &series[k], row[k]
			s.addMoves(t - counted[k])
			counted[k] = t + 1
			if isPresent(r) {
				s.add(t, r)
			}
			if s.varies {
				ordinary[k] = min(-fall, rise)
			}
			if r < fall || r > rise {
				large = append(large, t*n+k)
			}
		}
	}
	for k := range series {
		series[k].addMoves(p.Periods - counted[k])
	}
	return series, large
}

// firstOdd returns the first place from k on at which 0 < |row| < limit fails, or len(row).
func firstOdd(row, limit []float64, k int) int {
	limit = limit[:len(row)]
	for ; k < len(row); k++ {
		if size := math.Abs(row[k]); !(size > 0 && size < limit[k]) {
			break
		}
	}
	return k
}

// A move is one return of a series. The zero value is none.
type move struct {
	size   float64
	period int
}

// warnOfMoves names the series that have a move, the largest first.
func (p *Panel) warnOfMoves(what string, moves []move) {
	moved := indices(len(moves), func(k int) bool { return moves[k].size != 0 })
	slices.SortStableFunc(moved, func(a, b int) int { return cmp.Compare(math.Abs(moves[b].size), math.Abs(moves[a].size)) })
	var list []string
	for _, k := range moved {
		list = append(list, fmt.Sprintf("%s (%+.0f%%, %s)", p.Names[k], 100*moves[k].size, p.label(moves[k].period)))
	}
	if len(list) > 0 {
		p.warnf("%s in one period: %s; check for splits and typing errors", what, some(list))
	}
}

// warnOfCalendar speaks up where the dates do not fit the frequency taken from them.
func (p *Panel) warnOfCalendar(perYear float64) {
	weekdays := countWeekdays(p.Dates)
	weekends := weekdays[time.Saturday] + weekdays[time.Sunday]
	switch {
	case perYear == 0 && p.Dates != nil:
		p.warnf("the dates are not daily, weekly, monthly, quarterly or yearly, so figures are per period; %s makes them yearly",
			setting.Name("periods-per-year"))
	case perYear == 252 && p.Periods > 28 && 4*weekends > p.Periods:
		p.warnf("the dates include weekends, but a year is taken as 252 periods; use %s if the assets trade every day",
			setting.To("periods-per-year", "365"))
	}
}
