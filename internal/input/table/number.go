package table

import (
	"strconv"
	"strings"
	"unicode"
)

type number struct {
	value   float64
	percent bool
}

// char is the mark's character, or 0 while it is unknown.
func (m mark) char() byte { return "\x00.,"[m] }

var missingSpellings = wordSet("na n/a n.a. n.a nan -nan nat null none nil missing nd <na> \\n . .. - -- – — ? " +
	"#n/a #na #nv #n/d #n/b #null! #value! #div/0! #num! #ref!")

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func isMissing(s string) bool {
	return s == "" || strings.HasPrefix(s, "#N/A") || len(s) < 9 && missingSpellings[strings.ToLower(s)]
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func hasLeadingZero(s string) bool { return len(s) > 1 && s[0] == '0' && isDigit(s[1]) }

// markOf returns the decimal mark if s is a number with only one, and reports
// whether the two give different numbers, as they do for 1,234.
func markOf(s string) (m mark, ambiguous bool) {
	if !strings.ContainsAny(s, ".,") {
		return eitherMark, false
	}
	point, okPoint := parseNumber(s, pointMark)
	comma, okComma := parseNumber(s, commaMark)
	switch {
	case okPoint && okComma:
		return eitherMark, point != comma
	case okPoint:
		return pointMark, false
	case okComma:
		return commaMark, false
	}
	return eitherMark, false
}

// parseNumber reads a finite number in any spelling that mark m allows.
func parseNumber(s string, m mark) (number, bool) {
	if len(s) > 7 && s[4] == '-' && s[7] == '-' { // a date, the commonest text
		return number{}, false
	}
	if m == eitherMark {
		if only, ambiguous := markOf(s); ambiguous || only != eitherMark {
			return number{}, false
		}
		m = pointMark
	}
	body, negative, percent, ok := undress(s)
	if !ok {
		return number{}, false
	}
	exponent := 0
	if e := strings.IndexAny(body, "eE"); e >= 0 {
		x, err := strconv.ParseInt(strings.ReplaceAll(body[e+1:], "−", "-"), 10, 16)
		if err != nil {
			return number{}, false
		}
		body, exponent = body[:e], int(x)
		if strings.ContainsRune(body, rune((pointMark + commaMark - m).char())) {
			return number{}, false // nobody groups the digits of 1.234e-5
		}
	}
	whole, fraction, _ := strings.Cut(body, string(m.char()))
	if whole, ok = ungroup(whole); !ok || !allDigits(fraction) {
		return number{}, false
	}
	if percent {
		exponent -= 2 // exact, where a division would round twice
	}
	v, err := strconv.ParseFloat(whole+"."+fraction+"e"+strconv.Itoa(exponent), 64)
	if negative {
		v = -v
	}
	return number{v, percent}, err == nil
}

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}

var currencyCodes = wordSet("USD EUR GBP JPY CHF CAD AUD NZD CNY HKD SGD INR BRL SEK NOK DKK PLN CZK " +
	"US$ R$ A$ C$ CA$ AU$ HK$ NZ$ S$ kr kr. zł Kč Fr.")

// undress removes the sign, parentheses, % and currency from around a number.
func undress(s string) (body string, negative, percent, ok bool) {
	first, last := strings.IndexAny(s, "0123456789"), strings.LastIndexAny(s, "0123456789")+1
	if first < 0 {
		return "", false, false, false
	}
	if first > 0 && (s[first-1] == '.' || s[first-1] == ',') {
		first--
	}
	if last < len(s) && s[last] == '.' {
		last++
	}
	before, after := s[:first], s[last:]
	signs, percents := 0, 0
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "", 1), strings.Replace(after, ")", "", 1)
		negative, signs = true, 1
	}
	currency := strings.Map(func(r rune) rune {
		switch r {
		case '-', '−', '–':
			negative = true
			signs++
		case '+':
			signs++
		case '%':
			percents++
		case ' ':
		default:
			return r
		}
		return -1
	}, before+after)
	orMore := strings.Contains(after, "+") // 65+ is a range
	ok = !orMore && signs <= 1 && percents <= 1 && (currency == "" || percents == 0 && isCurrency(currency))
	return s[first:last], negative, percents == 1, ok
}

func isCurrency(s string) bool {
	r := []rune(s)
	return len(r) == 1 && unicode.Is(unicode.Sc, r[0]) || currencyCodes[s]
}

// ungroup removes thousands separators, which must be of one kind and leave
// groups of three, or in the Indian way of two before the last.
func ungroup(whole string) (string, bool) {
	if allDigits(whole) {
		return whole, true
	}
	sep := string([]rune(strings.TrimLeft(whole, "0123456789"))[0])
	groups := strings.Split(whole, sep)
	if !strings.ContainsAny(sep, ",. '’") || groups[0] == "" || len(groups[0]) > 3 || whole[0] == '0' {
		return "", false
	}
	for k, g := range groups[1:] {
		if indian := sep == "," && len(g) == 2 && k < len(groups)-2; len(g) != 3 && !indian {
			return "", false
		}
	}
	whole = strings.Join(groups, "")
	return whole, allDigits(whole)
}
