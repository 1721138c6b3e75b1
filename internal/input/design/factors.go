package design

import (
	"fmt"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// Factors returns the dummies of each text column that enters whole.
func (d *Design) Factors() (factors [][]string) {
	for _, c := range d.Columns {
		if d.WholeFactors && len(c.Levels) > 0 {
			factors = append(factors, c.Predictors())
		}
	}
	return factors
}

// Counted returns what the named predictors count as, once each: themselves, or the column of a whole factor.
func (d *Design) Counted(names []string) (counted []string) {
	if !d.WholeFactors {
		return names
	}
	named := make(map[string]bool, len(names))
	for _, name := range names {
		named[name] = true
	}
	for _, c := range d.Columns {
		for _, name := range c.Predictors() {
			if named[name] {
				counted = append(counted, c.Name)
				break
			}
		}
	}
	return counted
}

// Candidates returns the number of predictors to choose from.
func (d *Design) Candidates() int { return len(d.Counted(d.Names)) }

// NoteBaselines warns of the text columns whose first level, having no dummy, cannot be chosen as the others can.
func (d *Design) NoteBaselines(file string) {
	var names []string
	for _, c := range d.Columns {
		if len(c.Levels) > 2 && !c.EveryLevel {
			names = append(names, c.Name)
		}
	}
	if names != nil {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: the dummies of %s are chosen one by one, so the answer depends on which level comes first; "+
			"%s takes a column's levels together", file, some(names), setting.Name("whole-factors")))
	}
}
