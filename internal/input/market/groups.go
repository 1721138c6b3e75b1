package market

import (
	"math"

	"github.com/ellzero/ellzero/internal/input/table"
)

// GroupRow is one row of a file of groups. A nil field was left blank.
type GroupRow struct {
	Name                 string
	Line                 int
	MinWeight, MaxWeight *float64
	MaxAssets            *int
}

var (
	groupHeaders = []string{"group", "groups", "name"}
	groupColumns = []string{"group", "min_weight", "max_weight", "max_assets"}
)

// ReadGroups reads the column group and any of min_weight, max_weight and max_assets.
func ReadGroups(path string, f table.Format) ([]GroupRow, error) {
	s, err := openRuleSheet(path, f, groupColumns, groupHeaders, "")
	if err != nil {
		return nil, err
	}
	names, err := s.Names(s.Rows()-1, func(r int) (int, int) { return 1 + r, s.columns["group"][0] })
	if err != nil {
		return nil, err
	}
	rows := make([]GroupRow, len(names))
	for r, name := range names {
		i, row := 1+r, &rows[r]
		row.Name, row.Line = name, s.Line(i)
		var count *float64
		err := s.readNumbers(i, numberField{"min_weight", &row.MinWeight}, numberField{"max_weight", &row.MaxWeight}, numberField{"max_assets", &count})
		if err != nil {
			return nil, err
		}
		if count == nil {
			continue
		}
		if j := s.columns["max_assets"][0]; *count < 0 || *count > math.MaxInt32 || *count != math.Trunc(*count) || s.IsPercent(i, j) {
			return nil, s.Errorf(i, j, "is not a number of assets; give a whole number, 0 or more")
		}
		row.MaxAssets = new(int(*count))
	}
	return rows, nil
}
