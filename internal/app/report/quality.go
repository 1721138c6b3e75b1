package report

import (
	"fmt"

	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/regress"
)

// qualityObject holds the measures of one loss, less those that are undefined.
type qualityObject struct {
	Rows      int              `json:"rows"`
	RMSE      *float64         `json:"rmse,omitempty"`
	MAE       *float64         `json:"mae,omitempty"`
	R2        *float64         `json:"r2,omitempty"`
	LogLoss   *float64         `json:"log_loss,omitempty"`
	Accuracy  *float64         `json:"accuracy,omitempty"`
	AUC       *float64         `json:"auc,omitempty"`
	Confusion *confusionObject `json:"confusion,omitempty"`
}

type confusionObject struct {
	TruePositives  int `json:"true_positives"`
	FalsePositives int `json:"false_positives"`
	TrueNegatives  int `json:"true_negatives"`
	FalseNegatives int `json:"false_negatives"`
}

func newQualityObject(q *fit.Quality) *qualityObject {
	if q == nil {
		return nil
	}
	c := q.Confusion
	return &qualityObject{
		q.Rows, finite(q.RMSE), finite(q.MAE), finite(q.R2), finite(q.LogLoss), finite(q.Accuracy), finite(q.AUC),
		nonzero(confusionObject{c[1][1], c[0][1], c[0][0], c[1][0]}),
	}
}

// qualityFigures words the measures of a loss for a terminal. Those that are undefined are "-".
func qualityFigures(loss regress.Loss, q *fit.Quality) []figure {
	if loss == regress.Logistic {
		return []figure{
			{Label: "log loss", Value: orDash(q.LogLoss, fourDecimals)},
			{Label: "accuracy", Value: orDash(q.Accuracy, share)},
			{Label: "AUC", Value: orDash(q.AUC, fourDecimals)},
		}
	}
	return []figure{
		{Label: "RMSE", Value: orDash(q.RMSE, sixDigits)},
		{Label: "MAE", Value: orDash(q.MAE, sixDigits)},
		{Label: "R²", Value: orDash(q.R2, fourDecimals)},
	}
}

// classRule says how a logistic fit names a class.
func classRule(s fit.Schema) string {
	return fmt.Sprintf("%s (positive) if its probability is above %s, or else %s", s.Classes[1], significant(s.Threshold), s.Classes[0])
}

// classOutcome says what an accuracy hides when one class is rare: how little it takes, and how many positives are missed.
func classOutcome(s fit.Schema, q *fit.Quality) (found, guess string) {
	c, larger := q.Confusion, 0
	rows := [2]int{c[0][0] + c[0][1], c[1][0] + c[1][1]}
	if rows[1] > rows[0] {
		larger = 1
	}
	return fmt.Sprintf("the fit finds %d of %s of %s, with %s", c[1][1], phrase.Count(rows[1], "row"), s.Classes[1], phrase.Count(c[0][1], "false alarm")),
		fmt.Sprintf("always predicting %s has an accuracy of %s", s.Classes[larger], share(float64(rows[larger])/float64(q.Rows)))
}

// classes gives the rule and its outcome, which the basis follows.
func (p *page) classes(s fit.Schema, q *fit.Quality, basis string) {
	found, guess := classOutcome(s, q)
	p.fact("Class", "%s", classRule(s))
	p.fact("", "%s%s", found, basis)
	p.fact("", "%s", guess)
}

func classOutcomeBlock(s fit.Schema, q *fit.Quality) block {
	found, guess := classOutcome(s, q)
	return block{Text: capitalized(found) + ". For comparison, " + guess + "."}
}

const classMeasures = "Log loss is lower for better probabilities. Accuracy is the share of rows given the right class. " +
	"AUC is the chance that a positive row ranks above a negative one: 0.5 is a guess, and 1 is perfect."

// confusionBlock counts the rows of each class by the class predicted.
func confusionBlock(s fit.Schema, q *fit.Quality) block {
	g := grid{Narrow: true, Columns: []column{{"Actual", nameColumn}, {"Predicted " + s.Classes[1], numberColumn}, {"Predicted " + s.Classes[0], numberColumn}}}
	for _, class := range []int{1, 0} {
		g.row(s.Classes[class], whole(q.Confusion[class][1]), whole(q.Confusion[class][0]))
	}
	return g.block()
}
