package market

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// A quoted series has a made-up price at every time, so any return of it is known.
type quoted struct {
	name  string
	days  []time.Time
	stamp func(time.Time) string // nil writes the day
}

func quoteOn(name string, d time.Time) float64 {
	return 100 + 3*math.Sin(float64(d.Unix()/86400*int64(name[0])))
}

func daysWhere(from, to string, keep func(time.Time) bool) (days []time.Time) {
	d, _ := time.Parse(time.DateOnly, from)
	for ; d.Format(time.DateOnly) <= to; d = d.Add(day) {
		if keep(d) {
			days = append(days, d)
		}
	}
	return days
}

func isWeekday(d time.Time) bool  { return d.Weekday()%6 != 0 }
func isFriday(d time.Time) bool   { return d.Weekday() == time.Friday }
func isMonthEnd(d time.Time) bool { return d.Add(day).Day() == 1 }
func isLastWeekday(d time.Time) bool {
	return isWeekday(d) && (isMonthEnd(d) || isFriday(d) && d.Add(3*day).Month() != d.Month())
}

func movedBy(by time.Duration, layout string) func(time.Time) string {
	return func(d time.Time) string { return d.Add(by).Format(layout) }
}

// cells returns the stamps and values of q, as prices or as returns.
func (q quoted) cells(input string) (stamps, values []string) {
	for t, d := range q.days {
		stamp, v := d.Format(time.DateOnly), quoteOn(q.name, d)
		if q.stamp != nil {
			stamp = q.stamp(d)
		}
		if input == returns && t == 0 {
			continue
		}
		if input == returns {
			v = v/quoteOn(q.name, q.days[t-1]) - 1
		}
		stamps, values = append(stamps, stamp), append(values, fmt.Sprint(v))
	}
	return stamps, values
}

// inEveryForm reads a and b from two files, a wide file, a long file, and with b as the index.
func inEveryForm(t *testing.T, a, b quoted, o Options, check func(form string, d *Data, err error)) {
	t.Helper()
	long, wide, files := "date,ticker,value", "Date,A,B", []string{}
	rows := map[string][2]string{}
	for k, q := range []quoted{a, b} {
		own := "Date," + q.name
		stamps, values := q.cells(o.Input)
		for i, stamp := range stamps {
			own, long = own+"|"+stamp+","+values[i], long+"|"+stamp+","+q.name+","+values[i]
			row := rows[stamp]
			row[k] = values[i]
			rows[stamp] = row
		}
		files = append(files, write(t, q.name, own))
	}
	for stamp, row := range rows {
		wide += "|" + stamp + "," + row[0] + "," + row[1]
	}
	for form, paths := range map[string][]string{"files": files, "wide": {write(t, "w", wide)}, "long": {write(t, "l", long)}} {
		d, err := Read(paths, o)
		check(form, d, err)
	}
	o.Track = files[1]
	d, err := Read(files[:1], o)
	check("index", d, err)
}

