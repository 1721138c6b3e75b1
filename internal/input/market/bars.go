package market

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// checkNoBars refuses four columns in a row that behave as one asset's open,
// high, low and close under headers that are not known as such.
func (s dataFile) checkNoBars(columns []int) error {
	if len(columns) > mostFields || s.Rows() <= fewPeriods {
		return nil
	}
	for k := 0; k+4 <= len(columns); k++ {
		if bar := columns[k : k+4]; s.formBars(bar) {
			return fmt.Errorf("%s: the columns %s could be four assets, or the open, high, low and close of one; "+
				"name its close with %s, or %s one of the assets", s.Name, some(order.Gather(s.header(), bar)), setting.Name("field"), setting.Name("exclude"))
		}
	}
	return nil
}

// formBars reports whether two of four columns always enclose the others, which
// keep crossing, in a band that is no wider than a few periods' moves.
func (s dataFile) formBars(columns []int) bool {
	const glance = 64 // a look at every 64th row clears most assets at little cost
	if _, _, ok := s.envelope(columns, glance); !ok {
		return false
	}
	high, low, ok := s.envelope(columns, 1)
	if !ok {
		return false
	}
	bars := slices.Collect(s.bars(columns, 1))
	inner := indices(4, func(k int) bool { return k != high && k != low })
	var crossings, band, moves float64
	for t := 1; t < len(bars); t++ {
		now, before := bars[t], bars[t-1]
		crossings += oneIf(cmp.Compare(now[inner[0]], now[inner[1]])*cmp.Compare(before[inner[0]], before[inner[1]]) < 0)
		band += now[high] - now[low]
		moves += math.Abs(now[inner[0]] - before[inner[0]])
	}
	return len(bars) > fewPeriods && crossings > barCrossings*float64(len(bars)) && band < barMoves*moves
}

// envelope returns which of four positive columns is always the highest and which the lowest.
func (s dataFile) envelope(columns []int, stride int) (high, low int, ok bool) {
	canBeHigh, canBeLow := []bool{true, true, true, true}, []bool{true, true, true, true}
	for bar := range s.bars(columns, stride) {
		least, most := slices.Min(bar[:]), slices.Max(bar[:])
		for k, v := range bar {
			canBeHigh[k], canBeLow[k] = canBeHigh[k] && v == most, canBeLow[k] && v == least
		}
		high, low = slices.Index(canBeHigh, true), slices.Index(canBeLow, true)
		if least <= 0 || high < 0 || low < 0 {
			return 0, 0, false
		}
	}
	return high, low, true
}

// bars yields four columns of every stride-th row that has a number in each.
func (s dataFile) bars(columns []int, stride int) iter.Seq[[4]float64] {
	return func(yield func([4]float64) bool) {
		for i := s.top; i < s.Rows(); i += stride {
			if slices.ContainsFunc(columns, func(j int) bool { return !s.IsNumber(i, j) }) {
				continue
			}
			var bar [4]float64
			for k, j := range columns {
				bar[k], _ = s.Number(i, j)
			}
			if !yield(bar) {
				return
			}
		}
	}
}
