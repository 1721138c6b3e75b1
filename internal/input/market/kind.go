package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// interpret decides what one file's numbers are, cuts it to the dates asked for
// and checks what is left, while each value can still be traced to its cell.
func (p *Panel) interpret(o Options) error {
	if p.moments != nil || len(p.Names) == 0 {
		return nil
	}
	codes := p.liftCodes()
	if p.Periods == 0 || !slices.ContainsFunc(p.Values, isPresent) {
		return fmt.Errorf("%s has no values below its header; it needs a row for each date", p.file)
	}
	signed, notes := p.hasPercentSigns(), len(p.Warnings)
	var err error
	switch {
	case signed && o.Input == prices:
		err = fmt.Errorf("%s holds percentages, which are no prices; leave out %s", p.file, setting.To("input", "prices"))
	case signed:
		p.Input = percent
	case o.Input != "":
		p.Input = o.Input
	case p.Input == "" || p.Input == returns:
		err = p.inferInput(o)
	}
	if err != nil {
		return err
	}
	from, to, err := p.window(o)
	if err != nil {
		return err
	}
	unremarked, bare := len(p.Warnings) == notes, p.Input == percent && (!signed || o.Input == percent)
	p.settleCodes(codes, bare, from, to)
	if err := p.checkNoPercent(from, to); err != nil {
		return err
	}
	for t := from; t < to; t++ {
		if bare {
			p.scaleRow(t)
		}
		if err := p.checkRow(t, o.LogReturns); err != nil {
			return err
		}
	}
	p.origin = nil
	p.keep(func(t int) bool { return t >= from && t < to }, all)
	if p.Input == returns && o.Input == "" && unremarked {
		p.warnOfCalmPercent(o)
	}
	return nil
}

// inferInput goes by a unit in the header, or else by the values.
func (p *Panel) inferInput(o Options) error {
	headed := p.headedPercent()
	if len(headed) == len(p.Names) && p.profile().typical <= priceSize { // bonds are priced in percent too
		p.Input = percent
		p.warnf("%s was read as returns in percent (1.5 is 1.5%%), as its header says; if not, set %s", p.file, setting.Name("input"))
		return nil
	}
	if p.Input == "" {
		if err := p.detectInput(o); err != nil {
			return err
		}
		if err := p.confirmInput(o); err != nil {
			return err
		}
	}
	if len(headed) > 0 && len(headed) < len(p.Names) {
		p.warnf("%s: the header says percent only for %s, but every column was read as %s; give all in one unit, or use %s",
			p.file, some(headed), p.Input, setting.Name("exclude"))
	}
	return nil
}

func isPresent(v float64) bool { return !math.IsNaN(v) }

// hasPercentSigns reports whether most values of a sample were written with %.
func (p *Panel) hasPercentSigns() bool {
	balance := 0
	for _, k := range p.probe() {
		if p.origin.IsPercent(p.origin.at(k/len(p.Names), k%len(p.Names))) {
			balance++
		} else {
			balance--
		}
	}
	return balance > 0
}

// checkNoPercent refuses a percentage among prices, such as a column of daily changes.
func (p *Panel) checkNoPercent(from, to int) error {
	if p.Input != prices || !p.origin.HasPercent() {
		return nil
	}
	for t := from; t < to; t++ {
		for k, v := range p.row(t) {
			if i, j := p.origin.at(t, k); isPresent(v) && p.origin.IsPercent(i, j) && strings.Contains(p.origin.Text(i, j), "%") {
				return p.origin.Errorf(i, j, "is a percentage among prices; correct it, or leave %s out with %s", p.Names[k], setting.Name("exclude"))
			}
		}
	}
	return nil
}

// scaleRow turns percentages into fractions, unless a % sign has done so already.
func (p *Panel) scaleRow(t int) {
	row := p.row(t)
	for k, v := range row {
		if isPresent(v) && !p.origin.IsPercent(p.origin.at(t, k)) {
			row[k] = v / 100
		}
	}
}

// checkRow refuses impossible values.
func (p *Panel) checkRow(t int, logReturns bool) error {
	priced := p.Input == prices
	for k, v := range p.row(t) {
		if priced && v > 0 {
			continue
		}
		var problem string
		switch {
		case priced && v <= 0:
			problem = "is not a positive price (%s, %s); correct it, leave it blank if it is missing, or use " + setting.To("input", "returns") + " if these are returns"
		case v < -1:
			problem = "is a loss of over 100%% (%s, %s); correct it, or use " + setting.To("input", "percent") + " if these are percentages"
		case !priced && v > largestReturn:
			problem = "is too large for a return (%s, %s); correct it"
		case v == -1 && logReturns:
			problem = "is a total loss (%s, %s), which has no log return; use " + setting.To("returns", "simple")
		default:
			continue
		}
		i, j := p.origin.at(t, k)
		return p.origin.Errorf(i, j, problem, p.Names[k], p.label(t))
	}
	return nil
}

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

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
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
