package report

import "time"

// periodTicks marks where years begin, or else months, or else evenly spaced periods.
func periodTicks(names []string) []tick {
	const longLabels = maxSteps - 2
	for _, months := range []int{1, 2, 3, 6, 12, 24, 60, 120, 240, 600} {
		room := maxSteps + 1
		if months < 12 {
			room = longLabels + 1
		}
		if ticks := calendarTicks(names, months); len(ticks) >= 2 && len(ticks) <= room {
			return ticks
		}
	}
	var ticks []tick
	for i := 0; i < len(names); i += (len(names) + longLabels - 1) / longLabels {
		ticks = append(ticks, tick{float64(i), names[i]})
	}
	return ticks
}

// calendarTicks marks the first period in each new stretch of so many months.
// It returns nil unless every name starts with a year and a month.
func calendarTicks(names []string, months int) (ticks []tick) {
	const yearMonth = "2006-01"
	layout := "Jan 2006"
	if months >= 12 {
		layout = "2006"
	}
	previous := 0
	for i, name := range names {
		date, err := time.Parse(yearMonth, name[:min(len(name), len(yearMonth))])
		if err != nil {
			return nil
		}
		stretch := (12*date.Year() + int(date.Month()) - 1) / months
		if i > 0 && stretch != previous {
			ticks = append(ticks, tick{float64(i), date.Format(layout)})
		}
		previous = stretch
	}
	return ticks
}
