package portfolio

import (
	"fmt"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
)

// A Schedule says when a backtest trades and what it knows then.
type Schedule struct {
	// Window is the number of past periods that each estimate uses.
	Window int
	// Every is the number of periods from one rebalancing to the next.
	Every int
	// Calendar takes the place of Every. After the first purchase, it rebalances on
	// the last of Dates in each month, quarter or year.
	Calendar Calendar
	// Dates has the rising date on which each period of the history ends. Only a Calendar needs it.
	Dates []time.Time
	// MeanReturn replaces Mandate.MinReturn, at each rebalancing, by the average
	// mean return of the assets eligible then.
	MeanReturn bool
	// LogReturns makes the estimates from log(1+r). Wealth still grows by r.
	LogReturns bool
	// LongGap, if positive, says that the return after this many NaNs or more is
	// measured from the last price before them, so that no estimate may use it.
	LongGap int
	// Progress, if set, is called after each rebalancing.
	Progress func(done, total int)
}

// A Calendar says how often a backtest rebalances.
type Calendar string

// The calendars. Quarters end in March, June, September and December.
const (
	Monthly   Calendar = "monthly"
	Quarterly Calendar = "quarterly"
	Yearly    Calendar = "yearly"
)

var monthsIn = map[Calendar]int{Monthly: 1, Quarterly: 3, Yearly: 12}

// stretch numbers the month, quarter or year of a date.
func (c Calendar) stretch(date time.Time) int {
	return (12*date.Year() + int(date.Month()) - 1) / monthsIn[c]
}

// times returns how many of the periods have ended at each rebalancing.
func (s Schedule) times(periods int) []int {
	times := []int{s.Window}
	for now := s.Window + 1; now < periods; now++ {
		if s.due(now) {
			times = append(times, now)
		}
	}
	return times
}

func (s Schedule) due(now int) bool {
	if s.Calendar == "" {
		return (now-s.Window)%s.Every == 0
	}
	return s.Calendar.stretch(s.Dates[now-1]) != s.Calendar.stretch(s.Dates[now])
}

func (s Schedule) checkTimes(periods int) error {
	switch {
	case s.Window < 2:
		return refuse.Setting("window", "is %d: give 2 periods or more", s.Window)
	case s.Window >= periods:
		return refuse.Setting("window", "is %d, which leaves none of the %d returns to test on: give a shorter one, or a longer history", s.Window, periods)
	case s.Calendar == "" && s.Every < 1:
		return refuse.Setting("every", "is %d: give 1 period or more", s.Every)
	case s.Calendar == "":
		return nil
	case monthsIn[s.Calendar] == 0:
		return refuse.Setting("every", "is %q: give %s, %s or %s", s.Calendar, Monthly, Quarterly, Yearly)
	case s.Every != 0:
		return refuse.Setting("every", "is both %s and %s: give one", s.Calendar, phrase.Count(s.Every, "period"))
	case s.Dates == nil:
		return refuse.Setting("every", "is %s, but the history has no dates: add them, or give a number of periods", s.Calendar)
	}
	for t := 1; t < len(s.Dates); t++ {
		if s.Dates[t].Before(s.Dates[t-1]) {
			return fmt.Errorf("the date of row %d is before that of row %d: give the periods in order", t, t-1)
		}
	}
	return check.Length("Dates", s.Dates, periods)
}
