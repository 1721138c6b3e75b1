package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"
)

// Up to a date the two files agree. After it one turns from weekly to daily,
// loses an asset, gains one and has other prices, and is far longer.
func TestLaterRowsChangeNoEarlierChoice(t *testing.T) {
	const shared = 20
	file := func(altered bool) string {
		rng, prices := rand.New(rand.NewPCG(1, 1)), []float64{50, 60, 70, 80, 90, 100}
		text, date := "date,A,B,C,D,E,F", time.Date(2020, 1, 6, 0, 0, 0, 0, time.UTC)
		for row := 0; row < shared+6 || altered && row < 5*shared; row++ {
			later := altered && row >= shared
			date = date.AddDate(0, 0, 7)
			if later {
				date = date.AddDate(0, 0, -6)
			}
			text += "\n" + date.Format(time.DateOnly)
			for j := range prices {
				prices[j] *= math.Exp(0.02 * rng.NormFloat64())
				if later {
					prices[j] *= 1 + 0.01*float64(j)
				}
				text += ","
				if j > 0 && j < 5 || (j == 5) == later {
					text += fmt.Sprint(prices[j])
				}
			}
		}
		return text
	}
	choices := func(altered bool) []map[string]any {
		var stdout, stderr bytes.Buffer
		args := strings.Fields("backtest - -k 3 --window 10 --every 3 --min-return mean --risk-tolerance 0.01 --trade-cost 0.1% --json")
		var got struct{ Rebalancings []map[string]any }
		if code := Main(t.Context(), args, strings.NewReader(file(altered)), &stdout, &stderr); code != exitSolved || json.Unmarshal(stdout.Bytes(), &got) != nil {
			t.Fatalf("exit %d: %s", code, &stderr)
		}
		for _, choice := range got.Rebalancings { // these two are what followed it
			delete(choice, "realised")
			delete(choice, "periods_held")
		}
		return got.Rebalancings
	}
	plain, altered := choices(false), choices(true)
	for date := range 5 { // the fourth falls on the last shared row
		if same := reflect.DeepEqual(plain[date], altered[date]); same != (date < 4) {
			t.Errorf("rebalancing %d:\n%v\n%v", date, plain[date], altered[date])
		}
	}
}
