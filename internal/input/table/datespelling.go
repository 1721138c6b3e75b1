package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// dateParts is a date taken apart.
type dateParts struct {
	fields    [3]int // year, month and day; or as written, if unordered
	unordered bool
	clock     time.Duration
	unit      Unit
	zone      Zone
}

const firstYear, lastYear = 1600, 2200

// date puts the parts together, in the given order if their spelling shows none.
func (p dateParts) date(order string) (Date, bool) {
	y, m, d := p.fields[0], p.fields[1], p.fields[2]
	if p.unordered {
		field := func(c byte) int { return p.fields[strings.IndexByte(order, c)] }
		y, m, d = fullYear(field('y')), field('m'), field('d')
	}
	day := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	date := Date{Time: day.Add(p.clock), Unit: p.unit}
	if p.clock != 0 {
		date.Unit, date.Zone = Instant, p.zone
	}
	return date, y >= firstYear && y <= lastYear && m >= 1 && m <= 12 && d >= 1 && (d <= 28 || day.Day() == d)
}

// fullYear reads two digits as a year from 1950 to 2049.
func fullYear(y int) int {
	if y < 100 {
		return 1950 + (y+50)%100
	}
	return y
}

func ymd(y, m, d int, unit Unit) dateParts { return dateParts{fields: [3]int{y, m, d}, unit: unit} }

func partsOf(t time.Time) dateParts {
	p := ymd(t.Year(), int(t.Month()), t.Day(), Day)
	p.clock, p.zone = t.Sub(t.Truncate(24*time.Hour)), UTC
	return p
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // "" is 0, and an overflow is no valid date
	return n
}

var clockSuffix = regexp.MustCompile(`^[ t_;,](\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:[a-z]{1,4})? ?(?:[-+]\d\d?(?::?\d\d)?)?(?: [a-z]{1,4})?$`)

// packedClock is a time without colons after a whole date, as in ISO 8601's
// 20240131T163000 and Interactive Brokers' 20240131;163000.
var packedClock = regexp.MustCompile(`^(\d{8}|\d{4}-\d\d-\d\d|\d\d/\d\d/\d\d(?:\d\d)?|\d\d-[a-z]{3}-\d\d)(?:[;,] ?|[ t_])(\d\d)(\d\d)(\d\d)(\D.*)?$`)

// splitDate recognises the spelling of a date.
func splitDate(s string) (dateParts, bool) {
	const longest = 64
	if isISODate(s) {
		return ymd(atoi(s[:4]), atoi(s[5:7]), atoi(s[8:]), Day), true
	}
	if len(s) > longest {
		return dateParts{}, false
	}
	stamp := strings.ToLower(s)
	if len(stamp) >= len("20240131;163000") { // spares a plain date the search
		stamp = packedClock.ReplaceAllString(stamp, "$1 $2:$3:$4$5")
	}
	s, clock, ok := cutClock(stamp)
	if !ok {
		return dateParts{}, false
	}
	numbers, word, ok := dateTokens(s)
	var p dateParts
	switch {
	case !ok || len(numbers) == 0:
		return p, false
	case word != "":
		p, ok = wordedDate(numbers, word)
	case len(numbers) == 1:
		p, ok = compactDate(s)
	default:
		p, ok = numericDate(numbers)
	}
	if clock != 0 {
		p.clock, p.zone = p.clock+clock, zoneOf(stamp[len(s)+1:])
	}
	return p, ok
}

// isISODate reports whether s has the shape of 2024-01-31, the commonest spelling.
func isISODate[S string | []byte](s S) bool {
	return len(s) == len(time.DateOnly) && s[4] == '-' && s[7] == '-' &&
		max(s[0]-'0', s[1]-'0', s[2]-'0', s[3]-'0', s[5]-'0', s[6]-'0', s[8]-'0', s[9]-'0') <= 9
}

// cutClock removes a closing time of day, with its zone.
func cutClock(s string) (date string, clock time.Duration, ok bool) {
	colon := strings.IndexByte(s, ':')
	if colon < 0 {
		return s, 0, true
	}
	start := max(0, strings.LastIndexAny(s[:colon], " t_;,"))
	m := clockSuffix.FindStringSubmatch(s[start:])
	if m == nil {
		return "", 0, false
	}
	hour, minute, second := atoi(m[1]), atoi(m[2]), atoi(m[3])
	switch m[4] {
	case "am":
		hour %= 12
	case "pm":
		hour = hour%12 + 12
	}
	return s[:start], time.Duration(3600*hour+60*minute+second) * time.Second, hour < 24 && minute < 60 && second < 61
}

