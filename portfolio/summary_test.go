package portfolio

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/ellzero/ellzero/internal/solve/wording"
)

// A field that no registered rule owns would be silently ignored.
func TestEveryFieldOfAMandateIsDescribed(t *testing.T) {
	style := wording.Style{Units: "per year", Number: func(v float64) string { return fmt.Sprint(v) }}
	samples := []any{
		true, 2, 0.5, new(2), new(0.5),
		map[string]Asset{"A": {MaxWeight: new(0.5)}}, map[string]Group{"Tech": {MaxWeight: new(0.5)}},
		Range{Max: new(0.5)}, RiskCVaR, &Concentration{0.05, 0.4}, map[string]Exposure{"beta": {}}, map[string]float64{"A": 1},
	}
	for field := range reflect.TypeFor[Mandate]().Fields() {
		if field.Name == "Current" { // it is shown with the trades
			continue
		}
		plain := Mandate{AllowShort: field.Name == "MaxShort"}
		set := plain
		for _, sample := range samples {
			if reflect.TypeOf(sample) == field.Type {
				reflect.ValueOf(&set).Elem().FieldByIndex(field.Index).Set(reflect.ValueOf(sample))
			}
		}
		if reflect.DeepEqual(wording.OfMandate(set, style), wording.OfMandate(plain, style)) {
			t.Errorf("a report does not show Mandate.%s: list its rule in rules, and a sample of its type here", field.Name)
		}
	}
}
