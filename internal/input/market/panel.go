package market

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Panel holds series side by side, oldest period first, with NaN in their gaps.
type Panel struct {
	Names    []string
	Index    string       // the series that is an index and no asset; "" if none
	Dates    []table.Date // nil if undated
	Periods  int
	Values   []float64        // period by period: prices, or simple returns as fractions
	Input    string           // as in Data
	Field    string           // as in Data
	Closes   map[string]Close // as in Data
	Warnings []string

	file     string  // what messages call the input
	labelled bool    // the names are a data frame's labels
	origin   *origin // until the values have been checked
	moments  *Data   // in place of all values, if the file holds moments
}

// origin leads from a value back to its cell.
type origin struct {
	*table.Table
	at     locator
	traded func(series int) int // the column of unadjusted closes, or -1; may be nil
	unread []unreadRow          // blank in the panel
}

// An unreadRow holds a formula without a value, which matters only if its date is asked for.
type unreadRow struct {
	date table.Date
	err  error
}

// checkUnread refuses an unread row that may belong to the periods from..to-1, on whatever date it was merged into.
func (p *Panel) checkUnread(o Options) error {
	from, to, err := p.window(o)
	for _, u := range p.origin.unread {
		if err != nil || (from == 0 || u.date.Time.After(p.Dates[from-1].Time)) && (to == p.Periods || u.date.Time.Before(p.Dates[to].Time)) {
			return u.err
		}
	}
	return nil
}

func (p *Panel) row(t int) []float64 { return p.Values[t*len(p.Names) : (t+1)*len(p.Names)] }

func (p *Panel) label(t int) string {
	if p.Dates == nil {
		return fmt.Sprintf("period %d", t+1)
	}
	return p.Dates[t].String()
}

func (p *Panel) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// adoptWarnings adds the warnings of q that p does not have.
func (p *Panel) adoptWarnings(q *Panel) {
	for _, w := range q.Warnings {
		if !slices.Contains(p.Warnings, w) {
			p.Warnings = append(p.Warnings, w)
		}
	}
}

// keep reduces p, in place, to the periods and series that the tests accept.
func (p *Panel) keep(period, series func(int) bool) {
	periods, columns := indices(p.Periods, period), indices(len(p.Names), series)
	if len(periods) == p.Periods && len(columns) == len(p.Names) {
		return
	}
	kept := p.Values[:0]
	for _, t := range periods {
		row := p.row(t)
		if len(columns) == len(row) {
			kept = append(kept, row...)
			continue
		}
		for _, k := range columns {
			kept = append(kept, row[k])
		}
	}
	p.Names, p.Dates, p.Periods, p.Values = order.Gather(p.Names, columns), order.Gather(p.Dates, periods), len(periods), kept
}

// combine makes one history of the panels of several files.
func combine(panels []*Panel, o Options) (*Panel, error) {
	if err := checkFrequencies(panels, o); err != nil {
		return nil, err
	}
	several := len(panels) > 1
	p, err := join(panels)
	if err != nil {
		return nil, err
	}
	if several {
		p.mergePeriods()
	}
	return p, p.resample(o)
}

// join puts panels side by side on the union of their dates.
func join(panels []*Panel) (*Panel, error) {
	panels = slices.DeleteFunc(panels, func(p *Panel) bool { return len(p.Names) == 0 })
	switch len(panels) {
	case 0:
		return nil, errNoAssets
	case 1:
		return panels[0], nil
	}
	if err := checkJoinable(panels); err != nil {
		return nil, err
	}
	joined := &Panel{Input: panels[0].Input}
	var files []string
	for _, p := range panels {
		files = append(files, p.file)
		joined.Names = append(joined.Names, p.Names...)
		joined.Dates = append(joined.Dates, p.Dates...)
		joined.adoptWarnings(p)
	}
	dates, position := calendar(joined.Dates)
	joined.file, joined.Dates, joined.Periods = some(files), dates, len(dates)
	if err := checkSize(joined.file, joined.Periods, len(joined.Names)); err != nil {
		return nil, err
	}
	joined.Values = slices.Repeat([]float64{math.NaN()}, joined.Periods*len(joined.Names))
	left := 0
	for _, p := range panels {
		for t, d := range p.Dates {
			copy(joined.row(position[d.Time])[left:], p.row(t))
		}
		left += len(p.Names)
	}
	return joined, nil
}

var errNoAssets = errors.New(setting.Name("exclude") + " leaves no assets; exclude fewer")

func checkJoinable(panels []*Panel) error {
	first, owner := panels[0], map[string]string{}
	for _, p := range panels {
		if p.Dates == nil {
			return fmt.Errorf("%s has no dates to join it to the other tables on; give it alone", p.file)
		}
		if (p.Input == prices) != (first.Input == prices) {
			return fmt.Errorf("%s holds %s but %s holds %s; give tables of one kind, or set %s",
				first.file, first.Input, p.file, p.Input, setting.Name("input"))
		}
		for _, name := range p.Names {
			if file, ok := owner[name]; ok {
				return fmt.Errorf("asset %q is in both %s and %s; rename or remove one of them", name, file, p.file)
			}
			owner[name] = p.file
		}
	}
	return nil
}
