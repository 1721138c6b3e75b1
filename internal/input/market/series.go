package market

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A series is the cells that hold one field of one asset.
type series struct {
	field
	column int
	date   int     // the column of its dates, or -1
	rows   []int32 // nil for every row
}

// An asset is a name with every field that the file has for it.
type asset struct {
	name   string
	fields []series
}

// findAssets lists the assets and their fields. The names come from a column,
// from the header, or from the name of the file.
func (s *dataFile) findAssets(r roles) ([]asset, error) {
	columns := indices(len(r), func(j int) bool { return r[j] == valueRole || r[j] == volumeRole })
	if s.top == 1 {
		s.exclude.met = append(s.exclude.met, order.Gather(s.header(), indices(len(r), func(j int) bool { return r[j] != valueRole }))...)
	}
	if slices.Contains(r, assetRole) || slices.Contains(r, fieldRole) {
		return s.assetsOfRows(r, columns)
	}
	if s.top == 1 && !s.trustsLabels() && s.listsFields(r) {
		fields := s.fieldsOf(columns)
		if one, err := s.areOneAsset(fields, true); one || err != nil {
			return []asset{{assetName(s.Name), fields}}, err
		}
	}
	s.noteIgnored(r)
	s.noteVolumes(r)
	if columns = r.columns(valueRole); len(columns) == 0 {
		return nil, fmt.Errorf("%s has no column of values; it needs one for each asset, beside the dates", s.Name)
	}
	return s.assetsOfColumns(r, columns)
}

// fieldsOf returns the columns as fields named by the header.
func (s dataFile) fieldsOf(columns []int) []series {
	fields, lettered := make([]series, len(columns)), s.top > 0 && s.isLettered()
	for k, j := range columns {
		fields[k] = series{column: j, date: s.date}
		if s.top > 0 {
			fields[k].field = fieldOf(s.Text(0, j))
		}
		if lettered && fields[k].quantity == unknownQuantity {
			fields[k].quantity = barLetters[strings.ToLower(fields[k].text)]
		}
	}
	return fields
}

// assetsOfRows reads a table in which each row names its asset, its field or both.
func (s dataFile) assetsOfRows(r roles, columns []int) ([]asset, error) {
	fields := s.fieldsOf(columns)
	if len(fields) == 0 {
		return nil, fmt.Errorf("%s: line %d: there is a column of tickers but none of prices; name it close, adj_close, price or return", s.Name, s.Line(0))
	}
	names, rows := []string{assetName(s.Name)}, [][]int32{s.rowsOf(series{})}
	if j := slices.Index(r, assetRole); j >= 0 {
		rows = s.levels(j)
		var err error
		if names, err = s.Names(len(rows), func(k int) (int, int) { return int(rows[k][0]), j }); err != nil {
			return nil, err
		}
	}
	if err := checkSize(s.Name, len(fields), len(names)); err != nil {
		return nil, err
	}
	named := slices.Index(r, fieldRole)
	if named >= 0 {
		if err := s.CheckColumn(named); err != nil {
			return nil, err
		}
	}
	if named >= 0 && len(fields) > 1 && !slices.Contains(r, assetRole) { // a row for each field, and a column for each asset
		assets := make([]asset, len(fields))
		for k, f := range fields {
			assets[k] = asset{f.text, s.splitByField(f, rows[0], named)}
		}
		return assets, nil
	}
	assets := make([]asset, len(names))
	for k, name := range names {
		assets[k].name = name
		for _, f := range fields {
			f.rows = rows[k]
			if named >= 0 && len(fields) == 1 {
				assets[k].fields = s.splitByField(f, rows[k], named)
			} else {
				assets[k].fields = append(assets[k].fields, f)
			}
		}
	}
	return assets, nil
}

// splitByField makes a series of those rows that share a text in column j.
func (s dataFile) splitByField(whole series, rows []int32, j int) []series {
	var fields []series
	position := map[string]int{}
	for _, i := range rows {
		text := s.Text(int(i), j)
		k, ok := position[text]
		if !ok {
			k = len(fields)
			position[text], fields = k, append(fields, series{field: fieldOf(text), column: whole.column, date: whole.date})
		}
		fields[k].rows = append(fields[k].rows, i)
	}
	return fields
}

