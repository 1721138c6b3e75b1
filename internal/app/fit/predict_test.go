package fit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/input/table"
)

const savedFit = `{"format": 1, "target": "y", "loss": "least-squares", "intercept": 10, "coefficients": {"x": 2, "g=c": 100},
	"columns": [{"name": "x"}, {"name": "g", "levels": ["a", "b", "c"]}]}`

func predict(t *testing.T, fit, text string) (*Predictions, error) {
	t.Helper()
	m, err := Read("fit.json", strings.NewReader(fit), 1)
	if err != nil {
		return nil, err
	}
	rows, err := table.Read("t.csv", strings.NewReader(strings.ReplaceAll(text, "|", "\n")), table.Format{})
	if err == nil {
		rows, err = rows.Frame()
	}
	if err != nil {
		t.Fatal(err)
	}
	return m.Predict(rows)
}

func TestPredict(t *testing.T) {
	const onlyIntercept = `{"format": 1, "loss": "logistic", "classes": ["n", "y"], "intercept": 0, "coefficients": {}}`
	for _, c := range []struct{ fit, text, want string }{
		{savedFit, "g,junk,x|a,?,1|b,1,2|c,1,3|,1,4|c,x,NA", "[12 14 116 NaN NaN] [2 3 4 5 6] []"},
		{savedFit, ",x,g|Ann,1,c", "[112] [2] [Ann]"},
		{"\ufeff" + savedFit, "X,who,g|1,p,a|2,q,a|3,r,a", "[12 14 16] [2 3 4] [p q r]"},
		{onlyIntercept, "z|1|2", "[0.5 0.5] [2 3] []"},
	} {
		p, err := predict(t, c.fit, c.text)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if got := fmt.Sprint(p.Values, p.Lines, p.Labels); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestPredictManyRows(t *testing.T) {
	const rows = 600
	text := "x,g"
	for i := range rows {
		text += fmt.Sprintf("|%d,%c", i, 'a'+i%3)
	}
	p, err := predict(t, savedFit, text)
	if err != nil || len(p.Values) != rows {
		t.Fatal(p, err)
	}
	for i, got := range p.Values {
		if want := float64(10 + 2*i + 100*(i%3/2)); got != want {
			t.Fatalf("row %d: got %v, want %v", i, got, want)
		}
	}
}

func TestPredictRefusesTables(t *testing.T) {
	for text, want := range map[string]string{
		"x_,g|1,a":    `has no column "x" of those that the fit needs (x, g); did you mean "x_"?`,
		"x,g|1,a|2,d": `line 3, column 2 (g): "d" was not in the data of the fit`,
		"x,g|one,a":   `"one" is not a number`,
		"x,g,x|1,a,2": "more than one column",
		"x,g":         "no rows",
		"x,g|1e308,a": "overflows",
	} {
		if _, err := predict(t, savedFit, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %s", text, err, want)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"format": 1, "target": "y"`, `"format": 2, "target": []`, "has format 2"},
		{`"format": 1,`, "", "not a result"},
		{`"loss": "least-squares",`, "", "not a result"},
		{`{"format"`, "x,y", "not a saved fit"},
		{"least-squares", "huber", `loss "huber" is unknown`},
		{"least-squares", "logistic", "two classes"},
		{`"intercept": 10`, `"intercept": null`, "no fit"},
		{`"intercept": 10`, `"intercept": "10"`, "damaged"},
		{`"x": 2, `, "", `column "x" has no coefficient`},
		{`"x": 2`, `"x": 2, "z": 1`, `coefficient of "z"`},
		{`"x": 2`, `"x": 2, "g=b": null`, `coefficient of "g=b"`},
		{`"a", "b"`, `"b", "b"`, "levels"},
		{`"a", "b", `, "", "levels"},
	} {
		if _, err := predict(t, strings.Replace(savedFit, c.old, c.new, 1), "x,g|1,a"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s → %s: error %v, want %s", c.old, c.new, err, c.want)
		}
	}
	for n := range len(savedFit) {
		if _, err := Read("fit.json", strings.NewReader(savedFit[:n]), 1); err == nil {
			t.Errorf("the first %d bytes were read as a fit", n)
		}
	}
}