func TestCalendarsAgree(t *testing.T) {
	span := func(keep func(time.Time) bool) []time.Time { return daysWhere("2020-12-31", "2021-12-31", keep) }
	days, fridays, ends, lasts := span(isWeekday), span(isFriday), span(isMonthEnd), span(isLastWeekday)
	always, quarters := span(func(time.Time) bool { return true }), span(func(d time.Time) bool { return isMonthEnd(d) && d.Month()%3 == 0 })
	const utc = "2006-01-02 15:04:05+00:00"
	midnight := func(winter time.Duration, layout string) func(time.Time) string {
		return func(d time.Time) string {
			if d.Month() > 3 && d.Month() < 11 {
				d = d.Add(-time.Hour)
			}
			return d.Add(-winter * time.Hour).Format(layout)
		}
	}
	first := func(d time.Time) string { return monthly.start(d).Format(time.DateOnly) }
	firstInBerlin := func(d time.Time) string { return midnight(1, utc)(monthly.start(d)) }
	toMidDecember := daysWhere("2020-12-31", "2021-12-10", isWeekday)
	for name, c := range map[string]struct {
		a, b         quoted
		o            Options
		wantA, wantB []time.Time // the days between which the returns run
		warning      string
	}{
		"exchanges":          {a: quoted{"A", days, movedBy(5*time.Hour, time.DateTime)}, b: quoted{"B", days, movedBy(21*time.Hour, utc)}, wantA: days, wantB: days},
		"Berlin":             {a: quoted{"A", days, midnight(-5, utc)}, b: quoted{"B", days, midnight(1, utc)}, wantA: days, wantB: days, warning: "UTC+02:00"},
		"London":             {a: quoted{"A", days, midnight(0, time.DateTime)}, b: quoted{"B", days, movedBy(0, time.DateTime)}, wantA: days, wantB: days, warning: "UTC+01:00"},
		"Berlin every day":   {a: quoted{"A", always, midnight(1, utc)}, b: quoted{"B", always, midnight(0, utc)}, wantA: always, wantB: always, warning: "time zone"},
		"Mumbai":             {a: quoted{"A", days, movedBy(-330*time.Minute, time.RFC3339)}, b: quoted{"B", days, nil}, wantA: days, wantB: days, warning: "UTC+05:30"},
		"months in Berlin":   {a: quoted{"A", ends, firstInBerlin}, b: quoted{"B", ends, nil}, wantA: ends, wantB: ends, warning: "time zone"},
		"month ends":         {a: quoted{"A", lasts, nil}, b: quoted{"B", ends, nil}, wantA: lasts, wantB: ends, warning: "by their month"},
		"monthly returns":    {a: quoted{"A", lasts, nil}, b: quoted{"B", ends, first}, o: Options{Input: returns}, wantA: lasts, wantB: ends},
		"named months":       {a: quoted{"A", ends, movedBy(0, "2006-01")}, b: quoted{"B", lasts, nil}, wantA: ends, wantB: lasts},
		"quarters":           {a: quoted{"A", quarters, func(d time.Time) string { return fmt.Sprintf("%dQ%d", d.Year(), d.Month()/3) }}, b: quoted{"B", quarters, nil}, wantA: quarters, wantB: quarters},
		"weeks":              {a: quoted{"A", fridays, movedBy(-4*day, time.DateOnly)}, b: quoted{"B", fridays, nil}, wantA: fridays, wantB: fridays, warning: "by their week"},
		"slow second":        {a: quoted{"A", days, nil}, b: quoted{"B", ends, nil}, wantA: lasts, wantB: ends},
		"slow first":         {a: quoted{"A", ends, first}, b: quoted{"B", days, nil}, wantA: ends, wantB: lasts},
		"quarters in months": {a: quoted{"A", ends, nil}, b: quoted{"B", quarters, nil}, wantA: quarters, wantB: quarters},
		"last prices":        {a: quoted{"A", days, nil}, b: quoted{"B", always, nil}, o: Options{Resample: "monthly"}, wantA: lasts, wantB: ends},
		"compounded":         {a: quoted{"A", days, nil}, b: quoted{"B", ends, nil}, o: Options{Resample: "monthly", Input: returns}, wantA: lasts, wantB: ends},
		"compounded weeks":   {a: quoted{"A", days, nil}, b: quoted{"B", days, nil}, o: Options{Resample: "weekly", Input: returns}, wantA: fridays, wantB: fridays, warning: "only part of a week"},
		"part of a month":    {a: quoted{"A", toMidDecember, nil}, b: quoted{"B", toMidDecember, nil}, o: Options{Resample: "monthly"}, wantA: lasts[:12], wantB: lasts[:12], warning: "2021-12-01 to 2021-12-10"},
		"one stops early":    {a: quoted{"A", days, nil}, b: quoted{"B", toMidDecember, nil}, o: Options{Resample: "monthly"}, wantA: lasts[:12], wantB: lasts[:12]},
		"backtest":           {a: quoted{"A", days, nil}, b: quoted{"B", days, nil}, o: Options{Resample: "monthly", Opening: 5}, wantA: lasts, wantB: lasts},
	} {
		inEveryForm(t, c.a, c.b, c.o, func(form string, d *Data, err error) {
			if err != nil {
				t.Errorf("%s, %s: %v", name, form, err)
				return
			}
			expect(t, name+", "+form, strings.Join(d.Warnings, "\n"), c.warning)
			if periods, _ := d.Returns.Dims(); periods != len(c.wantA)-1 {
				t.Errorf("%s, %s: %d periods, want %d", name, form, periods, len(c.wantA)-1)
				return
			}
			for i := range len(c.wantA) - 1 {
				got := append(append([]float64{}, d.Returns.RawRowView(i)...), d.Index[min(i, len(d.Index)):]...)
				a, b := quoteOn("A", c.wantA[i+1])/quoteOn("A", c.wantA[i])-1, quoteOn("B", c.wantB[i+1])/quoteOn("B", c.wantB[i])-1
				if !(math.Abs(got[0]-a)+math.Abs(got[1]-b) < 1e-12) {
					t.Errorf("%s, %s: period %d is %v, want %g and %g", name, form, i, got[:2], a, b)
					return
				}
			}
		})
	}
}

func TestSlowReturnsAreRefusedByName(t *testing.T) {
	days := daysWhere("2021-01-01", "2021-12-31", isWeekday)
	for _, keep := range []func(time.Time) bool{
		isFriday, isMonthEnd, isLastWeekday,
		func(d time.Time) bool { return isLastWeekday(d) || isWeekday(d) && d.Month() > 8 },
	} {
		slow := quoted{"B", daysWhere("2021-01-01", "2021-12-31", keep), nil}
		inEveryForm(t, quoted{"A", days, nil}, slow, Options{Input: returns}, func(form string, d *Data, err error) {
			expect(t, form, describe(d, err), "error: ", "B has ", "resample")
		})
	}
}

