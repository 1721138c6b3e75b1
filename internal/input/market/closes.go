package market

import (
	"fmt"
	"maps"
	"math"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// A Close is the last price at which an asset traded in the dates asked for.
type Close struct {
	Price float64
	Date  table.Date // zero if the history is undated
}

// lastCloses returns each asset's last close in periods from to to-1. Those in traded come
// from a column of unadjusted closes; those in read are the values of the panel,
// which are closes only if it turns out to hold prices.
func (p *Panel) lastCloses(from, to int) (traded, read map[string]Close) {
	traded, read = map[string]Close{}, make(map[string]Close, len(p.Names))
	for k, name := range p.Names {
		column := -1
		if p.origin.traded != nil {
			column = p.origin.traded(k)
		}
		for t := to - 1; t >= from; t-- {
			last, into := Close{Price: p.row(t)[k]}, read
			if column >= 0 {
				last.Price, into = 0, traded
				if i, _ := p.origin.at(t, k); i >= 0 && p.origin.IsNumber(i, column) {
					v, _ := p.origin.Number(i, column)
					last.Price = math.Abs(v) // CRSP marks the middle of bid and ask with a minus
				}
			}
			if last.Price > 0 {
				if p.Dates != nil {
					last.Date = p.Dates[t]
				}
				into[name] = last
				break
			}
		}
	}
	return traded, read
}

// interpretWithCloses is interpret, and keeps the last closes before the cells are let go.
func (p *Panel) interpretWithCloses(o Options) error {
	if p.origin == nil || p.Periods == 0 {
		return p.interpret(o)
	}
	if err := p.checkUnread(o); err != nil {
		return err
	}
	from, to, _ := p.window(o) // interpret reports a bad window
	traded, read := p.lastCloses(from, to)
	if err := p.interpret(o); err != nil {
		return err
	}
	p.Closes = traded
	if p.Input == prices {
		maps.Copy(read, traded)
		p.Closes = read
	}
	return nil
}

// gatherFields returns the fields and the closes of several files together.
func gatherFields(panels []*Panel, o Options) (string, map[string]Close, error) {
	fields, closes := make([]string, len(panels)), panels[0].Closes
	for k, p := range panels {
		fields[k] = p.Field
		if closes == nil {
			closes = p.Closes
		} else if k > 0 {
			maps.Copy(closes, p.Closes)
		}
	}
	field := some(unique(fields))
	if field == "" && o.Field != "" {
		return "", nil, fmt.Errorf("%s has one column for each asset and no field %q; leave out %s", panels[0].file, o.Field, setting.Name("field"))
	}
	return field, closes, nil
}
