package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/phrase"
)

// splitRatios are the usual numbers of new shares for one, or of old shares in
// a reverse split. The last two are changes of unit, as from pence to pounds.
var splitRatios = []float64{1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000}

// A splitFinder judges the large returns of a panel.
type splitFinder struct {
	*Panel
	markets map[int]float64 // by period, as far as needed
}

// warnOfSplits names those of the large returns that look like a split, and returns their places in p.Values.
func (p *Panel) warnOfSplits(large []int) map[int]bool {
	n, finder := len(p.Names), splitFinder{p, map[int]float64{}}
	split := map[int]bool{}
	var found []string
	for _, at := range large {
		r := p.Values[at]
		if !(r < 1/leastSplit-1 || r > leastSplit-1) {
			continue
		}
		t, k := at/n, at%n
		if factor := finder.factor(t, k); factor != 0 {
			split[at] = true
			found = append(found, fmt.Sprintf("%s (%+.0f%% on %s, like %s)", p.Names[k], 100*r, p.label(t), describeSplit(factor)))
		}
	}
	if found != nil {
		const listed = 10 // each needs looking up
		p.warnf("a likely split, which counts as a gain or loss: %s; if it is one, use adjusted prices", phrase.List(found, listed, listed))
	}
	return split
}

// factor returns the ratio of a split by which the price of series k was
// multiplied in period t, or 0. The move must be far beyond the series' ordinary
// ones and the market's, and within an ordinary move of that ratio.
func (f splitFinder) factor(t, k int) float64 {
	jump, spread := math.Log1p(f.row(t)[k]), f.spread(t, k)
	if !(math.Abs(jump) > splitScore*spread) {
		return 0
	}
	own := jump - f.market(t)
	if math.Abs(own) < max(splitScore*spread, math.Log(leastSplit)) {
		return 0
	}
	miss := func(ratio float64) float64 { // the asset may or may not follow the market
		return min(math.Abs(math.Abs(jump)-math.Log(ratio)), math.Abs(math.Abs(own)-math.Log(ratio)))
	}
	ratio := slices.MinFunc(splitRatios, func(a, b float64) int { return cmp.Compare(miss(a), miss(b)) })
	switch {
	case miss(ratio) > min(splitSlack*spread, splitShare*math.Abs(jump)), f.mayBeNews(t, k, ratio, spread):
		return 0
	case jump < 0:
		return 1 / ratio
	}
	return ratio
}

// mayBeNews is the stricter test for the small ratios, which real crashes and
// takeovers often match. News also leaves a price unsettled, and a split does not.
func (f splitFinder) mayBeNews(t, k int, ratio, spread float64) bool {
	if ratio >= 3 {
		return false
	}
	score := float64(halfScore)
	if ratio < 2 {
		score = thirdScore
	}
	if math.Log(ratio) < score*spread {
		return true
	}
	if t+1 == f.Periods {
		return false
	}
	next := math.Log1p(f.row(t + 1)[k])
	undone := math.Abs(next+math.Log1p(f.row(t)[k])) < aftershock*spread // one price on the other basis
	return !undone && min(math.Abs(next), math.Abs(next-f.market(t+1))) > aftershock*spread
}

// spread estimates the standard deviation of the log returns of series k around
// period t from their median size, which other jumps do not move. It is NaN if they are too few.
func (f splitFinder) spread(t, k int) float64 {
	const normalQuartile = 0.6745
	sizes := make([]float64, 0, 2*splitWindow)
	for s := max(t-splitWindow, 0); s < min(t+splitWindow+1, f.Periods); s++ {
		if r := f.row(s)[k]; s != t && math.Abs(r) > 0 {
			sizes = append(sizes, math.Abs(math.Log1p(r)))
		}
	}
	if len(sizes) < fewPeriods/2 {
		return math.NaN()
	}
	return median(sizes) / normalQuartile
}

// market returns the median log return in period t, or of two series the smaller move.
func (f splitFinder) market(t int) float64 {
	m, known := f.markets[t]
	if known {
		return m
	}
	present := slices.DeleteFunc(slices.Clone(f.row(t)), math.IsNaN)
	slices.Sort(present)
	if len(present) > 1 {
		low, high := math.Log1p(present[(len(present)-1)/2]), math.Log1p(present[len(present)/2])
		m = min(max(0, low), high)
	}
	f.markets[t] = m
	return m
}

func describeSplit(factor float64) string {
	ratio := max(factor, 1/factor)
	halves := int(math.Round(2*ratio))%2 == 1
	switch {
	case ratio > 99:
		return "a change of unit, as between pence and pounds"
	case halves && factor < 1:
		return fmt.Sprintf("%.0f-for-2", 2*ratio)
	case halves:
		return fmt.Sprintf("2-for-%.0f", 2*ratio)
	case factor < 1:
		return fmt.Sprintf("%.0f-for-1", ratio)
	}
	return fmt.Sprintf("1-for-%.0f", factor)
}