func TestDroppedDates(t *testing.T) {
	const months = "Date,A,B|2024-01-31,100,50|2024-02-29,110,40|2024-03-31,70,|2024-04-30,100,40|2024-05-31,90,50"
	const leftOut = "2024-02-29 to 2024-04-30, and the return across a jump is left out"
	for _, c := range []example{
		{months, Options{}, wideReturns},
		{months, Options{}, leftOut},
		{strings.Replace(months, "|2024-03-31,70,", "", 1), Options{}, leftOut},
		{months, Options{Opening: 3, Missing: dropDates}, "error: f.csv: the dates jump from 2024-02-29 to 2024-04-30"},
		{months, Options{Resample: "weekly"}, "error: f.csv: A has a value about every 30 days"},
		{"A|100|110|99", Options{Resample: "weekly"}, "leave out " + setting.Name("resample")},
		{wide, Options{Resample: "monthly"}, "covers no whole month"},
		{wide, Options{Resample: "daily"}, "use weekly or monthly"},
		// A date that slips into the next month, a week's closure and a day's holiday lose nothing.
		{"Date,A|2024-01-31,100|2024-03-01,110|2024-03-29,99", Options{}, "[0.1 -0.1]"},
		{"Date,A|2024-02-02,100|2024-02-09,110|2024-02-23,99|2024-03-01,99", Options{}, "[0.1 -0.1 0]"},
		{"Date,A,B|2024-01-15,100,50|2024-01-16,110,40|2024-01-17,70,|2024-01-18,99,50", Options{}, wideReturns},
		{"Date,A,B|2024-01-15,10%,-20%|2024-01-16,5%,|2024-01-17,-10%,25%", Options{}, wideReturns},
		// Intraday, with a gap and across midnight.
		{"Date,A,B|2024-01-14 22:00,100,50|2024-01-14 23:00,110,40|2024-01-15 00:00,70,|2024-01-15 01:00,99,50", Options{},
			wideReturns + " prices 2024-01-14 22:00:00..2024-01-15 01:00:00"},
		// Riyadh's week, in its own time.
		{"Date,A|2024-01-14 15:00+03:00,100|2024-01-15 15:00+03:00,110|2024-01-16 15:00+03:00,99", Options{}, "2024-01-14..2024-01-16"},
	} {
		expect(t, c.content, parse(c.content, c.options), c.want)
	}
}

func TestSuspensionIsNoDaysReturn(t *testing.T) {
	days := daysWhere("2021-01-01", "2021-03-31", isWeekday)
	traded := daysWhere("2021-01-01", "2021-03-31", func(d time.Time) bool { return isWeekday(d) && d.Month() != 2 })
	inEveryForm(t, quoted{"A", days, nil}, quoted{"B", traded, nil}, Options{}, func(form string, d *Data, err error) {
		expect(t, form, describe(d, err), "2021-01-29 to 2021-03-01, and the return across a jump is left out")
		if err == nil && len(d.Dates) != len(traded)-2 {
			t.Errorf("%s: %d returns from %d prices", form, len(d.Dates), len(traded))
		}
	})
}

func TestDatesADayEarlyAreWarnedOf(t *testing.T) {
	days := daysWhere("2021-01-01", "2021-03-31", isWeekday)
	inEveryForm(t, quoted{"A", days, movedBy(-day, time.DateOnly)}, quoted{"B", days, nil}, Options{}, func(form string, d *Data, err error) {
		expect(t, form, describe(d, err), "Sundays and none on Fridays for ", "time zone")
	})
}

func TestResampledBacktestDoesNotLookAhead(t *testing.T) {
	days := daysWhere("2020-12-31", "2021-12-31", isWeekday)
	read := func(days []time.Time) *Data {
		content := "Date,A,B"
		for _, d := range days {
			content += fmt.Sprintf("|%s,%v,", d.Format(time.DateOnly), quoteOn("A", d))
			if d.YearDay() < 100 || d.YearDay() > 250 { // suspended from April to September
				content += fmt.Sprint(quoteOn("B", d))
			}
		}
		d, err := Read([]string{write(t, "p", content)}, Options{Resample: "monthly", Opening: 3})
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	whole := read(days).Returns.RawMatrix().Data
	for end := 90; end < len(days); end += 17 {
		early := read(days[:end])
		if days[end].Month() == days[end-1].Month() && early.Last == days[end-1].Format(time.DateOnly) {
			continue // one weekday short passes for a holiday
		}
		if got := early.Returns.RawMatrix().Data; fmt.Sprint(got) != fmt.Sprint(whole[:len(got)]) {
			t.Errorf("up to %s: got %v, want %v", early.Last, got, whole[:len(got)])
		}
	}
}