// rowsOf returns the rows of a series.
func (s dataFile) rowsOf(f series) []int32 {
	if f.rows != nil {
		return f.rows
	}
	rows := make([]int32, s.Rows()-s.top)
	for r := range rows {
		rows[r] = int32(s.top + r)
	}
	return rows
}

// mostFields keeps a wide file with the tickers LOW, OPEN and the like from passing as one asset.
const mostFields = 30

// listsFields reports whether the header reads as a list of fields.
func (s dataFile) listsFields(r roles) bool {
	columns := indices(len(r), func(j int) bool { return r[j] == valueRole || r[j] == volumeRole || r[j] == textRole })
	if len(columns) > 4*mostFields {
		return false
	}
	fields := s.fieldsOf(columns)
	count := func(is func(series) bool) int {
		return len(indices(len(fields), func(k int) bool { return is(fields[k]) }))
	}
	known := count(func(f series) bool { return f.quantity != unknownQuantity && !s.isStranger(f, fields) })
	useful := count(func(f series) bool { return f.makesHistory() })
	telling := count(func(f series) bool { return f.quantity == tradedVolume || f.isNoTicker() })
	ownDates := s.ownDates(r, columns)
	switch {
	case len(columns) > 1 && ownDates[0] != ownDates[len(columns)-1] && useful > 1 && !distinct(order.Gather(s.header(), columns)):
		return false
	case count(func(f series) bool { return s.asked(f.field) }) > 0:
		return true
	case len(fields) == 1:
		return slices.Contains(commonFields, fold(fields[0].text))
	case 2*known > len(fields):
		return useful > 0 || telling > 0 && known > 1
	}
	return useful > 0 && known > 1 && (len(fields) <= mostFields && known >= 4 || telling > 0)
}

// ownDates returns the column of dates for each of the columns: the nearest on
// its left, or on its right if the table has them that way round. Of several
// side by side, the one that dates the rows counts, or else the first.
func (s dataFile) ownDates(r roles, columns []int) []int {
	own := slices.Repeat([]int{s.date}, len(columns))
	dates := r.columns(dateRole)
	if len(dates) < 2 || len(columns) == 0 {
		return own
	}
	trailing := columns[0] < dates[0] && columns[len(columns)-1] < dates[len(dates)-1]
	current, next := s.date, 0
	for k, j := range columns {
		from := next
		for next < len(dates) && dates[next] < j {
			next++
		}
		switch between := dates[from:next]; {
		case trailing:
			current = dates[next]
		case slices.Contains(between, s.date):
			current = s.date
		case len(between) > 0:
			current = between[0]
		}
		own[k] = current
	}
	return own
}

// assetsOfColumns reads a table whose header names the assets.
func (s *dataFile) assetsOfColumns(r roles, columns []int) ([]asset, error) {
	if s.top == 1 { // a column may be excluded by its whole header
		kept := s.exclude.filter(order.Gather(s.header(), columns))
		columns = order.Gather(columns, kept)
		if err := s.checkNoStrayDates(columns); err != nil {
			return nil, err
		}
	}
	dates := s.ownDates(r, columns)
	labels, err := s.labelColumns(columns, dates, r.columns(dateRole))
	if err != nil {
		return nil, err
	}
	assets, position := make([]asset, 0, len(labels)), make(map[string]int, len(labels))
	for k, l := range labels {
		at, ok := position[l.asset]
		if !ok {
			at = len(assets)
			position[l.asset], assets = at, append(assets, asset{name: l.asset})
		}
		assets[at].fields = append(assets[at].fields, series{field: l.field, column: columns[k], date: dates[k]})
	}
	return assets, nil
}

// assetName strips the folder and known extensions, so that BRK.B.csv.gz is BRK.B.
// A path that names a sheet gives that name.
func assetName(path string) string {
	if _, sheet := table.SplitSheet(path); sheet != "" {
		return sheet
	}
	name := filepath.Base(path)
	for {
		ext := filepath.Ext(name)
		if ext == name || !slices.Contains([]string{".gz", ".csv", ".tsv", ".txt", ".dat", ".xlsx"}, strings.ToLower(ext)) {
			return name
		}
		name = strings.TrimSuffix(name, ext)
	}
}
