package report

import (
	"fmt"

	"github.com/ellzero/ellzero/internal/phrase"
)

// headlines puts each figure that was fitted to the data beside its cross-validated twin.
func (r Regression) headlines(d *document) {
	deviance, share := r.measures()
	held := r.CrossValidated
	d.headline("Predictors", whole(len(r.Predictors(r.Fit))), fmt.Sprintf("of %d", r.Design.Candidates()))
	d.headline(capitalized(share), fixed(explained(r.Fit), 3, ""), "in-sample")
	if held != nil {
		d.headline(capitalized(share), fixed(r.cvExplained(r.chosen()), 3, ""), "cross-validated")
	}
	d.headline("AUC", fixed(r.InSample.AUC, 3, ""), "in-sample")
	if held != nil {
		d.headline("AUC", fixed(held.AUC, 3, ""), "cross-validated")
		d.headline("RMSE", amount(held.RMSE), "cross-validated")
		return
	}
	d.headline(capitalized(deviance), amount(r.Fit.Deviance), "in-sample, "+phrase.Count(len(r.Design.Y), "row"))
	d.headline("BIC", fixed(r.Fit.BIC, 1, ""), "lower is better")
}

// figureBlock makes a table of rows for a terminal, of which the first holds the headings.
func figureBlock(rows [][]string) block {
	g := grid{Narrow: true, Columns: []column{{rows[0][0], nameColumn}}}
	for _, heading := range rows[0][1:] {
		g.Columns = append(g.Columns, column{heading, numberColumn})
	}
	for _, row := range rows[1:] {
		entries := []any{row[0]}
		for _, value := range row[1:] {
			entries = append(entries, onPage(value))
		}
		g.row(entries...)
	}
	return g.block()
}

func (r Regression) qualitySection(d *document) {
	q, kind := r.fairestQuality()
	note := "In-sample figures come from the rows that the model was fitted to, so new rows will usually do worse."
	if r.CrossValidated != nil {
		note += " Cross-validated ones predict each row by a model that was chosen and fitted without it."
	}
	blocks := []block{{Text: note}, figureBlock(r.qualityRows())}
	if r.logistic() {
		blocks = append(blocks, block{Text: classMeasures},
			block{Text: fmt.Sprintf("The class predicted is %s. These counts of rows are %s.", classRule(r.Schema), kind)}, confusionBlock(r.Schema, q), classOutcomeBlock(r.Schema, q))
	}
	d.add("Quality of fit", blocks...)
}

func (r Regression) stabilitySection(d *document) {
	shown, rest := r.listedChoices()
	if shown == nil {
		return
	}
	g := grid{Columns: []column{{"Predictor", nameColumn}, {"In the model", wordsColumn}, {"Folds", numberColumn}, {"", barColumn}}}
	for _, c := range shown {
		bar := &chartBar{Value: float64(c.Folds), Tone: mutedTone, Limits: []float64{float64(r.Folds)}}
		if c.InModel {
			bar.Tone = primaryTone
		}
		g.row(c.Name, yesOrNo(c.InModel), r.foldCount(c), bar)
	}
	note := fmt.Sprintf("How often each predictor was chosen at K = %d, with one fold of the rows left out at a time. "+
		"One that few folds chose owes its place to a few rows, or has a close substitute. The folds share most of their rows, so a high count is no proof.", r.Fit.K)
	if rest > 0 {
		note += fmt.Sprintf(" The table leaves out %d more that are not in the model.", rest)
	}
	d.add("Choices across the folds", block{Text: note}, g.block())
}

func (r Regression) dataSection(d *document) {
	blocks := []block{{Facts: []figure{{Label: "Source", Value: r.Source}, {Label: "Target", Value: r.target()}, {Label: "Rows", Value: r.rowsUsed()}}}}
	if r.Design.Gaps != nil {
		blocks = append(blocks, block{Text: "A row is dropped if it lacks any value. Those that lack one only here would return if the column were filled in or left out."},
			figureBlock(r.gapRows()))
	}
	d.add("Data", blocks...)
}
