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
	MaxAssets            *int
}

var groupSheets = sheetKind{keys: slices.Concat([]string{"group", "groups"}, groupSynonyms, []string{"name"}), rules: true, columns: []sheetColumn{
	minWeightColumn,
	maxWeightColumn,
	{name: "max_assets", cells: countCells, synonyms: strings.Fields("maximumassets maxholdings maxnames maxpositions maxstocks")},
}}

// ReadGroups reads and merges files with the column group and any of min_weight, max_weight and max_assets.
func ReadGroups(paths []string, f table.Format, known func(group string) bool) (rows []GroupRow, notes []string, err error) {
	records, notes, err := readSheets(paths, f, &groupSheets, known)
	for _, r := range records {
		row := GroupRow{Record: *r, MinWeight: r.number("min_weight"), MaxWeight: r.number("max_weight")}
		if count := r.number("max_assets"); count != nil {
			row.MaxAssets = new(int(*count))
		}
		rows = append(rows, row)
	}
	return rows, notes, err
}
