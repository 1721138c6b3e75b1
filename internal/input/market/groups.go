package market

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// GroupRow is what the files of groups say of one group. A nil field was left blank.
type GroupRow struct {
	Record
	MinWeight, MaxWeight *float64
	MinActive, MaxActive *float64
	MaxAssets            *int
}

var groupSheets = sheetKind{keys: slices.Concat([]string{"group", "groups"}, groupSynonyms, []string{"name"}), rules: true, columns: []sheetColumn{
	minWeightColumn,
	maxWeightColumn,
	{name: "max_assets", cells: countCells, synonyms: strings.Fields("maximumassets maxholdings maxnames maxpositions maxstocks")},
	minActiveColumn,
	maxActiveColumn,
}}

// ReadGroups reads and merges files with the column group and any of min_weight, max_weight,
// max_assets, min_active and max_active.
func ReadGroups(paths []string, f table.Format, known func(group string) bool) (rows []GroupRow, notes []string, err error) {
	records, notes, err := readSheets(paths, f, &groupSheets, known)
	for _, r := range records {
		if err := r.checkOrder("min_active", "max_active"); err != nil {
			return nil, nil, err
		}
		row := GroupRow{Record: *r, MinWeight: r.number("min_weight"), MaxWeight: r.number("max_weight"),
			MinActive: r.number("min_active"), MaxActive: r.number("max_active")}
		if count := r.number("max_assets"); count != nil {
			row.MaxAssets = new(int(*count))
		}
		rows = append(rows, row)
	}
	return rows, notes, err
}
