package table

import (
	"regexp"
	"slices"
	"strings"
)

var totalLabel = regexp.MustCompile(`^((grand|sub|portfolio|account) ?)?(totals?|sum|summe|gesamt|totale|totaal)( (portfolio|account|weights?|assets|holdings))?( \(\d+ \pL+\))?:?$| (sub)?total:?$`)

// IsTotal reports whether a label is like those of the rows that add up others.
func IsTotal(label string) bool {
	return totalLabel.MatchString(Words(label)) || totalLabel.MatchString(Key(label))
}

// The names of statistics, as Key spells them.
var (
	averages   = strings.Fields("mean average avg median")
	statistics = slices.Concat(averages, strings.Fields("min max minimum maximum std stdev stddev variance volatility count"))
)

// IsStatistic reports whether a label names a figure that sums up a row or a column.
func IsStatistic(label string) bool { return slices.Contains(statistics, Key(label)) }

// IsAverage reports whether a label names a mean or a median.
func IsAverage(label string) bool { return slices.Contains(averages, Key(label)) }
