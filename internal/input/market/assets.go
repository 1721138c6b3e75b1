package market

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// AssetRow is what a file of assets says of one asset. A nil field was left blank.
type AssetRow struct {
	Name                          string
	Line                          int
	MinWeight, MaxWeight, Current *float64
	Groups                        []string
}

var (
	assetHeaders = []string{"asset", "ticker", "symbol", "name"}
	assetColumns = []string{"asset", "min_weight", "max_weight", "group", "current"}
)

// ReadAssets reads the column asset and any of min_weight, max_weight, group and
// current. Several groups may stand in one cell, separated by ; or |, in several
// columns, or in several rows: a name may be repeated only to add a group.
func ReadAssets(path string, f table.Format) ([]AssetRow, error) {
	s, err := openRuleSheet(path, f, assetColumns, assetHeaders, "group")
	if err != nil {
		return nil, err
	}
	var rows []AssetRow
	position, nameColumn := map[string]int{}, s.columns["asset"][0]
	for i := 1; i < s.Rows(); i++ {
		name := s.Text(i, nameColumn)
		if name == "" {
			return nil, s.Errorf(i, nameColumn, "should be a name; fill it in")
		}
		k, repeated := position[name]
		if !repeated {
			k, position[name] = len(rows), len(rows)
			rows = append(rows, AssetRow{Name: name, Line: s.Line(i)})
		}
		row := &rows[k]
		before := len(row.Groups)
		for _, j := range s.columns["group"] {
			if !s.IsMissing(i, j) || s.Text(i, j) == "NA" { // North America
				row.addGroups(s.Text(i, j))
			}
		}
		if repeated && len(row.Groups) == before {
			return nil, s.Errorf(i, nameColumn, "is repeated from line %d; merge the two rows, or remove one of them", row.Line)
		}
		err := s.readNumbers(i, numberField{"min_weight", &row.MinWeight}, numberField{"max_weight", &row.MaxWeight}, numberField{"current", &row.Current})
		if err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func (row *AssetRow) addGroups(cell string) {
	for _, group := range strings.FieldsFunc(cell, func(r rune) bool { return r == ';' || r == '|' }) {
		if group = strings.TrimSpace(group); group != "" && !slices.Contains(row.Groups, group) {
			row.Groups = append(row.Groups, group)
		}
	}
}
