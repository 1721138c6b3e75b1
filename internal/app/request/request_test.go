package request

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

func TestPercentIsTheSameToTheLastBit(t *testing.T) {
	for text, want := range map[string]float64{"1.1%": 0.011, "0.07%": 0.0007, "2 %": 0.02, "1e-2%": 1e-4, "-5%": -0.05, ".5": 0.5} {
		if got, ok := parseNumber(text); !ok || got != want {
			t.Errorf("%q is %v, want %v", text, got, want)
		}
	}
}

func TestAPanicInReadingReachesTheJob(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "bad cell\n") {
			t.Errorf("recovered %s", cause)
		}
	}()
	_, _ = Interruptible(t.Context(), func() (int, error) { panic("bad cell") })
}

func keyword(name, _ string) string { return strings.ReplaceAll(name, "-", "_") }

// The index is half A and half B, so tracking it with C barred has one exact answer.
func TestASavedRequestRunsOnTablesInMemory(t *testing.T) {
	t.Chdir(t.TempDir())
	returns, index := [][]string{{"date", "A", "B", "C"}}, [][]string{{"date", "level"}}
	for day := 1; day <= 20; day++ {
		date, x := fmt.Sprintf("2024-01-%02d", day), float64(day)
		a, b := math.Sin(x)/50, math.Cos(3*x)/50
		returns = append(returns, []string{date, fmt.Sprint(a), fmt.Sprint(b), fmt.Sprint((a + b) / 2)})
		index = append(index, []string{date, fmt.Sprint((a + b) / 2)})
	}
	saved, err := json.Marshal(Request{
		Command: "portfolio", Inputs: []string{"returns"},
		Settings: map[string][]string{"max-assets": {"2"}, "input": {"returns"}, "track": {"index"}, "assets": {"rules"}},
		Tables: map[string]table.Grid{
			"returns": table.GridOf(returns), "index": table.GridOf(index), "rules": table.GridOf([][]string{{"asset", "max_weight"}, {"C", "0"}}),
		},
	})
	var r Request
	if err := errors.Join(err, json.Unmarshal(saved, &r)); err != nil {
		t.Fatal(err)
	}
	if files, err := filesOf(t, r); err != nil || len(files.Inputs) > 0 {
		t.Errorf("files %v, error %v", files, err)
	}
	outcome, err := r.Run(t.Context(), Env{})
	if err != nil {
		t.Fatal(err)
	}
	if x := outcome.Report.(report.Portfolio).X; !outcome.Solved || math.Abs(x[0]-0.5)+math.Abs(x[1]-0.5) > 1e-6 || x[2] != 0 {
		t.Errorf("weights %v", x)
	}
}

func TestFilesAreListedInTheStoredOrder(t *testing.T) {
	got, err := filesOf(t, Request{Command: "portfolio", Inputs: []string{"a", "b"}, Settings: map[string][]string{
		"groups": {"g"}, "assets": {"r", "s"}, "track": {"t"}, "mean": {"m"}, "export": {"e.lp"}, "output": {"o.csv"},
	}})
	if want := (Files{[]string{"m", "t", "a", "b", "r", "s", "g"}, []string{"o.csv", "e.lp"}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, error %v", got, err)
	}
}

func TestErrorsTakeTheFrontEndsSpelling(t *testing.T) {
	for text, want := range map[string]string{
		`{"command": "optimise"}`:                                                         "give one of backtest, frontier",
		`{"command": "regress"}`:                                                          "0 inputs given: give one table",
		`{"command": "solve", "inputs": ["-"]}`:                                           "no standard input",
		`{"command": "solve", "settings": {"max-assets": ["1"]}}`:                         "max_assets is not a setting of solve",
		`{"command": "portfolio", "settings": {"max-assets": ["{k}"]}}`:                   `max_assets is "{k}": give a whole number`,
		`{"command": "portfolio", "settings": {"sample": ["true"], "max-trades": ["1"]}}`: "in the column current of assets",
	} {
		var r Request
		if err := json.Unmarshal([]byte(text), &r); err != nil {
			t.Fatal(err)
		}
		_, err := r.Run(t.Context(), Env{})
		if got := setting.Spell(fmt.Sprint(err), keyword); !strings.Contains(got, want) || strings.Contains(got, "--") {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func filesOf(t *testing.T, r Request) (Files, error) {
	t.Helper()
	c, err := Describe(r.Command)
	if err != nil {
		t.Fatal(err)
	}
	return c.Files(r)
}