// zoneOf reads the zone that closes a time of day.
func zoneOf(clock string) Zone {
	zone := strings.TrimLeft(clock, "0123456789:., ")
	zone = strings.TrimSpace(strings.TrimPrefix(strings.TrimPrefix(zone, "am"), "pm"))
	if zone == "" {
		return NoZone
	}
	if slices.Contains([]string{"", "z", "utc", "gmt"}, strings.Trim(zone, "+-0: ")) {
		return UTC
	}
	return OtherZone
}

var fillerWords = wordSet("st nd rd th of de 年 月 日 mon tue wed thu fri sat sun " +
	"monday tuesday wednesday thursday friday saturday sunday")

// dateTokens returns the runs of digits in s and its one meaningful word, if any.
func dateTokens(s string) (numbers []string, word string, ok bool) {
	numbers = make([]string, 0, 3)
	for s != "" {
		digits := 0
		for digits < len(s) && '0' <= s[digits] && s[digits] <= '9' {
			digits++
		}
		if digits > 0 {
			numbers, s = append(numbers, s[:digits]), s[digits:]
			continue
		}
		rest := strings.TrimLeftFunc(s, unicode.IsLetter)
		switch letters := s[:len(s)-len(rest)]; {
		case letters == "" && strings.IndexByte(" -/.,'_", s[0]) >= 0:
			rest = s[1:]
		case fillerWords[letters]:
		case letters == "" || word != "":
			return nil, "", false
		default:
			word = letters
		}
		s = rest
	}
	return numbers, word, true
}

// monthNames are English, German, French, Spanish, Portuguese, Italian and Dutch.
var monthNames = [12]string{
	" january januar janvier enero janeiro gennaio januari",
	" february februar février febrero fevereiro febbraio februari",
	" march märz mrz mars marzo março maart mrt",
	" april avril abril aprile",
	" may mai mayo maio maggio mei",
	" june juni juin junio junho giugno",
	" july juli juillet julio julho luglio",
	" august août agosto augustus",
	" september septembre septiembre setembro settembre",
	" october oktober octobre octubre outubro ottobre",
	" november novembre noviembre novembro",
	" december dezember décembre diciembre dezembro dicembre",
}

// monthOf returns the month whose name starts with word, or 0.
func monthOf(word string) int {
	for k, names := range monthNames {
		if len(word) >= 3 && word != "jui" && strings.Contains(names, " "+word) {
			return k + 1
		}
	}
	return 0
}

// wordedDate reads "2020Q1", "2020M01", "Jan 2020", "Jan 2, 2020", "2-Jan-20" and the like.
func wordedDate(numbers []string, word string) (dateParts, bool) {
	year, other := numbers[len(numbers)-1], numbers[0]
	if len(other) == 4 {
		year, other = other, year
	}
	y, n := fullYear(atoi(year)), atoi(other)
	switch {
	case len(numbers) > 2 || len(year) != 2 && len(year) != 4:
		return dateParts{}, false
	case len(numbers) == 1:
		return ymd(y, monthOf(word), 1, Month), true
	case word == "q":
		return ymd(y, 3*n-2, 1, Quarter), n <= 4
	case word == "m":
		return ymd(y, n, 1, Month), true
	}
	return ymd(y, monthOf(word), n, Day), true
}

// excelEpoch is day 0 of spreadsheet serial numbers, for dates from March 1900 on.
var excelEpoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

// compactDate reads a date written as one number.
func compactDate(s string) (p dateParts, ok bool) {
	n, _ := strconv.ParseInt(s, 10, 64)
	switch len(s) {
	case 4:
		p = ymd(int(n), 1, 1, Year)
	case 5:
		p = partsOf(excelEpoch.AddDate(0, 0, int(n)))
	case 6:
		p = ymd(int(n/100), int(n%100), 1, Month)
	case 8:
		p = ymd(int(n/10000), int(n/100%100), int(n%100), Day)
	case 9, 10:
		p = partsOf(time.Unix(n, 0).UTC())
	case 12, 13:
		p = partsOf(time.Unix(n/1000, 0).UTC())
	}
	return p, p.unit != Instant && allDigits(s)
}

// numericDate reads "2020-01", "01/2020", "2020-01-31" and "31/01/2020".
func numericDate(numbers []string) (dateParts, bool) {
	a, b := atoi(numbers[0]), atoi(numbers[1])
	yearFirst := len(numbers[0]) == 4
	switch {
	case len(numbers) == 2 && yearFirst:
		return ymd(a, b, 1, Month), len(numbers[1]) <= 2
	case len(numbers) == 2:
		return ymd(b, a, 1, Month), len(numbers[0]) <= 2
	}
	p := ymd(a, b, atoi(numbers[2]), Day)
	p.unordered = !yearFirst
	return p, len(numbers) == 3 && len(numbers[1]) <= 2 && (yearFirst || len(numbers[2]) == 2 || len(numbers[2]) == 4)
}
