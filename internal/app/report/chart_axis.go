package report

import (
	"math"
	"strconv"
	"strings"
)

// maxSteps is the most steps between ticks whose labels fit a phone's width.
const maxSteps = 6

// A chartAxis is a linear scale that spans the data and ends on round numbers.
type chartAxis struct {
	Label   string
	Percent bool // values are fractions, shown as percentages
	Whole   bool // values are counts
	Zero    bool // the axis must reach zero
	// Periods, if set, names the values 0, 1, 2, …, and the axis spans exactly
	// those. Names such as 2024-01-31 get ticks where years or months begin.
	Periods []string
}

type tick struct {
	value float64
	label string
}

// A span is a range of values. It maps them to percentages of its length.
type span struct{ lo, hi float64 }

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func (s span) with(v float64) span { return span{min(s.lo, v), max(s.hi, v)} }

func (s span) place(v float64) float64 { return hundredths(100 * (v - s.lo) / (s.hi - s.lo)) }

// hundredths rounds to two decimals. Adding zero turns −0 into 0.
func hundredths(v float64) float64 { return math.Round(100*v)/100 + 0 }

// fit returns the span and the ticks of an axis that shows data.
func (a chartAxis) fit(data span) (span, []tick) {
	if a.Periods != nil {
		return span{0, float64(max(len(a.Periods)-1, 1))}, periodTicks(a.Periods)
	}
	if a.Zero {
		data = data.with(0)
	}
	// Data that differ only by round-off are drawn as one value.
	if size := max(math.Abs(data.lo), math.Abs(data.hi)); size < leastAxisSize {
		data = span{0, 1}
	} else if data.hi-data.lo < leastAxisSpread*size {
		data = span{data.lo - size/20, data.hi + size/20}
	}
	first, last, step := roundSteps(data, a.Whole)
	var ticks []tick
	for i := first; i <= last; i++ {
		v := float64(i) * step
		ticks = append(ticks, tick{v, a.format(v, step)})
	}
	return span{ticks[0].value, ticks[len(ticks)-1].value}, ticks
}

// roundSteps returns the least step of 1, 2 or 5 times a power of ten whose
// multiples first … last cover s in at most maxSteps steps.
func roundSteps(s span, whole bool) (first, last int, step float64) {
	power := int(math.Floor(math.Log10((s.hi - s.lo) / maxSteps)))
	if whole {
		power = max(power, 0)
	}
	for ; ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			step = digit * math.Pow10(power)
			first, last = int(math.Floor(s.lo/step+roundingSlack)), int(math.Ceil(s.hi/step-roundingSlack))
			if last-first <= maxSteps {
				return first, last, step
			}
		}
	}
}

// format writes a tick with the digits that tell it from its neighbours.
func (a chartAxis) format(v, step float64) string {
	unit := ""
	if a.Percent {
		v, step, unit = 100*v, 100*step, "%"
	}
	magnitude := func(v float64) int { return int(math.Floor(math.Log10(math.Abs(v)) + roundingSlack)) }
	text := strconv.FormatFloat(v, 'f', max(-magnitude(step), 0), 64)
	if last := magnitude(step); last < -6 || last > 6 {
		text = "0"
		if v != 0 {
			text = strconv.FormatFloat(v, 'e', magnitude(v)-last, 64)
		}
	}
	return strings.ReplaceAll(text, "-", "−") + unit
}
