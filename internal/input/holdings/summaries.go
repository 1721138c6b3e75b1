package holdings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/table"
)

// dropSummaries leaves out each row that sums up an asset's lots, lest its shares count twice.
func (r *reader) dropSummaries() error {
	type position struct{ account, asset string }
	of := func(lot Lot) position {
		if !lot.has(account) { // captions may head the positions and the lots of one account
			return position{asset: lot.Asset}
		}
		return position{lot.account, lot.Asset}
	}
	lots := map[position][]Lot{}
	for _, lot := range r.Lots {
		lots[of(lot)] = append(lots[of(lot)], lot)
	}
	var kept []Lot
	var lines []int
	var fault error
	for _, lot := range r.Lots {
		summary, err := r.isSummary(lot, lots[of(lot)])
		if summary {
			lines = append(lines, lot.Line)
		} else {
			kept = append(kept, lot)
		}
		fault = cmp.Or(fault, err)
	}
	r.Lots = kept
	r.remarkOn(lines, "positions whose lots are listed")
	return fault
}

// isSummary reports whether a row sums up the others of its position.
func (r *reader) isSummary(head Lot, position []Lot) (bool, error) {
	last := len(position) - 1
	var others []Lot
	switch {
	case last == 0 || head.unnamed:
		return false, nil
	case head.i == position[0].i:
		others = position[1:]
	case head.i == position[last].i:
		others = position[:last]
	default:
		return false, nil
	}
	sum, dated, sameDay := 0.0, 0, false
	day := r.dateText(head.row)
	for _, lot := range others {
		sum += lot.Shares
		if own := r.dateText(lot.row); own != "" {
			dated, sameDay = dated+1, sameDay || own == day
		}
	}
	adds := math.Abs(sum-head.Shares) <= shareSlack*float64(len(position))
	next := others[0]
	declared := table.Key(r.text(head.row, level)) == "summary" && table.Key(r.text(next.row, level)) == "lot"
	apart := !head.has(acquired) && !slices.Equal(head.titles, next.titles) && dated == last // a table of positions, and one of lots
	switch below := next.i > head.i; {
	case declared || apart || below && (next.dateAsName || next.unnamed && day == ""):
		if !adds {
			return false, fmt.Errorf("%s: the position in %q has %g shares, but its lots have %g; list every lot, or remove them all",
				r.Where(head.Line), head.Asset, head.Shares, sum)
		}
		return true, nil
	case day != "":
		return adds && below && next.unnamed && sameDay && last > 1, nil
	case last == 1: // it may be a second lot of the same size, which has another cost
		return adds && dated == 1 && !r.costsDiffer(head, others), nil
	}
	summary := adds && dated > 0
	if summary && r.costsDiffer(head, others) {
		r.warnf("%s: skipped as the sum of the other lots of %q, although its cost is not theirs; if it is a lot, give its date", r.Where(head.Line), head.Asset)
	}
	return summary, nil
}

// costsDiffer reports whether a cost of head is neither the sum nor the mean per share of the lots' costs.
func (r *reader) costsDiffer(head Lot, lots []Lot) bool {
	return slices.ContainsFunc(costRoles, func(of role) bool {
		own, sum, mean := r.figure(head.row, of), 0.0, 0.0
		for _, lot := range lots {
			sum, mean = sum+r.figure(lot.row, of), mean+r.figure(lot.row, of)*lot.Shares/head.Shares
		}
		return min(math.Abs(own-sum), math.Abs(own-mean)) > cent*float64(len(lots))
	})
}
