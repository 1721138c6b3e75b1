package market

import (
	"slices"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// readMultiHeader reads a download with a row of fields and a row of tickers, in
// either order, and perhaps a third that only names the dates.
func readMultiHeader(s dataFile) (*Panel, error) {
	if s.date < 0 || s.Rows() < 3 || table.IsDate(s.Text(0, s.date)) || table.IsDate(s.Text(1, s.date)) {
		return nil, nil
	}
	columns := indices(s.Width(0), func(j int) bool { return j != s.date })
	header := [2][]int{s.mergedCells(0, columns), s.mergedCells(1, columns)}
	var texts [2][]string
	var known [2]int
	for i := range texts {
		for _, j := range header[i] {
			texts[i] = append(texts[i], s.Text(i, j))
			if isField(s.Text(i, j)) {
				known[i]++
			}
		}
	}
	fields, tickers := 0, 1
	if known[1] > known[0] {
		fields, tickers = 1, 0
	}
	field := preferredField(texts[fields])
	if field == "" || 2*known[fields] < len(columns) || s.isDataRow(1, columns) {
		return nil, nil
	}
	chosen := s.bestColumns(texts[fields], texts[tickers], columns)
	names, err := s.Names(len(chosen), func(k int) (int, int) { return tickers, header[tickers][chosen[k]] })
	if err != nil {
		return nil, err
	}
	top := 2
	if !table.IsDate(s.Text(top, s.date)) && !s.isDataRow(top, columns) {
		top++
	}
	p, err := s.panelOfColumns(names, order.Gather(columns, chosen), top)
	if err == nil {
		p.declare(field)
	}
	return p, err
}

// isDataRow tells a row of values with a bad date from a header, whose tickers may be whole numbers.
func (s dataFile) isDataRow(i int, columns []int) bool {
	return slices.ContainsFunc(columns, func(j int) bool {
		v, err := s.Number(i, j)
		return err == nil && s.IsNumber(i, j) && (i > 1 || v != float64(int64(v)))
	})
}

// mergedCells returns, for each column, the one whose text in row i covers it:
// a spreadsheet writes a merged cell once, on the left.
func (s dataFile) mergedCells(i int, columns []int) []int {
	covering := slices.Clone(columns)
	for k := 1; k < len(covering); k++ {
		if s.Text(i, covering[k]) == "" {
			covering[k] = covering[k-1]
		}
	}
	return covering
}

// bestColumns picks each ticker's preferred field. A download that failed for one
// ticker adds an adjusted close that is empty, so empty columns are the last resort.
func (s dataFile) bestColumns(fields, tickers []string, columns []int) []int {
	ranks, best := make([]int, len(columns)), map[string]int{}
	for k, j := range columns {
		if ranks[k] = slices.Index(valueFields, table.Key(fields[k])); ranks[k] < 0 {
			continue
		}
		i := 2
		for i < s.Rows() && s.IsMissing(i, j) {
			i++
		}
		if i == s.Rows() {
			ranks[k] += len(valueFields)
		}
		if rank, ok := best[tickers[k]]; !ok || ranks[k] < rank {
			best[tickers[k]] = ranks[k]
		}
	}
	return indices(len(columns), func(k int) bool { return ranks[k] >= 0 && ranks[k] == best[tickers[k]] })
}
