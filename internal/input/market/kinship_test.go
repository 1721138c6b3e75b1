package market

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// quotes writes a history with a column for each letter: an asset's open, high, low, close, adjusted
// close, volume, return and return after fees, or the price (p) or return (q) of another asset.
func quotes(rng *rand.Rand, header, letters string, days int) string {
	content, last, others := header, 100.0, make([]float64, len(letters))
	for day := range days {
		r := 0.015 * rng.NormFloat64()
		open, now := last*(1+0.003*rng.NormFloat64()), last*(1+r)
		date := time.Date(2023, 1, 2+day, 0, 0, 0, 0, time.UTC)
		if header[0] == 't' {
			content += fmt.Sprint("|", date.UnixMilli())
		} else {
			content += "|" + date.Format(time.DateOnly)
		}
		for k, letter := range letters {
			own := 0.6*r + 0.012*rng.NormFloat64()
			others[k] += own
			content += fmt.Sprintf(",%.4f", map[rune]float64{
				'o': open, 'h': max(open, now) * (1 + 0.01*rng.Float64()), 'l': min(open, now) * (1 - 0.01*rng.Float64()), 'c': now,
				'a': now * (0.9 + 0.01*float64(day/60)), 'v': math.Round(1e6 * math.Exp(0.4*rng.NormFloat64())), 'r': r, 'n': r - 0.0001,
				'p': 100 * math.Exp(others[k]), 'q': own,
			}[letter])
		}
		last = now
	}
	return content
}

func TestValuesTellFieldsFromAssets(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, c := range [][3]string{
		{"Date,Gold Close,Gold Price", "cp", "[Gold Close Gold Price]"},
		{"Date,Gold Close,Gold Price", "ca", "[Gold]"},
		{"Date,X.High,X.Low,X.Close", "hlc", "[X]"},
		{"Date,Total Return,Net", "rq", "[Total Return Net]"},
		{"Date,Total Return,Net", "cp", "[Total Return Net]"},
		{"Date,Total Return,Net", "rn", "[f]"},
		{"Date,SLOT,NET,AAPL", "cpp", "[SLOT NET AAPL]"},
		{"Date,SLOT,NET,AAPL,Volume", "cppv", "[SLOT NET AAPL]"},
		{"Date,SLOT,AAPL,Volume", "cpv", "[SLOT AAPL]"},
		{"Date,NET,AAPL,Volume", "cpv", "[NET AAPL]"},
		{"Date,PRC,AAPL,MSFT,Volume", "cppv", "[PRC AAPL MSFT]"},
		{"Date,NAV,RSI,Volume", "cpv", "[f]"},
		{"Date,NET,MAX,PRC", "ppc", "[NET MAX PRC]"},
		{"Date,NET,MAX,PRC", "qqr", "[NET MAX PRC]"},
		{"Date,LOW,OPEN,VOL,RET", "pppc", "[LOW OPEN VOL RET]"},
		{"Date,LOW,OPEN,VOL,RET", "qqqr", "[LOW OPEN VOL RET]"},
		{"Date,LOW,OPEN,VOL,RET", "lovr", "[f]"},
		{"Date,OPEN,MAX,MIN,SLOT", "ohlc", "[f]"},
		{"Date,PRC,VOL,RET", "cvr", "[f]"},
		{"Date,PRC,NET,RET", "cpr", "could be fields of one asset, or an asset each"},
		{"Date,Price,Amount", "cp", "[Price Amount]"},
		{"Date,Price,Amount", "cv", "[f]"},
		{"Date,Price,NET,AAPL", "cpp", "[Price NET AAPL]"},
		{"Date,Return,Net", "rq", "[Return Net]"},
		{"Date,Return,Net", "rn", "[f]"},
		{"Date,Close,Max,Min", "chl", "[f]"},
		{"t,o,h,l,c,v", "ohlcv", "[f]"},
		{"t,o,c,v", "ocv", "[f]"},
		{"Date,O,C,V", "pcp", "[O C V]"},
	} {
		for range 4 {
			got := parse(quotes(rng, c[0], c[1], 250), Options{})
			if !strings.Contains(got, c[2]) {
				t.Errorf("%s of %s: got %.170s, want %s", c[0], c[1], got, c[2])
				break
			}
		}
	}
	expect(t, "close", parse("t,o,c,v|1705276800,101,100,7|1705363200,105,110,9|1705449600,104,99,8", Options{}), "[f] [0.1 -0.1] prices 2024-01-15")
}

func TestStatisticsBelowAHistory(t *testing.T) {
	const summary = "|count,3,3|mean,103,46.7|std,6.1,5.8|min,99,40|25%,99.5,45|50%,100,50|75%,105,50|max,110,50"
	for _, content := range []string{wide + summary, wide + "||,A,B" + summary, ",A,B|0,100,50|1,110,40|2,99,50" + summary, wide + "|Grand Total,309,140"} {
		expect(t, content, parse(content, Options{}), wideReturns, "ignored the summary")
	}
	const across = "Name,2024-01-15,2024-01-16,2024-01-17|A,100,110,99|B,50,40,50"
	expect(t, "sums", parse(across+"|Total,150,150,149", Options{}), wideReturns, "holds totals")
	expect(t, "no sums", parse(across+"|Total,60,61,62", Options{}), "[A B Total]")
	expect(t, "tickers", parse("Name,2024-01-15,2024-01-16,2024-01-17|A,100,110,99|B,1,1,2|MAX,50,40,50", Options{}), "[A B MAX]")
}

func TestCashAndAverageRows(t *testing.T) {
	for content, want := range map[string]string{
		"asset,current|A,0.6|B,0.3|Cash,0.1|Total,1":      `<A[now:0.6] B[now:0.3] > `,
		"asset,current|A,0.6|Cash & Cash Investments,0.4": `skipped "Cash & Cash Investments"`,
		"asset,current|A,0.7|B,0.3|Average,0.5|Total,1":   "<A[now:0.7] B[now:0.3] >",
		"asset,current,min_weight|A,0.9,|Cash,0.1,0.05":   "Cash[",
		"asset,current|A,1|Cash,99":                       "Cash[now:99]",
		"asset,current|A,0.5|AVG,0.5":                     "AVG[now:0.5]",
	} {
		expect(t, content, readAssets(t, content), want)
	}
}

func TestLongGapOfABacktest(t *testing.T) {
	const months = "Date,A,B|2024-01-31,100,50|2024-02-29,110,40|2024-03-31,99,|2024-04-30,98,45"
	for content, want := range map[string]int{months: 1, wide: 1 + holidayRows, "Date,A|2024-01-31,1%|2024-02-29,-2%|2024-03-31,3%": 0} {
		d, err := Read([]string{write(t, "f", content)}, Options{Opening: 3})
		if err != nil || d.LongGap != want {
			t.Errorf("%s: got %+v, %v", content, d, err)
		}
	}
}

func TestLastCloseOfAnAssetThatStopped(t *testing.T) {
	content := "date,ticker,close,adj_close|2024-01-31,A,7,100|2024-01-30,B,1,50|2024-02-29,A,8,110|2024-02-28,B,2,40|" +
		"2024-03-29,A,9,99|2024-03-28,B,3,50|2024-04-30,A,6,98|2024-04-29,B,4,50|2024-05-31,A,5,98"
	p, err := Load([]string{write(t, "f", content)}, Options{})
	if err != nil || p.Closes["B"].Price != 4 {
		t.Errorf("got %+v, %v", p, err)
	}
}
