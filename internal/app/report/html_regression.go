package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/regress"
)

func (r Regression) document() *document {
	d := &document{
		Title: "Best-subset regression", Subtitle: "A model of " + r.Design.Target,
		Finding: solveFinding(&r.Fit.Result, "model"),
		Caveat:  "The predictors were chosen on these data, so the fit flatters the model and the usual standard errors do not hold.",
	}
	if r.Fit.Separated {
		d.Notice = "The predictors separate the two classes, so the size of the coefficients is arbitrary."
	}
	if r.NullDoesAsWell() {
		d.Notice = strings.TrimSpace(capitalized(r.nullName()) + " does as well as this model, so its predictors may have been chosen by chance. " + d.Notice)
	}
	r.headlines(d)
	r.coefficientSection(d)
	r.qualitySection(d)
	if r.Path != nil {
		d.Finding.Text += fmt.Sprintf(" This holds for K = %d; the path below covers the other sizes.", r.Fit.K)
		r.choiceSection(d)
		r.stabilitySection(d)
		r.pathSection(d)
	} else {
		d.search(&r.Fit.Result)
	}
	d.add("Rules", block{Facts: r.rules()})
	r.dataSection(d)
	d.warnings(r.Warnings)
	return d
}

func (r Regression) coefficientSection(d *document) {
	g := grid{Columns: []column{{"Term", nameColumn}, {"Coefficient", numberColumn}, {"Standardised", numberColumn}, {"Odds ratio", numberColumn}, {"", barColumn}}}
	if r.logistic() {
		g.Columns[2].Kind += minor
	}
	for _, term := range r.Fit.Terms {
		odds := ""
		if r.logistic() {
			odds = amount(oddsRatio(term))
		}
		g.row(term.Name, amount(term.Coefficient), amount(term.Standardised), odds, signedBar(term.Standardised, primaryTone))
	}
	if !r.Spec.NoIntercept || len(r.Fit.Terms) == 0 {
		g.row(interceptName, amount(r.Fit.Intercept), "", "", "")
	}
	outcome, spread := r.Design.Target, "standard deviation"
	if r.logistic() {
		outcome = "the log-odds that " + outcome + " is " + r.Design.Classes[1]
	}
	if r.Spec.NoIntercept {
		spread = "root mean square"
	}
	note := fmt.Sprintf("A coefficient is the change in %s for one unit of its predictor, the others held fixed. Standardised, it is the change for one %s, which any bars show.", outcome, spread)
	if r.logistic() {
		note += " An odds ratio is the factor by which one unit multiplies the odds."
	}
	held := coefficientsOf(r.Fit)
	for _, c := range r.Design.Columns {
		names := c.Predictors()
		if k := slices.IndexFunc(names, func(name string) bool { return held[name] != 0 }); c.Levels != nil && k >= 0 {
			note += " A term such as " + names[k] + " is 1 in the rows with that value and 0 in the others."
			break
		}
	}
	d.add("Coefficients", block{Text: note}, g.block())
}

// curve plots a value of each fit against its size, with a ring on the chosen one.
func (r Regression) curve(label string, value func(i int) float64) *chart {
	all, chosen := chartSeries{Shape: asDots}, chartSeries{Name: "Chosen", Shape: asRings, Tone: alertTone}
	for i, f := range r.Path.Fits {
		point := chartPoint{X: float64(f.K), Y: value(i), Note: fmt.Sprintf("K = %d: %s", f.K, amount(value(i)))}
		all.Points = append(all.Points, point)
		if f == r.Fit {
			chosen.Points = append(chosen.Points, point)
		}
	}
	return &chart{
		Title: label + " against size", X: chartAxis{Label: "Predictors allowed", Whole: true}, Y: chartAxis{Label: label},
		Series: []chartSeries{chosen, all, {Points: all.Points}},
	}
}

// withNull adds to a curve a level line for the model without predictors.
func (r Regression) withNull(plot *chart, value float64) *chart {
	name, fits := "Intercept alone", r.Path.Fits
	if r.Spec.NoIntercept {
		name = "No predictors"
	}
	ends := []chartPoint{{X: float64(min(fits[0].K, max(fits[len(fits)-1].K-1, 0))), Y: value}, {X: float64(fits[len(fits)-1].K), Y: value}}
	plot.Series = append(plot.Series, chartSeries{Name: name, Tone: secondTone, Points: ends})
	return plot
}

