// Package holdings reads what an account holds from a broker's export: shares,
// tax lots and cash. It goes by what headers and rows say, not by who wrote the file.
//
// [Read] gives the shares and the cash. Costs and dates matter only to taxes, and
// a cost may need a price to be understood, so [Statement.ReadTaxLots] is a second step.
package holdings

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// Options say how to read a file.
type Options struct {
	Format table.Format
	// Names are the assets of the data. A symbol that differs from one of them only
	// in case or punctuation, as BRK/B does from BRK-B, is taken for it.
	Names []string
	// Account chooses among the accounts of a file by a part of its name or number, or is [All].
	Account string
}

// A Statement is what a file says of one account.
type Statement struct {
	File    string
	Account string // as the file names it; "" if it does not
	Lots    []Lot
	Cash    []Cash
	// Currencies has the first line in each currency, if the file names them.
	Currencies []Currency
	// Columns say how each column that was used was read, and Remarks what became of other rows.
	Columns []Column
	Remarks []string
	// Warnings tell of what was assumed and may be wrong.
	Warnings []string

	t *table.Table
}

// A Lot is a row with shares.
type Lot struct {
	Asset  string // as the data spells it, if it is in the data
	Line   int
	Shares float64
	Price  float64 // by the file; 0 if it has none
	// ReadTaxLots sets the cost of one share and the day of purchase.
	Basis    float64
	Acquired time.Time

	row
}

// Cash is a row of cash, or of a money-market fund that is not in the data.
type Cash struct {
	Label  string
	Line   int
	Amount float64

	account string
}

// A Currency is a code and the first line that has it.
type Currency struct {
	Code string
	Line int
}

// A Column is a header and what its cells were taken to be.
type Column struct{ Header, Meaning string }

// Read reads the file at path.
func Read(path string, o Options) (*Statement, error) {
	o.Format.Verbatim = true // a symbol may look like a number
	t, err := table.Open(path, o.Format)
	if err != nil {
		return nil, err
	}
	r := reader{Statement: &Statement{File: t.Name, Warnings: slices.Clone(t.Notes), t: t}, names: newNames(o.Names)}
	sections, err := r.findSections()
	if err != nil {
		return nil, err
	}
	rows, err := r.chooseAccount(sections, o.Account)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		if err := r.readRow(row); err != nil {
			return nil, err
		}
	}
	if err := r.dropSummaries(); err != nil {
		return nil, err
	}
	if err := r.checkSnapshots(); err != nil {
		return nil, err
	}
	r.doubtPrices()
	r.keepLeastCashView()
	r.dropCashTotal()
	r.readReportedCash()
	r.warnOfCashAbove(sections[0].header)
	r.remarkOn(r.totals, "totals")
	r.remarkOn(r.notes, "notes")
	if len(r.Lots)+len(r.Cash) == 0 {
		r.warnf("%s lists no holdings; add a row for each", r.File)
	}
	return r.Statement, nil
}

// A reader fills a Statement.
type reader struct {
	*Statement
	names         names
	above         Lot    // the last row that named an asset
	sign          string // the first sign of a currency
	totals, notes []int  // the lines that were skipped
}

// Where starts a message about a line.
func (s *Statement) Where(line int) string { return fmt.Sprintf("%s: line %d", s.File, line) }

func (s *Statement) warnf(format string, args ...any) {
	s.Warnings = appendNew(s.Warnings, fmt.Sprintf(format, args...))
}

func (s *Statement) remarkf(format string, args ...any) {
	s.Remarks = appendNew(s.Remarks, fmt.Sprintf(format, args...))
}

// remarkOn tells that some lines were skipped.
func (s *Statement) remarkOn(lines []int, what string) {
	const whole, shown = 6, 4
	var numbers []string
	for _, line := range slices.Sorted(slices.Values(lines)) {
		numbers = append(numbers, strconv.Itoa(line))
	}
	if len(lines) > 0 {
		s.remarkf("skipped as %s: line%s %s", what, strings.Repeat("s", min(len(lines)-1, 1)), phrase.List(numbers, whole, shown))
	}
}

// explain records how a column of a section was read.
func (s *Statement) explain(sec *section, j int, meaning string) {
	if sec.titles[j].pence {
		meaning += ", in pence"
	}
	s.Columns = appendNew(s.Columns, Column{s.t.Text(sec.header, j), meaning})
}

func appendNew[T comparable](list []T, x T) []T {
	if slices.Contains(list, x) {
		return list
	}
	return append(list, x)
}
