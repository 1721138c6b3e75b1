package market

import (
	"fmt"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// ExposureRow is what the files of exposures say of one exposure. A nil field was left blank.
type ExposureRow struct {
	Record
	Min, Max, MinActive, MaxActive *float64
}

var (
	minActiveColumn = sheetColumn{name: "min_active", synonyms: strings.Fields("minimumactive activemin minactiveweight minactiveexposure activelowerbound")}
	maxActiveColumn = sheetColumn{name: "max_active", synonyms: strings.Fields("maximumactive activemax maxactiveweight maxactiveexposure activeupperbound")}

	exposureSheets = sheetKind{keys: strings.Fields("exposure exposures factor factors factorname attribute characteristic name"), rules: true, unsummed: true,
		columns: []sheetColumn{
			{name: "min", synonyms: strings.Fields("minimum minexposure floor lower lowerbound lowerlimit")},
			{name: "max", synonyms: strings.Fields("maximum maxexposure cap ceiling upper upperbound upperlimit")},
			minActiveColumn,
			maxActiveColumn,
		}}
)

// ReadExposures reads and merges files with the column exposure and any of min, max, min_active and max_active.
func ReadExposures(paths []string, f table.Format, isFactor func(name string) bool) (rows []ExposureRow, notes []string, err error) {
	records, notes, err := readSheets(paths, f, &exposureSheets, isFactor)
	for _, r := range records {
		if err := r.checkOrder("min", "max", "min_active", "max_active"); err != nil {
			return nil, nil, err
		}
		rows = append(rows, ExposureRow{*r, r.number("min"), r.number("max"), r.number("min_active"), r.number("max_active")})
	}
	return rows, notes, err
}

// checkOrder refuses a least value above its greatest. The columns come in such pairs.
func (r Record) checkOrder(columns ...string) error {
	for k := 0; k < len(columns); k += 2 {
		if least, most := r.number(columns[k]), r.number(columns[k+1]); least != nil && most != nil && *least > *most {
			return fmt.Errorf("%s: %q has a %s of %g, above its %s of %g; correct one of them",
				r.Of(columns[k], "").Where(), r.Name, columns[k], *least, columns[k+1], *most)
		}
	}
	return nil
}
