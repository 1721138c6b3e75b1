package report

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/portfolio"
)

func holding(names ...string) Portfolio {
	r := &portfolio.Result{Return: math.NaN(), Result: ellzero.Result{Status: ellzero.Feasible, Bound: math.Inf(-1), Gap: math.Inf(1)}}
	for _, name := range names {
		w := 1 / float64(len(names))
		r.X, r.Holdings = append(r.X, w), append(r.Holdings, portfolio.Holding{Name: name, Weight: w})
	}
	return Portfolio{Result: r}
}

func TestRoundedWeightsSumToTheWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		weights := make([]float64, 1+rng.IntN(60))
		for i := range weights {
			weights[i] = 0.1 * rng.NormFloat64()
		}
		weights[0] += 1 - floats.Sum(weights)
		units := apportion(weights, 1e4, 1e4)
		floats.Scale(1e4, weights)
		if floats.Sum(units) != 1e4 || floats.Distance(units, weights, math.Inf(1)) >= 1 {
			t.Fatalf("%v became %v", weights, units)
		}
	}
}

func TestSmallWeightsDoNotVanish(t *testing.T) {
	if got, want := shares([]float64{1.00002, -0.00002}), []string{"100.002%", "-0.002%", "100.000%"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTableIsAlignedAndInert(t *testing.T) {
	want := `Asset       Weight
---------  -------
トヨタ      33.34%
Nestlé      33.33%
\x1b[2J\n   33.33%
`
	if got := string(Text(holding("トヨタ", "Nestlé", "\x1b[2J\n"), keyword)); !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s\nwant it to start\n%s", got, want)
	}
}

func TestNamesStayTextInCSV(t *testing.T) {
	got, err := CSV(holding("=1+1", "@x", `a,"b"`, "BRK-B"))
	if want := "asset,weight\n'=1+1,0.25\n'@x,0.25\n\"a,\"\"b\"\"\",0.25\nBRK-B,0.25\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestJSONHasNullsAndFullPrecision(t *testing.T) {
	content, err := JSON(holding("A", `"`, "\x00"), keyword)
	var got map[string]any
	if err := errors.Join(err, json.Unmarshal(content, &got)); err != nil {
		t.Fatal(err)
	}
	for _, field := range []string{"bound", "gap", "return"} {
		if v, present := got[field]; !present || v != nil {
			t.Errorf("%s is not null in %s", field, content)
		}
	}
	if _, isList := got["warnings"].([]any); !isList || got["weights"].(map[string]any)[`"`] != 1./3 {
		t.Errorf("got %s", content)
	}
}

func TestSaveIsWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "w.CSV")
	file, err := NewFile(path, Portfolio{})
	if entries, _ := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Fatalf("the check gave %v and left %v", err, entries)
	}
	if err := errors.Join(file.Save(holding("A", "B"), Style{Spelling: keyword}), file.Save(holding("C"), Style{Spelling: keyword})); err != nil {
		t.Fatal(err)
	}
	if err := file.Save(holding(), Style{Spelling: keyword}); !errors.Is(err, ErrNoSolution) {
		t.Errorf("saving no solution: %v", err)
	}
	if got, _ := os.ReadFile(path); string(got) != "asset,weight\nC,1\n" {
		t.Errorf("the file holds %q", got)
	}
	if err := errors.Join(os.Remove(path), os.Mkdir(path, 0o700)); err != nil {
		t.Fatal(err)
	}
	err = file.Save(holding("A"), Style{Spelling: keyword})
	if entries, _ := os.ReadDir(dir); err == nil || len(entries) != 1 {
		t.Errorf("saving over a folder gave %v and left %v", err, entries)
	}
}

// keyword spells a setting with characters that every format must escape.
func keyword(name, value string) string { return `<"` + name + `">` + value }
