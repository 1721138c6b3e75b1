package market

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
)

// AssetRow is what the files of assets say of one asset. A nil field was left blank.
type AssetRow struct {
	Record
	MinWeight, MaxWeight, Current *float64
	Groups                        []string
	Side                          string // long, short, both or ""
	Trade                         string // buy, sell, none or ""
}

// Fact returns the number in one of the further columns that [ReadAssets] was asked
// for, or nil. listed reports whether any file has a cell for it, if only a blank one.
func (r AssetRow) Fact(column string) (value *float64, listed bool) {
	_, listed = r.origins[[2]string{column}]
	return r.number(column), listed
}

var (
	assetHeaders = unique(slices.Concat(strings.Fields("asset ticker symbol name assets tickers symbols tickersymbol fund"),
		tickerHeaders, identifierHeaders, strings.Fields("identifier assetname securityname company companyname")))
	groupSynonyms = strings.Fields("sector industry subsector subindustry industrygroup gicssector gicsindustry gicssubindustry " +
		"country region assetclass category groupname sectorname")
	// plainWeights are the current weights only if no other column is.
	plainWeights = strings.Fields("weight weights weighting allocation holdingweight portfolioweight ofportfolio ofaccount ofnav ofnetassets ofassets oftotal")

	minWeightColumn = sheetColumn{name: "min_weight", synonyms: strings.Fields("minweights minimumweight weightmin minallocation floor weightfloor lowerbound lowerlimit")}
	maxWeightColumn = sheetColumn{name: "max_weight", synonyms: strings.Fields("maxweights maximumweight weightmax maxallocation cap weightcap ceiling upperbound upperlimit")}

	assetSheets = sheetKind{keys: assetHeaders, rules: true, settle: settleCurrent, columns: []sheetColumn{
		minWeightColumn,
		maxWeightColumn,
		{name: "group", cells: labelCells, series: true, synonyms: groupSynonyms},
		{name: "current", cells: holdingCells, series: true, synonyms: slices.Concat(strings.Fields("currentweight currentweights currentallocation"), plainWeights)},
		{name: "side", cells: wordCells, words: [][]string{
			{"long", "longonly"}, {"short", "shortonly"}, {"both", "longshort", "either", "any"}}},
		{name: "trade", cells: wordCells, words: [][]string{
			{"buy", "buyonly", "nosell"}, {"sell", "sellonly", "nobuy"}, {"none", "notrade", "hold", "frozen", "locked"}}},
	}}
)

// ReadAssets reads and merges files with the column asset and any of min_weight,
// max_weight, group, current, side and trade, and of the numeric columns that facts name.
// Several groups may stand in one cell, separated by ; or |, in several columns, or in
// several rows: a file may repeat a name only to add a group.
func ReadAssets(paths []string, f table.Format, known func(asset string) bool, facts ...Record) (rows []AssetRow, notes []string, err error) {
	return readAssetSheets(assetSheets, paths, f, known, facts)
}

// ReadAccountAssets is [ReadAssets] with the further columns price, lot and loss_sold.
func ReadAccountAssets(paths []string, f table.Format, known func(asset string) bool, facts ...Record) (rows []AssetRow, notes []string, err error) {
	kind := assetSheets
	kind.columns = append(slices.Clip(kind.columns),
		sheetColumn{name: "price", cells: sizeCells, synonyms: strings.Fields("prices lastprice shareprice marketprice currentprice priceusd priceeur pricegbp")},
		sheetColumn{name: "lot", cells: sizeCells, synonyms: strings.Fields("lotsize roundlot boardlot")},
		sheetColumn{name: "loss_sold", cells: dateCells, synonyms: strings.Fields("losssolddate soldatloss soldataloss lastlosssale")})
	return readAssetSheets(kind, paths, f, known, facts)
}

// Price is that of a share. Like Lot and LossSold it is zero for a blank.
func (r AssetRow) Price() float64 { return r.numbers["price"] }

// Lot is the number of shares that trade together.
func (r AssetRow) Lot() float64 { return r.numbers["lot"] }

// LossSold is the last day of a sale at a loss.
func (r AssetRow) LossSold() time.Time { return r.days["loss_sold"] }

func readAssetSheets(kind sheetKind, paths []string, f table.Format, known func(string) bool, facts []Record) (rows []AssetRow, notes []string, err error) {
	for _, fact := range facts {
		title := kind.title(fact.Name, "")
		if title.column != nil && title.column.cells == sizeCells && title.column.name == fact.Name {
			continue // it is read already
		}
		if title.column != nil {
			return nil, nil, fmt.Errorf("%s: %q would be read as the column %s of the assets; give it another name in both tables",
				fact.Where(), fact.Name, title.column.name)
		}
		kind.columns = append(slices.Clip(kind.columns), sheetColumn{name: fact.Name, cells: factCells, synonyms: []string{title.key}})
	}
	records, notes, err := readSheets(paths, f, &kind, known)
	for _, r := range records {
		if !known(r.Name) && r.isIdleCash() {
			notes = append(notes, fmt.Sprintf("%s: skipped %q, which is not in the data; what the other current weights leave of 100%% is cash to invest", r.Where(), r.Name))
			continue
		}
		rows = append(rows, AssetRow{*r, r.number("min_weight"), r.number("max_weight"), r.number("current"), r.labels["group"], r.word("side"), r.word("trade")})
	}
	return rows, notes, err
}

var cashLabel = regexp.MustCompile(`^((usd|eur|gbp|chf|jpy)?cash(usd|eur|gbp|chf|jpy|balance|(and)?(cash)?(equivalents|investments))?)$`)

// isIdleCash reports whether r is cash of which nothing is lost by leaving it out: no rule
// asks for some to be kept, and its weight is not one that shows the column to be in another unit.
func (r Record) isIdleCash() bool {
	return cashLabel.MatchString(table.Key(r.Name)) && r.numbers["min_weight"] == 0 && r.numbers["max_weight"] >= 0 && math.Abs(r.numbers["current"]) <= 1
}

// settleCurrent reads a plain weight as the current one. In our own list of trades
// that is the weight after them, and the column current is out of date.
func settleCurrent(s *namedSheet) error {
	weight, current, trade := s.headed(plainWeights...), s.headed("current"), s.headed("trade")
	switch {
	case weight < 0:
		return nil
	case current == weight+1 && trade == weight+2 && !slices.ContainsFunc(s.rows, func(i int) bool { return s.IsWord(i, trade) }):
		for _, j := range []int{current, trade} {
			s.headers[j] = sheetTitle{key: remarkHeaders[0]}
		}
		s.Notef("this is a list of trades, so the weights after them, in the column %q, were read as current", s.Text(0, weight))
	case current >= 0:
		return s.Errorf(0, weight, "and %q may both be the current weights; remove one of them, or head it notes", s.Text(0, current))
	default:
		s.Notef("the column %q was read as the current weights", s.Text(0, weight))
	}
	return nil
}
