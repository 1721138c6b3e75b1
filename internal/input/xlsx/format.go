package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

// numberFormat is what a format says of a number's meaning. Rounding, currency
// and scaling commas change only its looks.
type numberFormat struct {
	date, clock bool
	percent     bool
	shift       int // the value is the stored number over 10^shift
	width       int // of a code that is padded with zeros
}

// builtInFormat follows section 18.8.30, with its East Asian and Thai formats.
// Those that are dates in one language and times in another count as times,
// which show their date if they have one.
func builtInFormat(id int) numberFormat {
	in := func(first, last int) bool { return first <= id && id <= last }
	return numberFormat{
		percent: in(9, 10) || in(67, 68),
		date:    in(14, 17) || id == 22 || in(27, 31) || id == 36 || in(50, 51) || id == 54 || in(57, 58) || in(71, 74) || id == 77 || id == 81,
		clock:   in(18, 21) || in(32, 35) || id == 45 || id == 47 || in(52, 53) || in(55, 56) || in(75, 76) || id == 78 || id == 80,
	}
}

var (
	// inert matches what is not a placeholder: quoted and escaped text, padding,
	// brackets, and the letters of General and of an exponent.
	inert   = regexp.MustCompile(`(?s)"[^"]*"?|[\\_*].|\[[^\]]*\]|general|g/\pL+|standard|[0#?.]e[-+]`)
	elapsed = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	scaling = regexp.MustCompile(`[0#?](,+)[^0#?]*$`)
)

// parseFormat reads a format code (section 18.8.31).
func parseFormat(code string) numberFormat {
	if len(code) > 1 && len(code) <= 20 && strings.Trim(code, "0") == "" {
		return numberFormat{width: len(code)}
	}
	var percentSign, duration, systemDate bool
	bare := inert.ReplaceAllStringFunc(strings.ToLower(code), func(s string) string {
		shown := s[0] == '"' || s[0] == '\\' || strings.HasPrefix(s, "[$")
		percentSign = percentSign || shown && strings.ContainsAny(s, "%％")
		duration = duration || elapsed.MatchString(s)
		systemDate = systemDate || s == "[$-f800]" || s == "[$-x-sysdate]"
		return ""
	})
	first, _, _ := strings.Cut(bare, ";")
	digits := strings.ContainsAny(first, "#?") ||
		strings.Contains(first, "0") && !strings.Contains(first, "s.0")
	switch {
	case duration:
		return numberFormat{}
	case systemDate, !digits && strings.ContainsAny(first, "yd"):
		return numberFormat{date: true}
	case !digits && strings.ContainsAny(first, "hs"):
		return numberFormat{clock: true}
	case !digits && strings.ContainsAny(first, "me"):
		return numberFormat{date: true}
	case strings.Contains(bare, "%"):
		return numberFormat{percent: true}
	case percentSign || strings.Contains(bare, "％"): // 0.5 shows as 0.5%, and means that
		f := numberFormat{percent: true, shift: 2}
		if m := scaling.FindStringSubmatch(first); m != nil {
			f.shift += 3 * len(m[1])
		}
		return f
	}
	return numberFormat{}
}

// cell returns what the stored number v means.
func (f numberFormat) cell(v float64, from1904 bool) Cell {
	const pastYear9999 = 2_958_466
	switch {
	case f.clock && v >= 0 && v < 1:
		return Cell{Kind: Clock, Number: v, Text: serialTime(v, from1904).Format(time.TimeOnly)}
	case (f.date || f.clock) && (v >= 1 || from1904 && v >= 0) && v < pastYear9999:
		return dateCell(serialTime(v, from1904))
	case f.width > 0 && v >= 0 && v == math.Trunc(v) && v < math.Pow10(f.width-1):
		return Cell{Kind: Text, Text: fmt.Sprintf("%0*.0f", f.width, v)}
	default:
		v = decimal.MovePoint(v, f.shift)
	}
	if f.percent {
		return Cell{Kind: Percent, Number: v}
	}
	return Cell{Kind: Number, Number: v}
}

// serialTime converts days since the workbook's epoch, to the nearest second.
func serialTime(days float64, from1904 bool) time.Time {
	const falseLeapDay = 60 // spreadsheets count a 29 February 1900
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case from1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case days < falseLeapDay:
		days++
	}
	return time.Unix(epoch.Unix()+int64(math.Round(days*86400)), 0).UTC()
}

func dateCell(t time.Time) Cell {
	return Cell{Kind: Text, Text: strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")}
}
