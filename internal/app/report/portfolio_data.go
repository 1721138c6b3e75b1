package report

import (
	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
)

// Data says what market data a result rests on.
type Data struct {
	Source         string // the files, in words
	Means          string // the file of expected returns; "" if there is none
	Index          string // the series that is tracked; "" if there is none
	Synthetic      bool
	Assets         int
	Periods        int     // returns used; 0 for given moments
	First, Last    string  // "" if the rows have no labels
	PeriodsPerYear float64 // 0 if unknown
	Input          string  // prices, returns, percent or moments
	Field          string  // the columns read; "" if the files name only assets
	LogReturns     bool
	Covariance     portfolio.Covariance // "" for given moments
}

type dataObject struct {
	Assets         int                  `json:"assets"`
	Periods        *int                 `json:"periods"`
	First          *string              `json:"first"`
	Last           *string              `json:"last"`
	PeriodsPerYear *float64             `json:"periods_per_year"`
	Units          string               `json:"units"`
	Input          string               `json:"input"`
	Field          string               `json:"field,omitempty"`
	Returns        string               `json:"returns,omitempty"`
	Covariance     portfolio.Covariance `json:"covariance,omitempty"`
	Index          string               `json:"index,omitempty"`
	Synthetic      bool                 `json:"synthetic,omitempty"`
}

func (d Data) object() dataObject {
	return dataObject{
		d.Assets, nonzero(d.Periods), nonzero(d.First), nonzero(d.Last), nonzero(d.PeriodsPerYear),
		d.units(), d.Input, d.Field, d.returns(), d.Covariance, d.Index, d.Synthetic,
	}
}

func (d Data) units() string {
	if d.PeriodsPerYear > 0 {
		return "per year"
	}
	return "per period"
}

// returns names the kind of returns in a history.
func (d Data) returns() string {
	switch {
	case d.Periods == 0:
		return ""
	case d.LogReturns:
		return "log"
	}
	return "simple"
}

var (
	frequencies = map[float64]string{252: "daily ", 52: "weekly ", 12: "monthly ", 4: "quarterly ", 1: "yearly "}
	origins     = map[string]string{"prices": "from prices", "returns": "read as fractions", "percent": "read as percentages"}
)

func (d Data) text(p *page) {
	source := d.Source + ", " + phrase.Count(d.Assets, "asset")
	if d.First != "" {
		source += ", " + d.First + " to " + d.Last
	}
	p.fact("Data", "%s", source)
	if d.Periods > 0 {
		p.fact("", "%d %s%s returns %s, %s covariance", d.Periods, frequencies[d.PeriodsPerYear], d.returns(), origins[d.Input], d.Covariance)
	}
	if d.Field != "" {
		p.fact("", "field: %s", d.Field)
	}
	if d.Index != "" {
		p.fact("", "index: %s", d.Index)
	}
	if d.Means != "" {
		p.fact("", "expected returns from %s", d.Means)
	}
	if d.Synthetic {
		p.fact("", "made-up prices from a sector factor model, not market data")
	}
	if d.PeriodsPerYear > 0 {
		p.fact("Units", "%s", perYear(d.PeriodsPerYear))
	} else {
		p.fact("Units", "per period of the data; %s makes them yearly", setting.Name("periods-per-year"))
	}
}
