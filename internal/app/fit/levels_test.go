package fit

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The fit was saved, and the predictions were made, by the first release, which
// gave the first level no dummy even without an intercept.
func TestReleasedFitPredictsTheSame(t *testing.T) {
	read := func(name string) string {
		content, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return strings.TrimSpace(string(content))
	}
	var want []float64
	for _, line := range strings.Split(read("released_predictions.csv"), "\n")[1:] {
		v, err := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ',')+1:]), 64)
		if err != nil {
			t.Fatal(err)
		}
		want = append(want, v)
	}
	p, err := predict(t, read("released_fit.json"), read("plots.csv"))
	if err != nil {
		t.Fatal(err)
	}
	// Processors that fuse a multiplication with an addition differ in the last digit.
	if !slices.EqualFunc(p.Values, want, func(a, b float64) bool { return float32(a) == float32(b) }) {
		t.Errorf("got %v, want %v", p.Values, want)
	}
}

func TestPredictMatchesLevels(t *testing.T) {
	for _, c := range []struct{ column, held, cells, want string }{
		{`["False", "True"]`, "True", "TRUE,1|false,1|True,1|NA,1", `[5 0 5 NaN] [t.csv: took "TRUE" for "True" in g, "false" for "False" in g`},
		{`["EU", "NA"]`, "NA", "NA,1|EU,1|,1|n/a,1", "[5 0 NaN NaN]"},
		{`["a", "b"], "every_level": true`, "a", "a,1|b,1|,1", "[5 0 NaN]"},
		{`["TRUE", "True"]`, "True", "true,1", `"true" was not in the data of the fit`},
	} {
		fit := fmt.Sprintf(`{"format": 1, "loss": "least-squares", "intercept": 0, "coefficients": {"g=%s": 5}, "columns": [{"name": "g", "levels": %s}]}`, c.held, c.column)
		p, err := predict(t, fit, "g,z|"+c.cells)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(p.Values, p.Notes)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.cells, got, c.want)
		}
	}
}
