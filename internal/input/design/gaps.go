package design

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// A Gap is what the missing values of one column cost.
type Gap struct {
	Column string `json:"column"`
	Rows   int    `json:"rows"`  // that lack its value
	Alone  int    `json:"alone"` // of those, the ones that lack no other
}

// completeRows returns the rows in which every field has a value.
func (d *Design) completeRows(t *table.Table, fields []field) ([]int, error) {
	for _, s := range fields {
		if err := t.CheckColumn(s.index); err != nil {
			return nil, err
		}
	}
	fields = slices.DeleteFunc(fields, func(s field) bool { return s.gaps == 0 })
	slices.SortStableFunc(fields, func(a, b field) int { return cmp.Compare(b.gaps, a.gaps) })
	var culprits []string
	for _, s := range fields {
		d.Gaps = append(d.Gaps, Gap{Column: s.Name, Rows: s.gaps})
		culprits = append(culprits, fmt.Sprintf("%s (%d)", s.Name, s.gaps))
	}
	var rows []int
	firstGap := 0
	for i := 1; i < t.Rows(); i++ {
		lacks := func(s field) bool { return s.isMissing(t, i) }
		first := slices.IndexFunc(fields, lacks)
		if first < 0 {
			rows = append(rows, i)
			continue
		}
		if !slices.ContainsFunc(fields[first+1:], lacks) {
			d.Gaps[first].Alone++
		}
		d.Dropped++
		firstGap = cmp.Or(firstGap, t.Line(i))
	}
	switch {
	case len(rows) < 2 && d.Dropped > 0:
		return nil, fmt.Errorf("%s: only %d of %d rows are complete, for values missing in %s; fill them in, or leave such columns out with %s",
			t.Name, len(rows), t.Rows()-1, some(culprits), setting.Name("exclude"))
	case d.Dropped > 0:
		d.Notes = append(d.Notes, fmt.Sprintf("%s: dropped %d of %d rows, the first on line %d, for values missing in %s%s",
			t.Name, d.Dropped, t.Rows()-1, firstGap, some(culprits), d.dearestGap()))
	}
	return rows, nil
}

// dearestGap ends a note with the predictor without which the most rows would be complete, if there is one.
func (d *Design) dearestGap() string {
	var dearest Gap
	for _, g := range d.Gaps {
		if g.Column != d.Target && g.Alone > dearest.Alone {
			dearest = g
		}
	}
	if dearest.Alone == 0 {
		return ""
	}
	return fmt.Sprintf("; naming %s in %s would bring back %s", dearest.Column, setting.Name("exclude"), phrase.Count(dearest.Alone, "row"))
}
