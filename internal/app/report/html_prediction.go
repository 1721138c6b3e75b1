package report

import (
	"fmt"

	"github.com/ellzero/ellzero/regress"
)

func (r Prediction) document() *document {
	d := &document{
		Title: "Predictions", Subtitle: r.Target + ", from a saved regression",
		Finding: finding{Tone: mutedTone, Lead: "The error is not known.", Text: "No row has both a prediction and a value of the target."},
	}
	d.headline("Rows", whole(len(r.Values)), "")
	if r.Quality != nil {
		d.Finding = finding{Lead: "The error is measured.", Text: "It is taken " + r.errorScope() + "."}
		for _, f := range qualityFigures(r.Loss, r.Quality) {
			d.headline(capitalized(f.Label), onPage(f.Value), r.errorKind())
		}
	}
	if r.Loss == regress.Logistic {
		blocks := []block{{Text: "The class predicted is " + classRule(r.Schema) + "."}}
		if r.Quality != nil {
			blocks = append(blocks, confusionBlock(r.Schema, r.Quality), classOutcomeBlock(r.Schema, r.Quality), block{Text: classMeasures})
		}
		d.add("Classes", blocks...)
	}
	n := min(len(r.Values), shownValues)
	number := amount
	if r.Loss == regress.Logistic {
		number = share
	}
	rows := r.shown(n, func(s string) string { return s }, number)
	g := grid{Narrow: true, Columns: []column{{rows[0][0], nameColumn}}}
	for _, heading := range rows[0][1:] {
		g.Columns = append(g.Columns, column{heading, numberColumn})
	}
	for _, row := range rows[1:] {
		entries := make([]any, len(row))
		for j, text := range row {
			entries[j] = text
		}
		g.row(entries...)
	}
	blocks := []block{g.block()}
	if n < len(r.Values) {
		blocks = append(blocks, block{Text: fmt.Sprintf("These are the first %d of %d rows.", n, len(r.Values))})
	}
	d.add("Predicted values", blocks...)
	d.warnings(r.Notes)
	return d
}
