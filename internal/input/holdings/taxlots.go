package holdings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// ReadTaxLots gives every lot its basis and its date, which may not be after the day of trading.
// prices has the price of each lot's asset.
func (s *Statement) ReadTaxLots(prices map[string]float64, day time.Time) error {
	for from := 0; from < len(s.Lots); {
		to := from + 1
		for to < len(s.Lots) && slices.Equal(s.Lots[to].titles, s.Lots[from].titles) {
			to++
		}
		if err := s.readCosts(s.Lots[from:to], prices); err != nil {
			return err
		}
		from = to
	}
	return s.readDates(day)
}

// readCosts sets the basis of lots under the same headers.
func (s *Statement) readCosts(lots []Lot, prices map[string]float64) error {
	of, total, err := s.chooseCost(lots, prices)
	if err != nil {
		return err
	}
	at, meaning := lots[0].column[of], "basis per share"
	if total {
		meaning = "basis of the whole lot"
	}
	s.explain(lots[0].section, at, meaning)
	for k := range lots {
		lot := &lots[k]
		switch lot.Basis, err = s.number(lot.row, of); {
		case math.IsNaN(lot.Basis) && (err == nil || s.t.IsWord(lot.i, at)):
			return s.t.Errorf(lot.i, at, "should be the basis of this lot of %q; enter what it cost, or leave out %s", lot.Asset, setting.Name("tax-rates"))
		case err != nil:
			return err
		case lot.Basis < 0:
			return s.t.Errorf(lot.i, at, "is a negative basis for %q; enter what it cost, 0 or more", lot.Asset)
		case total:
			lot.Basis = tidy(lot.Basis / lot.Shares)
		}
		if each := s.figure(lot.row, unitCost); total && each > 0 && !agree(each, lot.Basis, 0) {
			s.warnf("%s: %q costs %s a share, but %s in all; the total was used, so correct it if it is wrong",
				s.Where(lot.Line), lot.Asset, s.text(lot.row, unitCost), s.text(lot.row, of))
		}
		if price := prices[lot.Asset]; lot.Basis > steepestFall*price {
			s.warnf("%s: the basis of %q, %.6g a share, is %.0f times its price; if it is in pence or is the whole lot's, say so in the header, as in \"basis (pence)\" or \"total cost\"",
				s.Where(lot.Line), lot.Asset, lot.Basis, lot.Basis/price)
		}
	}
	return nil
}

// chooseCost returns the column to read, and whether it has the cost of the whole lot.
// A total goes before a cost per share, which brokers round, unless that is our own column basis.
func (s *Statement) chooseCost(lots []Lot, prices map[string]float64) (of role, total bool, err error) {
	sec := lots[0].section
	complete := func(of role) bool {
		return !slices.ContainsFunc(lots, func(lot Lot) bool { return math.IsNaN(s.figure(lot.row, of)) })
	}
	switch {
	case sec.has(unitCost) && sec.titles[sec.column[unitCost]].rank == 0:
		return unitCost, false, nil
	case sec.has(totalCost) && (complete(totalCost) || !sec.has(unitCost)):
		return totalCost, true, nil
	case sec.has(unitCost) && complete(cost) && s.always(lots, func(lot Lot) float64 { return s.figure(lot.row, unitCost) * lot.Shares }):
		return cost, true, nil
	case sec.has(unitCost):
		return unitCost, false, nil
	case !sec.has(cost):
		return 0, false, fmt.Errorf("%s: %q has no basis, as there is no such column; add one headed basis (per share) or total cost, or leave out %s",
			s.Where(lots[0].Line), lots[0].Asset, setting.Name("tax-rates"))
	}
	total, err = s.isTotalCost(lots, prices)
	return cost, total, err
}

// always reports whether the column cost agrees with a figure in every lot that has both, and some lot has.
func (s *Statement) always(lots []Lot, figure func(Lot) float64) (some bool) {
	for _, lot := range lots {
		if have, want := s.figure(lot.row, cost), figure(lot); !math.IsNaN(have + want) {
			if !agree(have, want, lot.Shares) {
				return false
			}
			some = true
		}
	}
	return some
}

