package market

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// profile summarises a sample of the values that are neither zero nor missing.
type profile struct {
	typical   float64 // median size
	low, high float64
	negative  float64 // share below zero
	steady    float64 // share within steadyFactor of the value before
	crossing  float64 // share on the other side of 1 from the value before
}

// probe returns the positions of about a thousand values, spread over the series,
// that are neither zero nor missing.
func (p *Panel) probe() []int {
	const size = 1024
	stride := len(p.Values)/size + 1
	for gcd(stride, len(p.Names)) > 1 {
		stride++
	}
	positions := make([]int, 0, size)
	for k := 0; k < len(p.Values); k += stride {
		if math.Abs(p.Values[k]) > 0 {
			positions = append(positions, k)
		}
	}
	if stride > 1 && len(positions) < size/16 { // mostly gaps
		return indices(len(p.Values), func(k int) bool { return math.Abs(p.Values[k]) > 0 })
	}
	return positions
}

func (p *Panel) profile() profile {
	var f profile
	var sizes []float64
	n, pairs := len(p.Names), 0.0
	for _, k := range p.probe() {
		v := p.Values[k]
		sizes, f.low, f.high = append(sizes, math.Abs(v)), min(f.low, v), max(f.high, v)
		f.negative += oneIf(v < 0)
		if k >= n && math.Abs(p.Values[k-n]) > 0 {
			before := p.Values[k-n]
			pairs++
			f.steady += oneIf(v/before > 1/steadyFactor && v/before < steadyFactor)
			f.crossing += oneIf((v-1)*(before-1) < 0)
		}
	}
	if len(sizes) > 0 {
		f.typical, f.negative = median(sizes), f.negative/float64(len(sizes))
	}
	if pairs == 0 {
		f.steady = 1 - oneIf(f.negative > 0)
	} else {
		f.steady, f.crossing = f.steady/pairs, f.crossing/pairs
	}
	return f
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// detectInput tells prices from returns by how they move, not by their signs
// alone, so that one bad price is reported and does not turn a file into returns.
// A price stays near the one before; a return does so about one time in eight.
func (p *Panel) detectInput(o Options) error {
	f := p.profile()
	switch {
	case f.steady >= steadyShare, f.typical > priceSize, f.negative < slipShare && f.typical >= 1, f.negative == 0 && f.high >= 1:
		p.Input = prices
		if f.crossing > crossingShare && p.Periods > fewPeriods {
			p.warnf("%s was read as prices, but its numbers hover around 1; if they are gross returns, subtract 1", p.file)
		} else if f.steady < calmShare && f.high < smallPrice && p.Periods > fewPeriods {
			p.warnf("%s was read as prices, but its numbers are small and jump about; if they are returns, use %s or percent",
				p.file, setting.To("input", "returns"))
		}
	case f.negative == 0:
		return fmt.Errorf("%s: the numbers could be small prices or returns that are never negative; say which with %s, returns or percent",
			p.file, setting.To("input", "prices"))
	default:
		p.detectScale(f, o)
	}
	return nil
}

// detectScale tells fractions from percentages by the size of a typical return
// scaled to a year: 0.02 to 0.8 as a fraction, a hundred times that in percent.
func (p *Panel) detectScale(f profile, o Options) {
	p.Input = returns
	switch yearly := f.typical * math.Sqrt(p.assumedPerYear(o)); {
	case yearly > absurdReturns && f.high >= 1, yearly > largeReturns && f.low < -1, yearly > absurdReturns && p.Periods > fewPeriods:
		p.Input = percent
		p.warnf("%s was read as returns in percent (1.5 is 1.5%%); if not, set %s", p.file, setting.Name("input"))
	case yearly > largeReturns:
		p.warnf("%s was read as returns (0.15 is 15%%), though they are large; if they are in percent, use %s",
			p.file, setting.To("input", "percent"))
	}
}
