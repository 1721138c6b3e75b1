package fit

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/regress"
)

const savedClasses = `{"format": 1, "target": "y", "loss": "logistic", "classes": ["no", "yes"], "positive_class": "yes", "threshold": 0.8,
	"intercept": 0, "coefficients": {"x": 1}, "columns": [{"name": "x"}]}`

func TestAUCCountsPairsWithinGroups(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		groups := make([][]outcome, 3)
		var right, pairs float64
		for g := range groups {
			for range 5 + rng.IntN(20) {
				groups[g] = append(groups[g], outcome{float64(rng.IntN(2)), float64(rng.IntN(5) + 40*g)})
			}
			for _, a := range groups[g] {
				for _, b := range groups[g] {
					if a.actual > b.actual {
						pairs++
						right += min(max(a.score-b.score+0.5, 0), 1)
					}
				}
			}
		}
		if got := (Schema{Loss: regress.Logistic}).measure(groups...).AUC; got != right/pairs {
			t.Fatalf("AUC %v, want %v", got, right/pairs)
		}
	}
}

func TestPredictMeasuresItsError(t *testing.T) {
	for _, c := range []struct{ fit, text, want, note string }{
		// The misses are 1, −1 and 3, and the target's squares about its mean sum to 14/3.
		{savedFit, "x,g,y|1,a,11|1,a,13|3.5,a,14|1,a,|,a,5", "3 rows: 1.915 1.667 -1.357", "no prediction"},
		{savedFit, "x,g,Y|1,a,0.1|1,a,0.1|1,a,0.1", "3 rows: 11.9 11.9 NaN", `took "Y" for "y"`},
		{savedFit, "x,g,y|1,a,10|1,a,soon", "1 rows: 2 2 NaN", `leaves out 1 row where y is not a number, the first on line 3 ("soon")`},
		{savedFit, "who,x,g,y|p,1,a,10|q,1,a,14|Total,2,a,24", "2 rows: 2 2 0", `labelled "Total"`},
		{savedFit, "x,g,y,y|1,a,1,2", "none", "not measured"},
		{savedFit, "x,g,y|1,a,", "none", ""},
		{savedFit, "x,g|1,a", "none", ""},
		// The log loss is (log 2 + log(1 + 1/e) + 1000 + 0)/4.
		{savedClasses, "x,y|0,no|1,yes|1000,no|2000,YES|1,maybe", "4 rows: 250.3 0.5 0.75 [[1 1] [1 1]]", `is not "no" or "yes"`},
		{savedClasses, "x,y|0,no", "1 rows: 0.6931 1 NaN [[1 0] [0 0]]", ""},
	} {
		p, err := predict(t, c.fit, c.text)
		if err != nil {
			t.Fatal(c.text, err)
		}
		got, q := "none", p.Quality
		if q != nil && c.fit == savedFit {
			got = fmt.Sprintf("%d rows: %.4g %.4g %.4g", q.Rows, q.RMSE, q.MAE, math.Round(1e9*q.R2)/1e9+0)
		} else if q != nil {
			got = fmt.Sprintf("%d rows: %.4g %.4g %.4g %v", q.Rows, q.LogLoss, q.Accuracy, q.AUC, q.Confusion)
		}
		notes := strings.Join(p.Notes, "\n")
		if strings.Replace(got, " -0", " 0", 1) != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" || p.InSample {
			t.Errorf("%s: got %s, in-sample %v, notes %q; want %s and %q", c.text, got, p.InSample, notes, c.want, c.note)
		}
	}
}

func TestReadRefusesDamagedClasses(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"0.8", "0", "not between 0 and 1"},
		{"0.8", "80", "not between 0 and 1"},
		{`"positive_class": "yes"`, `"positive_class": "no"`, "not the second"},
	} {
		if _, err := Read("fit.json", strings.NewReader(strings.Replace(savedClasses, c.old, c.new, 1)), 1); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %s", c.new, err, c.want)
		}
	}
}

// The first release saved this logistic path, which names no threshold, and made the predictions.
func TestReleasedClassifierPredictsTheSame(t *testing.T) {
	read := func(name string) string {
		content, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	m, err := Read("fit.json", strings.NewReader(read("released_path.json")), 1)
	if err != nil {
		t.Fatal(err)
	}
	p, err := predict(t, read("released_path.json"), read("votes.csv"))
	if err != nil {
		t.Fatal(err)
	}
	want, err := csv.NewReader(strings.NewReader(read("released_classes.csv"))).ReadAll()
	if err != nil || len(want) != len(p.Values)+1 || !p.InSample || m.Threshold != 0.5 {
		t.Fatalf("error %v, predictions %+v, threshold %v", err, p, m.Threshold)
	}
	for i, v := range p.Values {
		probability, _ := strconv.ParseFloat(want[i+1][2], 64)
		if m.Class(v) != want[i+1][1] || float32(v) != float32(probability) {
			t.Errorf("got %s at %v, want %v", m.Class(v), v, want[i+1])
		}
	}
}

func TestAssessScoresEachRowByItsOwnFold(t *testing.T) {
	d := &design.Design{
		X: mat.NewDense(3, 4, []float64{1, 0, 1, 0, 0, 1, 2, 0, 1, 0, 3, 0}), Y: []float64{1, 2, 3}, WholeFactors: true,
		Names:   []string{"g=a", "g=b", "x", "w"},
		Columns: []design.Column{{Name: "g", Levels: []string{"a", "b"}, EveryLevel: true}, {Name: "x"}, {Name: "w"}},
	}
	model := func(coefficient float64, names ...string) (m regress.Model) {
		for _, name := range names {
			m.Terms = append(m.Terms, regress.Term{Name: name, Coefficient: coefficient})
		}
		return m
	}
	f := &regress.Fit{Model: model(1, "x")}
	a, err := Schema{}.Assess(d, f, &regress.Path{Fits: []*regress.Fit{{}, f}, Folds: []regress.Fold{
		{Rows: []int{0, 2}, Models: []regress.Model{model(1, "w"), model(2, "g=a", "g=b")}},
		{Rows: []int{1}, Models: []regress.Model{model(1, "w"), model(6, "g=b")}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	if want := []Choice{{"g", 2, false}, {"x", 0, true}}; a.InSample.MAE != 0 || a.CrossValidated.MAE != (1+1+4)/3 || !slices.Equal(a.Choices, want) {
		t.Errorf("got %+v, %+v and %v", a.InSample, a.CrossValidated, a.Choices)
	}
}
