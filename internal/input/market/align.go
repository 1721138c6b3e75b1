package market

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// align gives one row to each day, week, month, quarter or year that the series date differently.
func (p *Panel) align() {
	if p.Dates != nil && len(p.Names) > 0 {
		p.toLocalDays()
		p.warnOfZones()
		p.mergePeriods()
	}
}

func (p *Panel) hasGaps() bool { return hasGap(p.Values) }

func hasGap(values []float64) bool { return math.IsNaN(kernel.MaxAbs(values)) }

// rearrange puts p on new dates. For each series, place moves its values from old rows to new.
func (p *Panel) rearrange(dates []table.Date, place func(k int, move func(from, to int))) {
	n := len(p.Names)
	values, source := slices.Repeat([]float64{math.NaN()}, len(dates)*n), slices.Repeat([]int32{-1}, len(dates)*n)
	for k := range n {
		place(k, func(from, to int) { values[to*n+k], source[to*n+k] = p.row(from)[k], int32(from) })
	}
	if p.origin != nil {
		at := p.origin.at
		p.origin.at = func(t, k int) (int, int) {
			if from := source[t*n+k]; from >= 0 {
				return at(int(from), k)
			}
			return -1, -1
		}
	}
	p.Dates, p.Periods, p.Values = dates, len(dates), values
}

// mergePeriods joins the rows of one period that hold different series, if all
// have one frequency. The row takes the latest date, by which all were known.
func (p *Panel) mergePeriods() {
	if usualStep(p.datesOf(p.rowsOf(0))) == 1 || !p.hasGaps() {
		return
	}
	steps := p.steps()
	f := frequencyOf(slices.Max(steps))
	if !f.slow() || slices.ContainsFunc(steps, func(step float64) bool { return step > 0 && step < f.shortest }) {
		return
	}
	var dates []table.Date
	var example [2]table.Date
	merged, taken, target := false, make([]bool, len(p.Names)), make([]int, p.Periods)
	for t, d := range p.Dates {
		if !slices.ContainsFunc(p.row(t), isPresent) {
			continue
		}
		last := len(dates) - 1
		fits := last >= 0 && f.samePeriod(dates[last].Time, d.Time)
		for k, v := range p.row(t) {
			fits = fits && (!taken[k] || !isPresent(v))
		}
		if fits {
			merged, example, dates[last] = true, [2]table.Date{dates[last], d}, d
		} else {
			dates = append(dates, d)
			clear(taken)
		}
		for k, v := range p.row(t) {
			taken[k] = taken[k] || isPresent(v)
		}
		target[t] = len(dates) - 1
	}
	if !merged {
		return
	}
	p.rearrange(dates, func(k int, move func(from, to int)) {
		for _, t := range p.rowsOf(k) {
			move(t, target[t])
		}
	})
	p.warnOfMatch(f, example[0], example[1])
}

func (p *Panel) warnOfMatch(f frequency, a, b table.Date) {
	p.warnf("dates were matched by their %s, such as %s with %s; check that both stand for the same %[1]s", f.noun, a, b)
}
