package report

import (
	"fmt"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

// Data says what market data a result rests on.
type Data struct {
	Source         string // the files, in words
	Means          string // the file of expected returns; "" if there is none
	Rules          RuleFiles
	Index          string // the series that is tracked; "" if there is none
	UnusedIndex    string // the files' own index, if it is not tracked
	Synthetic      bool
	Assets         int
	Periods        int     // returns used; 0 for given moments
	First, Last    string  // "" if the rows have no labels
	PeriodsPerYear float64 // 0 if unknown
	Input          string  // prices, returns, percent or moments
	Field          string  // the columns read; "" if the files name only assets
	LogReturns     bool
	Covariance     portfolio.Covariance // "" for given moments
	Auto           bool                 // whether Covariance was chosen to suit the data
}

// RuleFiles name the files that state a mandate; each is "" if there is none.
type RuleFiles struct{ Assets, Groups, Benchmark, Exposures, FactorCov, Specific string }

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
	Auto           bool                 `json:"covariance_auto,omitempty"`
	Index          string               `json:"index,omitempty"`
	Synthetic      bool                 `json:"synthetic,omitempty"`
}

func (d Data) object() dataObject {
	return dataObject{
		d.Assets, nonzero(d.Periods), nonzero(d.First), nonzero(d.Last), nonzero(d.PeriodsPerYear),
		d.units(), d.Input, d.Field, d.returns(), d.Covariance, d.Auto, d.Index, d.Synthetic,
	}
}

func (d Data) units() string {
	if d.PeriodsPerYear > 0 {
		return "per year"
	}
	return "per period"
}

func (d Data) chosen() string { return onlyIf(d.Auto, " (auto)") }

// fitted reports whether risk is estimated from the periods on which it is then measured.
func (d Data) fitted() bool { return d.Periods > 0 }

// averaged reports whether returns are the history's own means, and no forecast.
func (d Data) averaged() bool { return d.fitted() && d.Means == "" }

// modelled reports whether risks come from an estimator that departs from the sample,
// so that a reader who applies the weights to the history gets other figures.
func (d Data) modelled() bool {
	return d.fitted() && d.Covariance != "" && d.Covariance != portfolio.Sample && d.Covariance != portfolio.MLE
}

const modelledNote = "the weights, applied to these periods, may show less risk than is estimated"

// riskBasis, cvarBasis and returnBasis follow a figure and its units. A CVaR uses no covariance.
func (d Data) riskBasis() string   { return d.cvarBasis() + onlyIf(d.modelled(), " estimate") }
func (d Data) cvarBasis() string   { return onlyIf(d.fitted(), ", in-sample") }
func (d Data) returnBasis() string { return onlyIf(d.averaged(), ", in-sample") }

// basisOf is the basis of the risk that riskName names.
func (d Data) basisOf(m portfolio.Mandate) string {
	if m.Risk == portfolio.RiskCVaR {
		return d.cvarBasis()
	}
	return d.riskBasis()
}

func (d Data) returnName() string {
	if d.averaged() {
		return "mean return"
	}
	return "expected return"
}

// inSample names, as JSON does, the figures that are fitted to the history.
func (d Data) inSample(m portfolio.Mandate) (fields []string) {
	if !d.fitted() {
		return nil
	}
	fields = []string{"variance", "volatility", "sharpe"}
	if relative(m) {
		fields = append(fields, "tracking_error")
	}
	if usesCVaR(m) {
		fields = append(fields, "cvar")
	}
	if d.averaged() {
		fields = append(fields, "return")
	}
	return fields
}

// inSampleNote is for a table of such figures, or is "" if there are none.
func (d Data) inSampleNote() string {
	figures := "Risks"
	if d.averaged() {
		figures = "Returns and risks"
	}
	return onlyIf(d.fitted(), figures+" are in-sample: they come from the periods to which the weights were fitted.")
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

// history says how many returns there are, of what kind and from what.
func (d Data) history() string {
	return fmt.Sprintf("%d %s%s returns %s", d.Periods, frequencies[d.PeriodsPerYear], d.returns(), origins[d.Input])
}

func (d Data) text(p *page) {
	source := d.Source + ", " + phrase.Count(d.Assets, "asset")
	if d.First != "" {
		source += ", " + d.First + " to " + d.Last
	}
	p.fact("Data", "%s", source)
	if d.Periods > 0 {
		p.fact("", "%s, %s covariance%s", d.history(), d.Covariance, d.chosen())
	}
	if d.Field != "" {
		p.fact("", "field: %s", d.Field)
	}
	if d.Index != "" {
		p.fact("", "index: %s", d.Index)
	}
	if d.UnusedIndex != "" {
		p.fact("", "its index is not followed; %s would follow it", setting.To("track", d.UnusedIndex))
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