func (r Regression) choiceSection(d *document) {
	blocks := []block{{Text: fmt.Sprintf("The model above has K = %d%s.", r.Fit.K, r.chosenBy())}, {Text: capitalized(r.AgainstNull()) + "."}}
	if r.Path.Scores != nil {
		plot := r.curve("Cross-validated error", func(i int) float64 { return r.score(i).Mean })
		above, below := chartSeries{Name: "One standard error", Tone: mutedTone}, chartSeries{Tone: mutedTone}
		for i, f := range r.Path.Fits {
			above.Points = append(above.Points, chartPoint{X: float64(f.K), Y: r.score(i).Mean + r.score(i).StandardError})
			below.Points = append(below.Points, chartPoint{X: float64(f.K), Y: r.score(i).Mean - r.score(i).StandardError})
		}
		plot.Series = append(plot.Series, above, below)
		measure := "mean squared error"
		if r.logistic() {
			measure = "mean deviance"
		}
		blocks[0].Text += " The cross-validated error is the " + measure + " on rows held out, with the predictors chosen afresh in each fold."
		blocks = append(blocks, block{Plot: r.withNull(plot, r.Path.Null.Score.Mean)})
	}
	if r.Criterion == regress.BIC {
		blocks[0].Text += " BIC weighs the fit against the number of predictors."
		blocks = append(blocks, block{Plot: r.withNull(r.curve("BIC", func(i int) float64 { return r.Path.Fits[i].BIC }), r.Path.Null.BIC)})
	}
	d.add("Choice of size", blocks...)
}

func (r Regression) pathSection(d *document) {
	deviance, share := r.measures()
	g := grid{Columns: []column{
		{"K", wordsColumn}, {capitalized(deviance), numberColumn + minor}, {capitalized(share), numberColumn + minor},
		{"BIC", numberColumn}, {"CV error", numberColumn}, {"Status", wordsColumn}, {"Change", nameColumn},
	}}
	for i, f := range r.Path.Fits {
		size := whole(f.K)
		if f == r.Fit {
			size += " ★"
		}
		g.row(size, amount(f.Deviance), fixed(explained(f), 3, ""), fixed(f.BIC, 1, ""), amount(r.score(i).Mean), statusWords(f.Status, f.Gap), r.change(i, "−"))
	}
	plot := r.curve(capitalized(share), func(i int) float64 { return explained(r.Path.Fits[i]) })
	plot.Low, plot.Series[1].Name = true, "In-sample"
	held := chartSeries{Name: "Cross-validated", Tone: secondTone}
	for i, f := range r.Path.Fits {
		held.Points = append(held.Points, chartPoint{X: float64(f.K), Y: r.cvExplained(i)})
	}
	plot.Series = append(plot.Series, held)
	note := "Each size is solved on its own, so a predictor may leave (−) as others enter (+). The star marks the chosen size. " +
		fmt.Sprintf("In the table, %s, %s and BIC are in-sample.", deviance, share) + cutShort[r.Path.Stop]
	d.add("Path", block{Text: note}, block{Plot: plot}, g.block())
}

func (r Regression) rules() []figure {
	facts := []figure{{Label: "Predictors", Value: "at most " + whole(r.Fit.K)}}
	add := func(given bool, label, value string) {
		if given {
			facts = append(facts, figure{Label: label, Value: value})
		}
	}
	s := r.Spec
	add(s.NoIntercept, "Intercept", "none")
	add(len(s.Factors) > 0, "Text columns", "each counts as one predictor")
	add(len(s.Include) > 0, "Always included", strings.Join(r.Design.Counted(s.Include), ", "))
	add(s.Ridge > 0, "Ridge", significant(s.Ridge))
	add(s.Bounds != regress.Bounds{}, "Coefficients", boundWords(s.Bounds))
	for _, name := range slices.Sorted(maps.Keys(s.ColumnBounds)) {
		add(true, "Coefficient", name+": "+boundWords(s.ColumnBounds[name]))
	}
	return facts
}

func boundWords(b regress.Bounds) string {
	var ends []string
	if b.Min != nil {
		ends = append(ends, "at least "+significant(*b.Min))
	}
	if b.Max != nil {
		ends = append(ends, "at most "+significant(*b.Max))
	}
	return strings.Join(ends, " and ")
}
