package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/regress"
)

func (r Regression) text(p *page) {
	if r.Path != nil {
		r.pathTable(p)
	}
	r.coefficientTable(p)
	r.choiceTable(p)
	p.headedTable(r.qualityRows())
	if r.Design.Gaps != nil {
		p.headedTable(r.gapRows())
	}
	p.fact("Target", "%s", r.target())
	if r.logistic() {
		q, kind := r.fairestQuality()
		p.classes(r.Schema, q, ", "+kind)
	}
	p.fact("Predictors", "%d of %d%s", len(r.Predictors(r.Fit)), r.Design.Candidates(), r.chosenBy())
	deviance, share := r.measures()
	p.fact("Fit", "in-sample %s %s, %s %s, BIC %s", deviance, sixDigits(r.Fit.Deviance), share, orDash(explained(r.Fit), fourDecimals), twoDecimals(r.Fit.BIC))
	if r.Path != nil {
		verdict, evidence := r.nullVerdict()
		p.fact("Baseline", "%s", verdict)
		for _, line := range evidence {
			p.fact("", "%s", line)
		}
	}
	p.status(&r.Fit.Result)
	if r.Path != nil {
		r.series().text(p, "Whole path")
	}
	p.fact("Data", "%s, %s", r.Source, r.rowsUsed())
}

func (r Regression) coefficientTable(p *page) {
	rows := [][]string{{"Term", "Coefficient", "Standardised", "Odds ratio"}}
	if !r.Spec.NoIntercept || len(r.Fit.Terms) == 0 {
		rows = append(rows, []string{interceptName, sixDigits(r.Fit.Intercept), "", ""})
	}
	for _, term := range r.Fit.Terms {
		rows = append(rows, []string{term.Name, sixDigits(term.Coefficient), sixDigits(term.Standardised), orDash(oddsRatio(term), sixDigits)})
	}
	if !r.logistic() {
		for i, row := range rows {
			rows[i] = row[:len(row)-1]
		}
	}
	p.headedTable(rows)
}

func (r Regression) choiceTable(p *page) {
	shown, rest := r.listedChoices()
	if shown == nil {
		return
	}
	rows := [][]string{{"Predictor", "Folds that chose it", "In the model"}}
	for _, c := range shown {
		rows = append(rows, []string{c.Name, r.foldCount(c), yesOrNo(c.InModel)})
	}
	if rest > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d more", rest), "", ""})
	}
	p.headedTable(rows)
}

func (r Regression) pathTable(p *page) {
	deviance, share := r.measures()
	header := []string{"K", capitalized(deviance), capitalized(share), "BIC"}
	if r.Path.Scores != nil {
		header = append(header, "CV error", "+/-")
	}
	rows := [][]string{append(header, "Status"), nil}
	for i, f := range r.Path.Fits {
		row := []string{whole(f.K), sixDigits(f.Deviance), orDash(explained(f), fourDecimals), twoDecimals(f.BIC)}
		if f == r.Fit {
			row[0] += " *"
		}
		if r.Path.Scores != nil {
			row = append(row, sixDigits(r.score(i).Mean), sixDigits(r.score(i).StandardError))
		}
		rows = append(rows, append(row, strings.ReplaceAll(statusWords(f.Status, f.Gap), "\u00a0", " ")))
	}
	var aligned page
	aligned.table(rows)
	// The changes are of any length, so they follow the table's right edge.
	notes := []string{"Change", "------"}
	for i := range r.Path.Fits {
		notes = append(notes, r.change(i, "-"))
	}
	for i, line := range strings.Split(strings.TrimSuffix(aligned.String(), "\n"), "\n") {
		p.line(line + "  " + notes[i])
	}
	p.line(fmt.Sprintf("%s, %s and BIC are in-sample.", capitalized(deviance), share))
	p.line("")
}

// change names the predictors that enter and leave at the path's i-th fit.
func (r Regression) change(i int, minus string) string {
	const most = 6
	var before []string
	if i > 0 {
		before = r.Predictors(r.Path.Fits[i-1])
	}
	var parts []string
	note := func(sign string, names, others []string) {
		for _, name := range names {
			if !slices.Contains(others, name) {
				parts = append(parts, sign+name)
			}
		}
	}
	after := r.Predictors(r.Path.Fits[i])
	note("+", after, before)
	note(minus, before, after)
	if len(parts) > most+1 {
		parts = append(parts[:most], fmt.Sprintf("and %d more", len(parts)-most))
	}
	return strings.Join(parts, " ")
}

// measures names the deviance and the share of it that a fit explains.
func (r Regression) measures() (deviance, share string) {
	switch {
	case r.logistic():
		return "deviance", "explained"
	case r.Spec.NoIntercept:
		return "RSS", "uncentred R²"
	}
	return "RSS", "R²"
}

func (r Regression) target() string {
	d := r.Design
	if r.logistic() {
		return fmt.Sprintf("%s, as the log-odds of %s against %s (logistic)", d.Target, d.Classes[1], d.Classes[0])
	}
	return d.Target + ", by least squares"
}

// chosenBy continues a sentence on the size.
func (r Regression) chosenBy() string {
	switch r.Criterion {
	case regress.BIC:
		return ", chosen by BIC"
	case regress.CrossValidation:
		return fmt.Sprintf(", chosen by %d-fold cross-validation", r.Folds)
	case regress.OneStandardError:
		return fmt.Sprintf(", the fewest within one standard error of the best in %d-fold cross-validation", r.Folds)
	}
	return ""
}

func (r Regression) rowsUsed() string {
	used := phrase.Count(len(r.Design.Y), "row")
	if r.Design.Dropped > 0 {
		used += fmt.Sprintf(" (%d more dropped for missing values)", r.Design.Dropped)
	}
	return used
}
