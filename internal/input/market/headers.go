package market

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// Headers with a known meaning, as table.Key spells them.
var (
	dateHeaders = strings.Fields("date dates datetime timestamp tradedate tradingdate pricedate refdate asofdate " +
		"observationdate datadate datum fecha data 日付 日期 time day month quarter year yearmonth period week")
	counterHeaders = strings.Fields("t obs row id index no unnamed0")
	tickerHeaders  = strings.Fields("ticker symbol asset tic permno isin ric security instrument stock code name variable series id")

	// valueFields are in order of preference: an adjusted close wins over a close.
	valueFields = slices.Concat(adjustedFields, closeFields, returnFields)

	adjustedFields = strings.Fields("adjclose adjustedclose adjusted closeadj adjprice adjustedprice priceadjusted adjclosingprice")
	closeFields    = strings.Fields("close closelast closeprice closingprice priceclose pxlast last lastprice price prc nav " +
		"schluss schlusskurs zuletzt dernier clôture último cierre fechamento")
	returnFields = strings.Fields("return returns ret")
	otherFields  = strings.Fields("open high low volume vol change dividends dividend stocksplits capitalgains openint openinterest " +
		"vwap turnover trades currency adjopen adjhigh adjlow adjvolume divcash splitfactor dividendamount splitcoefficient " +
		"eröffnung hoch tief volumen ouverture apertura abertura máximo mínimo máxima mínima var")
)

func isField(header string) bool {
	key := table.Key(header)
	return slices.Contains(valueFields, key) || slices.Contains(otherFields, key)
}

// preferredField returns the key of the best value field among headers, or "".
func preferredField(headers []string) string {
	best := len(valueFields)
	for _, header := range headers {
		if rank := slices.Index(valueFields, table.Key(header)); rank >= 0 {
			best = min(best, rank)
		}
	}
	if best == len(valueFields) {
		return ""
	}
	return valueFields[best]
}

// declare records that the field the values came from says they are prices.
func (p *Panel) declare(field string) {
	if key := table.Key(field); slices.Contains(adjustedFields, key) || slices.Contains(closeFields, key) {
		p.Input = prices
	}
}

// texts returns row i.
func (s dataFile) texts(i int) []string {
	row := make([]string, s.Width(i))
	for j := range row {
		row[j] = s.Text(i, j)
	}
	return row
}

// valueColumns returns the columns other than the dates and a row counter.
func (s dataFile) valueColumns(top int) []int {
	return indices(s.Width(0), func(j int) bool { return j != s.date && (j > 0 || !s.countsRows(top)) })
}

// countsRows reports whether the first column numbers the rows from top on: by
// its header, or by running 0, 1, 2 or 1, 2, 3 for longer than prices would.
func (s dataFile) countsRows(top int) bool {
	key := table.Key(s.Text(0, 0))
	if key == "" {
		return top > 0
	}
	named := slices.Contains(counterHeaders, key) || slices.Contains(dateHeaders, key)
	first, _ := s.Number(top, 0)
	for i := top; i < s.Rows(); i++ {
		if v, err := s.Number(i, 0); err != nil || v != first+float64(i-top) {
			return false
		}
	}
	return s.Width(0) > 1 && (named || first == 0 && s.Rows() > 4 || first == 1 && s.Rows() > 20)
}
