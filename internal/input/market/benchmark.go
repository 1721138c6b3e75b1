package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

var benchmarkSheets = sheetKind{keys: assetHeaders, meaning: "the benchmark's weights", columns: []sheetColumn{{
	name: "weight", cells: holdingCells, series: true,
	synonyms: slices.Concat(strings.Fields("benchmarkweight indexweight benchmark bmweight ofindex"), plainWeights),
}}, settle: settleBenchmark}

// settleBenchmark refuses the history of an index, and a plain weight beside
// a benchmark's, as in a report that compares a fund with its index.
func settleBenchmark(s *namedSheet) error {
	asset := func(i int) bool { return s.known(s.name(i)) || !table.IsDate(s.name(i)) }
	if len(s.rows) > 1 && !slices.ContainsFunc(s.rows, asset) {
		return fmt.Errorf("%s has a row for each date, but %s takes the weight of each asset; to follow the history of an index, use %s",
			s.Name, setting.Name("benchmark"), setting.Name("track"))
	}
	if plain, named := s.headed("weight"), s.headed("benchmarkweight", "indexweight", "bmweight", "benchmark"); plain >= 0 && named >= 0 && !s.IsWord(s.Rows()-1, named) {
		return s.Errorf(0, plain, "and %q may both be the benchmark's weights; remove one of them, or head it notes", s.Text(0, named))
	}
	return nil
}

// ReadBenchmark reads a file with the columns asset and weight, whose weights sum to
// about 1. They are not scaled. A blank is 0, and a row of a little cash is left out, as cash has no risk.
func ReadBenchmark(path string, f table.Format, names []string, dropped func(string) bool) (weights map[string]float64, notes []string, err error) {
	position := positions(names)
	isAsset := func(name string) bool { _, ok := position[name]; return ok }
	if isAsset(path) && !table.Exists(path, f) {
		return nil, nil, fmt.Errorf("%s takes a table of weights; to follow the history of %q, use %s", setting.Name("benchmark"), path, setting.Name("track"))
	}
	records, notes, err := readSheets([]string{path}, f, &benchmarkSheets, func(name string) bool { return isAsset(name) || dropped(name) })
	if err != nil {
		return nil, nil, err
	}
	if len(records) == 0 {
		return nil, nil, fmt.Errorf("%s lists no assets; add a row with the weight of each member of the benchmark", path)
	}
	weights, sum, cash := make(map[string]float64, len(records)), 0.0, 0.0
	for _, r := range records {
		weight := r.numbers["weight"]
		switch {
		case isAsset(r.Name):
			weights[r.Name], sum = weight, sum+weight
		case dropped(r.Name) && weight == 0:
		case dropped(r.Name):
			return nil, nil, fmt.Errorf("%s: %q is in the benchmark, but %s or %s took it out of the assets; keep it in, with a max_weight of 0 in %s if it may not be held",
				r.Where(), r.Name, setting.Name("exclude"), setting.Name("missing"), setting.Name("assets"))
		case r.isIdleCash():
			cash += weight
			notes = append(notes, fmt.Sprintf("%s: %q is not in the data, and was taken as cash, with no risk and no return", r.Where(), r.Name))
		default:
			return nil, nil, fmt.Errorf("%s: %q is in the benchmark but missing from the data; add its data or correct the name: %s",
				r.Where(), r.Name, Suggest(r.Name, names))
		}
	}
	sums := fmt.Sprintf("%s: the weights sum to %.6g, not 1", records[0].File, sum)
	blank := slices.IndexFunc(records, func(r *Record) bool { return r.number("weight") == nil })
	switch whole := check.IsAboutOne(sum); {
	case check.IsAboutOne((sum + cash) / 100):
		return nil, nil, fmt.Errorf(`%s, so they are in percent; head their column "weight (%%)", or divide them by 100`, sums)
	case !whole && check.IsAboutOne(sum+cash):
		return nil, nil, fmt.Errorf("%s, without the cash; add the cash to the data as an asset, or remove its row and divide the column by its sum", sums)
	case !whole && blank >= 0:
		return nil, nil, fmt.Errorf("%s; fill in the blanks, such as that of %q on line %d, or list every member", sums, records[blank].Name, records[blank].Line)
	case !whole:
		return nil, nil, fmt.Errorf("%s; list every member with its share of the benchmark, such as 0.05 or 5%%, or divide the column by its sum", sums)
	case math.Abs(sum+cash-1) > benchmarkRounding:
		notes = append(notes, sums+", and are used as they are")
	}
	return weights, notes, nil
}