// isTotalCost settles a header such as "Cost Basis", which means either. The value less the gain proves
// which. Without those, one reading must put the typical cost near the price and the other far from it.
func (s *Statement) isTotalCost(lots []Lot, prices map[string]float64) (bool, error) {
	paid := func(lot Lot) float64 {
		if worth := s.figure(lot.row, value); !math.IsNaN(worth) {
			return worth - s.figure(lot.row, gain)
		}
		return s.figure(lot.row, price)*lot.Shares - s.figure(lot.row, gain)
	}
	if s.always(lots, paid) {
		return true, nil
	}
	if s.always(lots, func(lot Lot) float64 { return paid(lot) / lot.Shares }) {
		return false, nil
	}
	var asEach, asTotal, count float64 // mean distances from the price, in logarithms
	for _, lot := range lots {
		if ratio := s.figure(lot.row, cost) / prices[lot.Asset]; ratio > 0 && lot.Shares != 1 {
			asEach, asTotal, count = asEach+math.Abs(math.Log(ratio)), asTotal+math.Abs(math.Log(ratio/lot.Shares)), count+1
		}
	}
	const cure = `head it "basis" for the cost of a share, or "total cost" for that of the lot`
	sec, reading := lots[0].section, "one share"
	switch {
	case count == 0:
		return false, nil // the readings are the same
	case min(asEach, asTotal) > count*math.Log(usualGrowth) || math.Abs(asEach-asTotal) < count*math.Log(clearLead):
		return false, s.t.Errorf(sec.header, sec.column[cost], "may be the basis of a share or of the whole lot; %s", cure)
	case asTotal < asEach:
		reading = "the whole lot"
	}
	s.warnf("%s: by the size of its numbers, %q was read as the cost of %s; to be sure, %s", s.File, s.t.Text(sec.header, sec.column[cost]), reading, cure)
	return asTotal < asEach, nil
}

// readDates sets the day of purchase of every lot.
func (s *Statement) readDates(day time.Time) error {
	for _, lot := range s.Lots {
		switch at := lot.dateColumn(); {
		case at < 0:
			return fmt.Errorf("%s: %q has no date, as there is no column acquired; export the tax lots in place of the positions, or leave out %s",
				s.Where(lot.Line), lot.Asset, setting.Name("tax-rates"))
		case s.dateText(lot.row) == "":
			return s.t.Errorf(lot.i, at, "should be the day on which this lot of %q was acquired, such as 2024-01-31; "+
				"give each purchase a row with its date, or leave out %s", lot.Asset, setting.Name("tax-rates"))
		default:
			s.explain(lot.section, at, "date acquired")
		}
	}
	if len(s.Lots) == 0 {
		return nil
	}
	dates, err := s.t.Dates(len(s.Lots), func(k int) (int, int) { return s.Lots[k].i, s.Lots[k].dateColumn() })
	if err != nil {
		return err
	}
	for k, date := range dates {
		lot := &s.Lots[k]
		lot.Acquired = date.WithoutClock().Time
		switch {
		case date.Unit > table.Day:
			err = cmp.Or(err, s.t.Errorf(lot.i, lot.dateColumn(), "names no day; write the day on which %q was acquired, such as 2024-01-31", lot.Asset))
		case lot.Acquired.After(day):
			err = cmp.Or(err, s.t.Errorf(lot.i, lot.dateColumn(), "says that %q was acquired after the day of trading, %s; correct it, or set that day with %s",
				lot.Asset, day.Format(time.DateOnly), setting.Name("date")))
		}
	}
	s.warnOfRepeats()
	first := s.Lots[0]
	if header := s.plainDateHeader(first.row); header != "" && !slices.ContainsFunc(s.Lots, func(lot Lot) bool { return !lot.Acquired.Equal(first.Acquired) }) {
		s.warnf("%s: the column %q was read as the day of purchase, but is the same in every row and may be that of the export; if it is right, head it acquired", s.File, header)
	}
	return err
}

// warnOfRepeats tells of the first lot that is listed twice. Two fills of one order look the same, so both count.
func (s *Statement) warnOfRepeats() {
	lines := map[Lot]int{}
	for _, lot := range s.Lots {
		same := Lot{Asset: lot.Asset, Shares: lot.Shares, Basis: lot.Basis, Acquired: lot.Acquired, row: row{account: lot.account}}
		if line := lines[same]; line > 0 {
			s.warnf("%s repeats the lot of %q in line %d, and both were counted; remove one if it was bought only once", s.Where(lot.Line), lot.Asset, line)
			return
		}
		lines[same] = lot.Line
	}
}
