package market

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A tape is the daily returns of A, B and C.
type tape [][3]float64

func newTape(seed uint64, mean, spread float64) tape {
	random, days := rand.New(rand.NewPCG(seed, 1)), make(tape, 150)
	for t := range days {
		common := random.NormFloat64()
		for k := range days[t] {
			days[t][k] = mean + spread*(0.6*common+0.8*random.NormFloat64())
		}
	}
	return days
}

func tapeDay(t int) string {
	return time.Date(2024, 1, 1+t/5*7+t%5, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// set gives B the value v on days from, …, to−1.
func (days tape) set(from, to int, v float64) tape {
	days = slices.Clone(days)
	for t := from; t < to; t++ {
		days[t][1] = v
	}
	return days
}

func (days tape) prices() tape {
	levels, last := make(tape, len(days)), [3]float64{50, 60, 70}
	for t, r := range days {
		for k := range last {
			last[k] *= 1 + r[k]
		}
		levels[t] = last
	}
	return levels
}

func (days tape) read(t *testing.T, header string, o Options) (*Data, string) {
	t.Helper()
	var text strings.Builder
	text.WriteString("Date," + header + "\n")
	for day, v := range days {
		fmt.Fprintf(&text, "%s,%.9g,%.9g,%.9g\n", tapeDay(day), v[0], v[1], v[2])
	}
	d, err := Parse("f.csv", strings.NewReader(text.String()), o)
	if err != nil {
		t.Fatal(err)
	}
	return d, strings.Join(d.Warnings, "\n")
}

// warns checks that the warnings hold all of wants, or that there is none.
func (days tape) warns(t *testing.T, name string, wants ...string) {
	t.Helper()
	_, got := days.read(t, "A,B,C", Options{})
	expect(t, name, got, wants...)
	if wants == nil && got != "" {
		t.Errorf("%s: a false alarm: %s", name, got)
	}
}

func TestSplitsAreNamed(t *testing.T) {
	for seed := range uint64(10) {
		days := newTape(seed, 0, 0.012)
		days.warns(t, "clean returns")
		days.prices().warns(t, "clean prices")
		for factor, want := range map[float64]string{
			0.4: "5-for-2", 2.5: "2-for-5", 1.5: "2-for-3",
			0.5: "2-for-1", 2. / 3: "3-for-2", 1. / 3: "3-for-1", 0.05: "20-for-1", 2: "1-for-2", 10: "1-for-10", 0.01: "a change of unit", 100: "a change of unit",
		} {
			days.set(70, 71, (1+days[70][1])*factor-1).prices().warns(t, want, "likely split", "B (", tapeDay(70)+", like "+want)
		}
	}
}

func TestNewsIsNoSplit(t *testing.T) {
	days := newTape(1, 0, 0.012)
	days.set(70, 71, -0.42).prices().warns(t, "no usual ratio")
	newTape(1, 0, 0.09).set(70, 71, -1./3).prices().warns(t, "a wild series")
	days.set(70, 71, -1./3).set(71, 72, -0.1).prices().warns(t, "an aftershock")
	days[70] = [3]float64{-0.3, -1. / 3, -0.31}
	days.prices().warns(t, "a crash")
}

func TestStillSeriesAreNamed(t *testing.T) {
	days := newTape(2, 0, 0.012)
	span := func(from, to int) string { return "B (no change from " + tapeDay(from) + " to " + tapeDay(to) }
	days.set(0, 30, 0).warns(t, "listed late", span(0, 29)+", as before a listing")
	days.set(140, 150, 0).prices().warns(t, "delisted", span(140, 149)+", as after a delisting")
	days.set(40, 55, 0).prices().warns(t, "suspended", span(40, 54)+")")
	days.set(40, 45, 0).prices().warns(t, "a week's holiday")
	days.set(0, 150, 0).warns(t, "zeros", "constant price", "riskless: B")
	days.set(0, 150, 1e-4).warns(t, "a fixed rate", "constant return", "riskless: B")
	for week := range 30 {
		days = days.set(5*week, 5*week+4, 0)
	}
	days.warns(t, "priced weekly", "B (no change on 120 of 150 dates")
}

func TestCodesAreMissing(t *testing.T) {
	fractions, percentages := newTape(3, 0, 0.012), newTape(3, 0, 1.2)
	for input, days := range map[string]tape{returns: fractions, percent: percentages, prices: fractions.prices()} {
		for _, code := range []float64{-99.99, -999, -9999, -99, -66, -77, -88} {
			for _, count := range []int{1, 120} {
				d, notes := days.set(9, 9+count, code).read(t, "A,B,C", Options{})
				blank, _ := days.set(9, 9+count, math.NaN()).read(t, "A,B,C", Options{})
				if d.Input != input || !slices.Equal(d.Returns.RawMatrix().Data, blank.Returns.RawMatrix().Data) {
					t.Errorf("%d of %g among %s are not read as blanks are", count, code, input)
				}
				expect(t, input, notes, fmt.Sprintf("missing in B (%g, first on %s)", code, tapeDay(9)))
			}
		}
	}
}

func TestValuesLikeCodesStay(t *testing.T) {
	percentages := newTape(3, 0, 1.2)
	for want, days := range map[float64]tape{
		-0.66:   percentages.set(9, 10, -66).set(20, 21, 45),
		-0.0999: percentages.set(9, 11, -9.99),
		0.001:   newTape(3, 0, 0.012).prices().set(0, 9, 999).set(9, 150, 999.999),
	} {
		d, notes := days.read(t, "A,B,C", Options{})
		row := 9
		if d.Input == prices {
			row--
		}
		if got := d.Returns.At(row, 1); math.Abs(got-want) > 1e-12 || strings.Contains(notes, "code") {
			t.Errorf("got %g, want %g; %s", got, want, notes)
		}
	}
}

func TestCalmPercentages(t *testing.T) {
	newTape(4, 0.016, 0.05).warns(t, "bond funds", "if they are in percent")
	newTape(4, -0.016, 0.04).warns(t, "falling bond funds", "if they are in percent")
	newTape(4, 0.015, 0.0028).warns(t, "money funds", "or percent")
	newTape(4, 0.00016, 0.0005).warns(t, "bond funds as fractions")
	days := newTape(4, 0, 0.03)
	for _, header := range []string{"A (%),B (%),C (%)", "A %,B [%],C in %", "a_pct,b_percent,% c"} {
		if d, _ := days.read(t, header, Options{}); d.Input != percent || math.Abs(d.Returns.At(0, 0)-days[0][0]/100) > 1e-11 {
			t.Errorf("%s: read as %s", header, d.Input)
		}
	}
	if d, _ := days.read(t, "A (%),B (%),C (%)", Options{Input: returns}); d.Input != returns {
		t.Errorf("the header overrode the setting")
	}
	if d, notes := days.read(t, "Gilt 4.5%,UST 2 %,PCT", Options{}); d.Input != returns || notes != "" {
		t.Errorf("coupons: read as %s; %s", d.Input, notes)
	}
	_, notes := days.read(t, "A,B (%),C", Options{})
	expect(t, "mixed units", notes, "percent only for B (%)")
}

func TestMeansInPercent(t *testing.T) {
	const fractions, percentages = ",A,B|A,0.04,0|B,0,0.09", ",A,B|A,400,0|B,0,900"
	for _, c := range []struct {
		cov, mean string
		warns     bool
	}{
		{fractions, "A,6|B,8", true}, {fractions, "A,0.06|B,8", true},
		{fractions, "A,0.06|B,0.08", false}, {fractions, "A,6%|B,8%", false}, {percentages, "A,6|B,8", false},
	} {
		got := describe(ReadMoments(write(t, "cov", c.cov), write(t, "mean", c.mean), Options{}))
		if strings.Contains(got, "the mean of B was read as 800%") != c.warns || !c.warns && strings.Contains(got, "percent") {
			t.Errorf("%s beside %s: %s", c.mean, c.cov, got)
		}
	}
	d, _ := newTape(5, 0, 0.012).read(t, "A,B,C", Options{})
	if _, err := d.ReadMeans(write(t, "mean", "A,6|B,8|C,7"), table.Format{}); err != nil {
		t.Fatal(err)
	}
	expect(t, "beside a history", strings.Join(d.Warnings, "\n"), "the mean of B was read as 800%")
}
