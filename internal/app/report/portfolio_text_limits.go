package report

import (
	"strconv"

	"github.com/ellzero/ellzero/internal/phrase"
)

// texts writes the figure, its limits, the active figure and its limits.
func (l limited) texts(format func(float64) string) []string {
	return []string{
		l.name, format(l.total), orBlank(l.totalLimit.Min, format), orBlank(l.totalLimit.Max, format),
		orBlank(finite(l.active), func(v float64) string { return plus(format(v)) }),
		orBlank(l.activeLimit.Min, format), orBlank(l.activeLimit.Max, format),
	}
}

func (r Portfolio) groupTable(p *page) {
	rows := [][]string{{"Group", "Weight", "Min", "Max", "Active", "Min", "Max", "Assets", "Max"}}
	for _, g := range r.Groups {
		rows = append(rows, append(r.group(g).texts(total), strconv.Itoa(g.Assets), orBlank(r.Mandate.Groups[g.Name].MaxAssets, strconv.Itoa)))
	}
	p.filledTable(rows)
}

func (r Portfolio) exposureTable(p *page) {
	rows := [][]string{{"Exposure", "Value", "Min", "Max", "Active", "Min", "Max"}}
	for _, row := range r.exposures() {
		rows = append(rows, row.texts(loading))
	}
	p.filledTable(rows)
}

// underweightTable lists the benchmark's largest assets that are not held.
func (r Portfolio) underweightTable(p *page) {
	const listed = 5
	rows, missing, weight := [][]string{{"Not held", "Benchmark"}}, 0, 0.0
	for _, a := range r.Active {
		switch {
		case a.Weight != 0:
		case len(rows) <= listed:
			rows = append(rows, []string{a.Name, percent(a.Benchmark)})
		default:
			missing, weight = missing+1, weight+a.Benchmark
		}
	}
	if missing > 0 {
		rows = append(rows, []string{phrase.Count(missing, "other"), percent(weight)})
	}
	p.filledTable(rows)
}

func orBlank[T any](v *T, spell func(T) string) string {
	if v == nil {
		return ""
	}
	return spell(*v)
}

func (r Portfolio) factorFact(p *page) {
	if len(r.Factors) == 0 {
		return
	}
	largest, _ := r.largestFactors()
	p.fact("Risk", "%s from factors (most from %s) and %s specific, of the %s",
		total(r.FactorShare), largest[0].Name, total(r.SpecificShare), squaredRisk(r.Mandate))
}

func (r Portfolio) bindingFacts(p *page) {
	const width = 66
	label, line := "Binding", ""
	for i, rule := range r.Binding {
		name := rule.Name
		if i+1 < len(r.Binding) {
			name += ", "
		}
		if line != "" && columns(line+name) > width {
			p.fact(label, "%s", line)
			label, line = "", ""
		}
		line += name
	}
	if line != "" {
		p.fact(label, "%s", line)
	}
}
