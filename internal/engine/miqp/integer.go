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

// maxValues is the most values of integers that are listed, each as a cell.
const maxValues = 1_000_000

// IntegerValues returns the number of values that the integer variables can take, within the bounds that the rows imply.
func IntegerValues(p *model.Problem) (values float64) {
	if !slices.Contains(p.Integer, true) {
		return 0
	}
	lo, hi := implied.Bounds(p, nil)
	for j, integer := range p.Integer {
		if !integer {
			continue
		}
		for _, in := range WholeIntervals(p.Domain(j), lo[j], hi[j]) {
			values += in.Hi - in.Lo + 1
		}
	}
	return values
}

func checkIntegers(p *model.Problem) error {
	if IntegerValues(p) > maxValues {
		return fmt.Errorf("it lists the values of the integers, and they have more than %d: give them closer bounds", maxValues)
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
