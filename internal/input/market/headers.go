package market

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/ellzero/ellzero/internal/input/table"
)

// Headers with a known meaning, as table.Key spells them, the likeliest first.
var (
	dateHeaders = strings.Fields("date dates datetime timestamp tradedate tradingdate pricedate refdate asofdate " +
		"observationdate datadate datum fecha data 日付 日期 dtyyyymmdd yyyymmdd dlycaldt mthcaldt caldt exchangedate navdate snappedat " +
		"opentime dato päivämäärä päivä 交易日期 净值日期 年月日 取引日 time day month quarter year yearmonth period week")
	counterHeaders = strings.Fields("t n obs row rownumber rownum id index no nr num 序号")
	tickerHeaders  = strings.Fields("ticker symbol asset tic permno isin ric security instrument stock code name variable series id")

	// identifierHeaders name the assets only where rows share a date.
	identifierHeaders = strings.Fields("tscode symbole simbolo símbolo 股票代码 证券代码 代码 銘柄コード コード lpermno cusip ncusip sedol figi wkn " +
		"gvkey permco secid stkcd")
)

// longestTicker is the length up to which a word may well be a ticker.
const longestTicker = 4

// A calendarPart is a column that holds a piece of the date as a whole number or a word.
type calendarPart struct {
	headers   []string
	low, high float64
}

var (
	yearPart    = calendarPart{words("year yr yyyy fy fyear fiscalyear jahr année an año ano anno jaar år vuosi rok 年 年份 年度"), 1600, 2200}
	quarterPart = calendarPart{words("quarter qtr q quartal trimestre kwartaal kvartal 季度 四半期"), 1, 4}
	monthPart   = calendarPart{words("month mon mo mm mth monthnumber monat mois mes mese maand månad måned kuukausi 月 月份"), 1, 12}
	weekPart    = calendarPart{words("week wk weeknum weeknumber weekofyear isoweek woche kw semaine semana settimana vecka uge uke 周 週"), 0, 54}
	dayPart     = calendarPart{words("day dd dayofmonth tag jour día giorno dag 日"), 1, 31}
	weekdayPart = calendarPart{words("weekday dayofweek wday dayofyear yday wochentag"), 0, 366}

	calendarParts = []calendarPart{yearPart, quarterPart, monthPart, weekPart, dayPart, weekdayPart}
)

// fold is table.Key without accents or wide letters, which exports drop or keep at will.
func fold(header string) string {
	if strings.ContainsFunc(header, func(r rune) bool { return r > unicode.MaxASCII }) {
		header = norm.NFKD.String(header)
	}
	return table.Key(header)
}

// words returns the folded words of a list.
func words(list string) []string {
	all := strings.Fields(list)
	for k, word := range all {
		all[k] = fold(word)
	}
	return all
}

func isCalendarHeader(header string) bool {
	key := fold(header)
	return slices.ContainsFunc(calendarParts, func(p calendarPart) bool { return slices.Contains(p.headers, key) })
}

// cutDateHeader reports whether a header announces whole dates, as Date, Date.1
// and AAPL_date do, and returns the asset that it names, if any.
func cutDateHeader(header string) (asset string, ok bool) {
	isDate := func(text string) bool {
		return slices.Contains(dateHeaders, strings.TrimRight(table.Key(text), "0123456789")) && !isCalendarHeader(text)
	}
	if isDate(header) {
		return "", true
	}
	for _, at := range wordStarts(header) {
		switch {
		case isDate(header[at:]):
			return strings.Trim(header[:at], separators), true
		case isDate(header[:at]):
			return strings.Trim(header[at:], separators), true
		}
	}
	return "", false
}

// separators may stand between the parts of a header, or around them.
const separators = ` _.-–:|/\()[]<>'",;#~（）`

// wordStarts returns the places at which a header can be cut in two: after a
// separator, at a capital that starts a word, and where the script changes.
func wordStarts(header string) []int {
	const longest = 128
	if len(header) > longest {
		return nil
	}
	var starts []int
	var before rune
	for at, r := range header {
		capital := unicode.IsUpper(r) && (unicode.IsLower(before) || at+1 < len(header) && 'a' <= header[at+1] && header[at+1] <= 'z')
		script := unicode.Is(unicode.Han, r) != unicode.Is(unicode.Han, before)
		if at > 0 && !strings.ContainsRune(separators, r) && (capital || script || strings.ContainsRune(separators, before)) {
			starts = append(starts, at)
		}
		before = r
	}
	return starts
}

// header returns row 0.
func (s dataFile) header() []string {
	row := make([]string, s.Width(0))
	for j := range row {
		row[j] = s.Text(0, j)
	}
	return row
}
