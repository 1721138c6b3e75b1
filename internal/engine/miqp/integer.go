package miqp

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An integer variable has a cell for each of its values: at most maxValues, and maxAllValues over all variables.
const (
	maxValues    = 10_000
	maxAllValues = 1_000_000
)

// checkIntegers returns an error if the values of the integer variables are too many to list.
func checkIntegers(p *model.Problem) error {
	if !slices.Contains(p.Integer, true) {
		return nil
	}
	lo, hi := implied.Bounds(p, nil)
	all := 0.0
	for j, integer := range p.Integer {
		if !integer {
			continue
		}
		values := 0.0
		for _, in := range WholeIntervals(p.Domain(j), lo[j], hi[j]) {
			values += in.Hi - in.Lo + 1
		}
		all += values
		if values > maxValues || all > maxAllValues {
			return fmt.Errorf("it lists the values of each integer (at most %d, and %d in all), and %s ranges from %g to %g: give it closer bounds",
				maxValues, maxAllValues, p.Name(j), lo[j], hi[j])
		}
	}
	return nil
}

// WholeIntervals returns the parts of the domain from lo to hi, cut back to whole ends.
func WholeIntervals(domain sets.Domain, lo, hi float64) []sets.Interval {
	var whole []sets.Interval
	for _, in := range cell.Merged(domain) {
		if in.Lo, in.Hi = math.Ceil(max(in.Lo, lo)), math.Floor(min(in.Hi, hi)); in.Lo <= in.Hi {
			whole = append(whole, in)
		}
	}
	return whole
}

// withoutIntegers returns p with the domain of each integer variable as a list of points.
func withoutIntegers(p *model.Problem) *model.Problem {
	if !slices.Contains(p.Integer, true) {
		return p
	}
	lo, hi := implied.Bounds(p, nil)
	listed := *p
	listed.Integer, listed.Domains = nil, make([]sets.Domain, p.Dim)
	copy(listed.Domains, p.Domains)
	for j, integer := range p.Integer {
		if !integer {
			continue
		}
		var points sets.Domain
		for _, in := range WholeIntervals(p.Domain(j), lo[j], hi[j]) {
			for k := range int(in.Hi-in.Lo) + 1 {
				points = append(points, sets.Interval{Lo: in.Lo + float64(k), Hi: in.Lo + float64(k)})
			}
		}
		if points == nil { // an empty Domain is the whole line, so a row states the contradiction
			points = sets.Between(0, 0)
			listed.Rows = append(slices.Clip(listed.Rows), model.Row{Index: []int{j}, Coef: []float64{1}, Lo: 1, Hi: 1})
		}
		listed.Domains[j] = points
	}
	return &listed
}
