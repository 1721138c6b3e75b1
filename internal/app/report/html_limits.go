package report

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/portfolio"
)

// limitColumns are those that limited.cells fills.
func limitColumns(name, total string) []column {
	return []column{{name, nameColumn}, {total, numberColumn}, {"Limit", numberColumn}, {"Active", numberColumn}, {"Active limit", numberColumn}}
}

// cells writes the figures with one format and the limits with another.
func (l limited) cells(figure, limit func(float64) string) []any {
	return []any{
		l.name, figure(l.total), wording.Range(l.totalLimit.Min, l.totalLimit.Max, limit),
		plus(figure(l.active)), wording.Range(l.activeLimit.Min, l.activeLimit.Max, limit),
	}
}

// bar draws the active figure or the total, with its limits.
func (l limited) bar(active bool) *chartBar {
	v, limits := l.total, l.totalLimit
	if active {
		v, limits = l.active, l.activeLimit
	}
	bar := signedBar(v, primaryTone)
	for _, limit := range []*float64{limits.Min, limits.Max} {
		if limit != nil {
			bar.Limits = append(bar.Limits, *limit)
		}
	}
	return bar
}

func (r Portfolio) groupSection(d *document) {
	if len(r.Groups) == 0 {
		return
	}
	active := slices.ContainsFunc(r.Groups, func(g portfolio.GroupTotal) bool { return r.group(g).activeLimit != portfolio.Range{} })
	g := grid{Columns: append(limitColumns("Group", "Weight"), column{"", barColumn + minor}, column{"Held", numberColumn})}
	var note block
	for _, total := range r.Groups {
		row, held := r.group(total), whole(total.Assets)
		bar := row.bar(active)
		switch {
		case bar.Limits != nil && active:
			note.Text = "The bars show each group’s weight less the benchmark’s, and the upright strokes its limits."
		case bar.Limits != nil:
			note.Text = "The upright strokes mark each group’s limits."
		}
		if most := r.Mandate.Groups[total.Name].MaxAssets; most != nil {
			held += fmt.Sprintf(" (max %d)", *most)
		}
		g.row(append(row.cells(share, stated), bar, held)...)
	}
	d.add("Groups", note, g.block())
}

// Exposures have units of their own, so no bars compare them.
func (r Portfolio) exposureSection(d *document) {
	if len(r.Exposures) == 0 {
		return
	}
	g := grid{Columns: limitColumns("Exposure", "Portfolio")}
	for _, row := range r.exposures() {
		g.row(row.cells(exposure, significant)...)
	}
	note := "An exposure is the sum of each asset’s value times its weight."
	if r.Mandate.Benchmark != nil {
		note += " An active one is that less the benchmark’s."
	}
	d.add("Exposures", block{Text: note}, g.block())
}

func (r Portfolio) activeSection(d *document) {
	if len(r.Active) == 0 {
		return
	}
	g := grid{Columns: []column{
		{"Asset", nameColumn}, {"Weight", numberColumn}, {"Benchmark", numberColumn}, {"Active", numberColumn},
		{"", barColumn + minor}, {"Share of risk", numberColumn},
	}}
	note, limit := "An active weight is the portfolio’s less the benchmark’s, whether or not the asset is held.", portfolio.Range{}
	if len(r.Active) > listedActive {
		note += fmt.Sprintf(" These are the largest %d of %d.", listedActive, len(r.Active))
	}
	if most := r.Mandate.MaxActive; most != nil {
		least := -*most
		note, limit = note+" The upright strokes mark the limit.", portfolio.Range{Min: &least, Max: most}
	}
	for _, a := range r.Active[:min(len(r.Active), listedActive)] {
		bar := limited{active: a.Active, activeLimit: limit}.bar(true)
		g.row(a.Name, position(a.Weight), position(a.Benchmark), plus(position(a.Active)), bar, share(a.RiskShare))
	}
	d.add("Active weights", block{Text: note}, g.block())
}

func (r Portfolio) factorSection(d *document) {
	if len(r.Factors) == 0 {
		return
	}
	heading := "Exposure"
	if r.Mandate.Benchmark != nil {
		heading = "Active exposure"
	}
	g := grid{Columns: []column{{"Source", nameColumn}, {heading, numberColumn}, {"Share of risk", numberColumn}, {"", barColumn}}}
	largest, others := r.largestFactors()
	for _, f := range largest {
		g.row(f.Name, exposure(f.Exposure), share(f.RiskShare), signedBar(f.RiskShare, primaryTone))
	}
	if rest := len(r.Factors) - len(largest); rest > 0 {
		g.row(phrase.Count(rest, "other factor"), "", share(others), signedBar(others, primaryTone))
	}
	g.row("Specific risk", "", share(r.SpecificShare), signedBar(r.SpecificShare, mutedTone))
	note := fmt.Sprintf("Factors account for %s of the %s, and the assets’ own, specific risk for %s.",
		share(r.FactorShare), squaredRisk(r.Mandate), share(r.SpecificShare))
	d.add("Sources of risk", block{Text: note}, g.block())
}

func (r Portfolio) bindingSection(d *document) {
	var demands []string
	for _, rule := range r.Binding {
		demands = append(demands, capitalized(rule.Demand))
	}
	if demands != nil {
		d.add("Rules that bind", block{Text: "The portfolio is at the limit of these rules, so easing one may allow a better portfolio."}, block{List: demands})
	}
}
