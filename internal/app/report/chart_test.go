package report

import (
	"html/template"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"
)

func labels(ticks []tick) string {
	var texts []string
	for _, t := range ticks {
		texts = append(texts, t.label)
	}
	return strings.Join(texts, "|")
}

func daily(days int) (names []string) {
	for i := range days {
		names = append(names, time.Date(2020, 11, 20+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
	}
	return names
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis chartAxis
		data span
		want string
	}{
		{chartAxis{}, span{0.3, 9.2}, "0|2|4|6|8|10"},
		{chartAxis{}, span{0, 0.1 + 0.2}, "0.00|0.05|0.10|0.15|0.20|0.25|0.30"},
		{chartAxis{Percent: true, Zero: true}, span{-0.27, -0.1}, "−30%|−25%|−20%|−15%|−10%|−5%|0%"},
		{chartAxis{Whole: true}, span{1, 3}, "1|2|3"},
		{chartAxis{Whole: true}, span{5, 5}, "4|5|6"},
		{chartAxis{}, span{1.1e-8, 2.9e-8}, "1.0e−08|1.5e−08|2.0e−08|2.5e−08|3.0e−08"},
		{chartAxis{Periods: daily(1200)}, span{}, "2021|2022|2023|2024"},
		{chartAxis{Periods: daily(80)}, span{}, "Dec 2020|Jan 2021|Feb 2021"},
		{chartAxis{Periods: daily(5)}, span{}, "2020-11-20|2020-11-22|2020-11-24"},
		{chartAxis{Periods: []string{"a"}}, span{}, "a"},
	} {
		if _, ticks := c.axis.fit(c.data); labels(ticks) != c.want {
			t.Errorf("%v: got %s, want %s", c.data, labels(ticks), c.want)
		}
	}
}

func TestAnAxisCoversItsDataAndItsLabelsAreTrue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		lo := rng.NormFloat64() * math.Pow10(rng.IntN(30)-15)
		data := span{lo, lo + math.Abs(lo)*rng.Float64()*math.Pow10(rng.IntN(22)-18)}
		s, ticks := chartAxis{}.fit(data)
		if len(ticks) < 2 || len(ticks) > maxSteps+1 || !(s.place(data.lo) >= 0 && s.place(data.hi) <= 100) {
			t.Fatalf("%v has the ticks %s", data, labels(ticks))
		}
		for _, tick := range ticks {
			read, err := strconv.ParseFloat(strings.ReplaceAll(tick.label, "−", "-"), 64)
			if err != nil || s.place(read) != s.place(tick.value) {
				t.Fatalf("%g is labelled %s", tick.value, tick.label)
			}
		}
	}
}

func expect(t *testing.T, draw func() (template.HTML, error), parts ...string) string {
	t.Helper()
	got, err := draw()
	for _, part := range parts {
		if err != nil || !strings.Contains(string(got), part) {
			t.Errorf("no %s in %s (%v)", part, got, err)
		}
	}
	return string(got)
}

func TestShapes(t *testing.T) {
	points := []chartPoint{{X: 0, Y: 0}, {X: 5, Y: 10}, {X: 6, Y: math.Inf(1)}, {X: 8, Y: 4}, {X: 10, Y: 2}}
	for shape, want := range map[chartShape]string{
		asLine:  `d="M0 100h0L50 0M80 60h0L100 80"`,
		asSteps: `d="M0 100h0H50V0M80 60h0H100V80"`,
		asDots:  `<circle cx="80%" cy="60%"`,
		asRings: `<circle class="hollow" cx="50%" cy="0%"`,
	} {
		expect(t, chart{Series: []chartSeries{{Shape: shape, Points: points}}}.HTML, want)
	}
}

func TestAPlotOfNothingIsLeftOut(t *testing.T) {
	if got, err := (chart{Series: []chartSeries{{Points: []chartPoint{{Y: math.NaN()}}}}}).HTML(); got != "" || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTextStaysText(t *testing.T) {
	const name = `"><script>`
	p := chart{
		Title: name, X: chartAxis{Label: name, Periods: []string{name}}, Y: chartAxis{Label: name},
		Series: []chartSeries{{Name: name, Shape: asDots, Points: []chartPoint{{Note: name}}}},
	}
	if got := expect(t, p.HTML); strings.Contains(got, "<script") || strings.Count(got, "&#34;&gt;&lt;script&gt;") != 6 {
		t.Errorf("got %s", got)
	}
}

func TestBarsShareAScaleThatHoldsZeroAndTheLimits(t *testing.T) {
	bars := []*chartBar{{Value: -1}, {Value: 2, Limits: []float64{3}}, {Value: math.NaN()}}
	alignBars(bars)
	for bar, want := range [][]string{{`x="0%"`, `width="25%"`}, {`x="25%"`, `width="50%"`, `"limit" x1="100%"`}, {`width="0%"`}} {
		expect(t, bars[bar].HTML, want...)
	}
}
