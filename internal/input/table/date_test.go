package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/input/setting"
)

var dateSpellings = map[string]string{
	"2024-01-31": "2024-01-31|2024/1/31|20240131|31/01/2024|1/31/2024|31.01.2024|31-Jan-24|31JAN2024|Jan 31 2024|" +
		"January 31st, 2024|Wed, 31 Jan 2024|31. Januar 2024|2024年1月31日|45322|1706659200|1706659200001|2024-01-31 00:00:00-05:00|" +
		"2024-01-31T00:00:00.000Z|1/31/2024 12:00 AM",
	"2024-01-31 16:30:00": "2024-01-31 16:30|1/31/2024 4:30:00 PM|2024-01-31T16:30:00+0900|31 Jan 2024 16:30:00 GMT|" +
		"20240131;163000|20240131;163000 EST|2024-01-31;16:30:00|20240131,163000|01/31/2024;163000|31-Jan-24 163000|20240131T163000Z",
	"2024-03": "202403|2024-03|03/2024|Mar 2024|Mar-24|2024M03|März 2024",
	"2024-Q2": "2024Q2|Q2 2024|2024-Q2",
	"2024":    "2024",
}

func TestDateSpellings(t *testing.T) {
	for want, spellings := range dateSpellings {
		for s := range strings.SplitSeq(spellings, "|") {
			if got, err := ParseDate(s, Format{}); err != nil || got.String() != want {
				t.Errorf("%q: got %v, %v; want %s", s, got, err, want)
			}
		}
	}
	for s := range strings.SplitSeq("|AAPL|2023-02-29|202413|2024Q5|12.50|7203|13/13/2024|2024-01-31 25:00|MAR|1-2-3-4|20240131;250000|20240131;1630001|20240131;20240201", "|") {
		if IsDate(s) {
			t.Errorf("%q passed as a date", s)
		}
	}
}

func TestDateOrder(t *testing.T) {
	for _, c := range []struct{ column, order, want string }{
		{"01/02/2024 13/02/2024", "", "[2024-02-01 2024-02-13]"},
		{"01/02/2024 01/13/2024", "", "[2024-01-02 2024-01-13]"},
		{"14/01/20 15/01/20", "", "[2020-01-14 2020-01-15]"},
		{"01/01/2023 01/01/2024", "", "[2023-01-01 2024-01-01]"},
		{"01/02/2024 01/03/2024", "", setting.To("date-order", "dmy")},
		{"20-01-14 20-01-15", "", setting.To("date-order", "dmy")},
		{"13/01/2024 01/13/2024", "", setting.Name("date-order")},
		{"01/02/2024 01/03/2024", "mdy", "[2024-01-02 2024-01-03]"},
		{"20-01-14 20-01-15", "ymd", "[2020-01-14 2020-01-15]"},
	} {
		dates, _, problem := parseDates(strings.Fields(c.column), c.order)
		if got := fmt.Sprint(dates, problem); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.column, got, c.want)
		}
	}
}

func FuzzDate(f *testing.F) {
	for _, spellings := range dateSpellings {
		for s := range strings.SplitSeq(spellings, "|") {
			f.Add(s)
		}
	}
	f.Fuzz(func(t *testing.T, s string) {
		d, err := ParseDate(s, Format{})
		if err != nil {
			return
		}
		if again, err := ParseDate(d.String(), Format{}); err != nil || !again.Time.Equal(d.Time) || !d.End().After(d.Time) {
			t.Errorf("%q gave %v, which gave %v, %v", s, d, again, err)
		}
	})
}
