package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

const (
	stepRatio    = 3.7 // no power of two, so that steps round independently
	noiseSamples = 4   // the shortest steps serve only to measure noise
)

// A probe holds a function's values at x ± step along one variable.
type probe struct {
	step         float64
	below, above []float64
}

func (f function) probe(x []float64, j int, step float64) (p probe, err error) {
	center := x[j]
	defer func() { x[j] = center }()
	p.step = (math.Abs(center) + step) - math.Abs(center) // one that x can take exactly
	x[j] = center - p.step
	if p.below, err = f.values(x); err != nil {
		return p, err
	}
	x[j] = center + p.step
	p.above, err = f.values(x)
	return p, err
}

func (p probe) slope(i int) float64 { return (p.above[i] - p.below[i]) / (2 * p.step) }

func magnitude(v float64) float64 { return cmp.Or(math.Abs(v), 1) }

// A ladder is a list of probes with ever shorter steps. It spans so many scales
// that some suit the function, whatever its units.
type ladder []probe

// ladder leaves out the steps that reach a point where f fails.
func (f function) ladder(x []float64, j int) (ladder, error) {
	var l ladder
	var failure error
	shortest := shortestStep * max(magnitude(x[j]), minMagnitude)
	for step := longestStep * max(math.Abs(x[j]), 1); step > shortest; step /= stepRatio {
		if p, err := f.probe(x, j, step); err != nil {
			failure = err
		} else {
			l = append(l, p)
		}
	}
	if len(l) < noiseSamples+2 {
		return nil, failure
	}
	return l, nil
}

// An estimate is a slope with the likely size of its error.
type estimate struct{ slope, err float64 }

func (e estimate) admits(slope float64) bool { return agree(e.slope, slope, errorMargin*e.err) }

func agree(a, b, slack float64) bool {
	return check.IsFinite(a-b) && math.Abs(a-b) <= slack+derivativeTol*math.Abs(a)
}

// estimates returns the slopes of entry i, whose value at x is center. The error
// of each is its distance from the next longer step's, which shows truncation;
// the noise that all shorter steps show, over the step; and what the slope
// changes by when x is rounded.
func (l ladder) estimates(i int, center, x float64) []estimate {
	var all []estimate
	noise := l.resolution(i, center)
	for k := len(l) - 2; k > 0; k-- {
		p, shorter := l[k], l[k+1]
		slope := p.slope(i)
		noise = max(noise, math.Abs(slope-shorter.slope(i))*shorter.step, epsilon*math.Abs(p.above[i]))
		if k < len(l)-noiseSamples {
			curvature := math.Abs(p.above[i]-2*center+p.below[i]) / p.step / p.step
			truncation := math.Abs(slope - l[k-1].slope(i))
			all = append(all, estimate{slope, truncation + noise/p.step + curvature*epsilon*magnitude(x)})
		}
	}
	return all
}

// resolution returns the least change that entry i can show, if some step is too
// short to change it. If none does, the entry may be in single precision.
func (l ladder) resolution(i int, center float64) float64 {
	least, stuck := math.Inf(1), false
	for _, p := range l {
		for _, v := range [...]float64{p.below[i], p.above[i]} {
			if v == center {
				stuck = true
			} else {
				least = min(least, math.Abs(v-center))
			}
		}
	}
	switch {
	case !stuck:
		return 0
	case math.IsInf(least, 1):
		return singleEpsilon * math.Abs(center)
	}
	return least
}

// refute returns the sharpest estimate and whether it rules out the given slope.
// Where a term is lost to rounding at short steps or averaged away at long ones,
// estimates contradict each other, and it is enough to match one side.
func refute(estimates []estimate, given float64) (measured float64, refuted bool) {
	best := slices.MinFunc(estimates, func(a, b estimate) int { return cmp.Compare(a.err, b.err) })
	excused := slices.ContainsFunc(estimates, func(e estimate) bool {
		return e.admits(given) && !agree(e.slope, best.slope, 2*(e.err+best.err))
	})
	return best.slope, !best.admits(given) && !excused
}
