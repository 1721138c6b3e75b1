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
	codes, positive := p.liftCodes()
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
	sound := p.Input == prices && positive
	for t := from; t < to && !sound; t++ {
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
