package market

import (
	"fmt"
	"math"
	"slices"
)

// The numbers that data libraries write for "no value".
var (
	// No price is negative, and no return is one of these in any unit.
	plainCodes = []float64{-99.9, -99.99, -99.999, -99.9999, -999, -999.9, -999.99, -999.999, -9999, -9999.9, -9999.99, -99999, -999999, -9999999}
	// CRSP's codes are also losses in percent.
	lossCodes = []float64{-44, -55, -66, -77, -88, -99}
	// −99.99 and −999 after a division by 100, or with a % sign.
	scaledCodes = []float64{-0.9999, -9.99}
	// These are also prices.
	positiveCodes = []float64{999, 999.99, 9999, 9999.99, 99999, 999999}
)

// A code is a value that may stand for "no value", and its place in Panel.Values.
type code struct {
	value float64
	at    int
}

// liftCodes blanks all that may be a code, so that it has no say in what the other numbers are.
// It also reports whether every value was positive, which spares prices a second look.
func (p *Panel) liftCodes() (codes []code, positive bool) {
	low, high := 0.0, positiveCodes[0] // low falls to the first code once a value is not positive
	for at := firstOutside(p.Values, 0, low, high); at < len(p.Values); at = firstOutside(p.Values, at+1, low, high) {
		v := p.Values[at]
		if v <= 0 {
			low = scaledCodes[0]
		}
		if v > 0 && slices.Contains(positiveCodes, v) ||
			v < 0 && (slices.Contains(plainCodes, v) || slices.Contains(lossCodes, v) || slices.Contains(scaledCodes, v)) {
			codes, p.Values[at] = append(codes, code{v, at}), math.NaN()
		}
	}
	return codes, low == 0
}

// firstOutside returns the first place from start on with a value ≤ low or ≥ high, or len(values).
func firstOutside(values []float64, start int, low, high float64) int {
	for k, v := range values[start:] {
		if v <= low || v >= high {
			return start + k
		}
	}
	return len(values)
}

// settleCodes puts back the lifted values that may be real, now that p.Input is
// known, and notes the others in periods from, …, to−1. The values are not yet
// scaled; bare says that they are percentages without a sign.
func (p *Panel) settleCodes(codes []code, bare bool, from, to int) {
	if len(codes) == 0 {
		return
	}
	n := len(p.Names)
	largest, times := make([]float64, n), map[code]int{}
	for at, v := range p.Values {
		if size := math.Abs(v); size > largest[at%n] {
			largest[at%n] = size
		}
	}
	for _, c := range codes {
		times[code{c.value, c.at % n}]++
	}
	isCode := func(v float64, k int) bool {
		repeated := times[code{v, k}] > 1
		switch {
		case v > 0:
			return p.Input != prices && v > codeDistance*largest[k]
		case slices.Contains(scaledCodes, v):
			return repeated && !bare
		case slices.Contains(lossCodes, v):
			return !bare || repeated || -v > codeDistance*largest[k]
		}
		return true
	}
	var found []string
	named := make([]bool, n)
	for _, c := range codes {
		switch t, k := c.at/n, c.at%n; {
		case !isCode(c.value, k):
			p.Values[c.at] = c.value
		case t >= from && t < to && !named[k]:
			named[k], found = true, append(found, fmt.Sprintf("%s (%.10g, first on %s)", p.Names[k], c.value, p.label(t)))
		}
	}
	if found != nil {
		p.warnf("%s: a usual code for no value was read as missing in %s", p.file, some(found))
	}
}
