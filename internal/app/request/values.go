package request

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
	"github.com/ellzero/ellzero/portfolio"
)

// A Kind is the type that a front end gives to a setting's values.
type Kind string

// The kinds of value.
const (
	Switch   Kind = "switch"   // true or false
	Whole    Kind = "whole"    // a whole number
	Number   Kind = "number"   // a number or a percentage
	Duration Kind = "duration" // seconds, or a time such as 1m
	Choice   Kind = "choice"   // one of the Words
	Text     Kind = "text"     // any text, such as a name or a path
	Phrase   Kind = "phrase"   // text with a syntax of its own, such as 5:30
)

// A Value says what a setting takes, and stores it in its command.
type Value struct {
	Kind       Kind
	Words      []string // to choose from or to suggest
	Repeatable bool     // values add up; otherwise the last one holds, and a second file is refused
	Separator  string   // joins the items of a list into one value, for a front end that has lists
	CSV        bool     // each value is a row of CSV, so an item with a comma needs quotes
	set        func(text string) error
}

// Check returns nil if text is a value, or else says what to give instead.
func (v Value) Check(text string) error { return v.set(text) }

func onOff(dst *bool) Value {
	return Value{Kind: Switch, set: func(text string) (err error) {
		*dst, err = strconv.ParseBool(text)
		if err != nil {
			return errors.New("give true or false")
		}
		return nil
	}}
}

func verbatim(dst *string) Value {
	return Value{Kind: Text, set: func(text string) error { *dst = text; return nil }}
}

// word leaves the text for the library to check, and suggests words.
func word(dst *string, words ...string) Value {
	return Value{Kind: Choice, Words: words, set: verbatim(dst).set}
}

func list(dst *[]string) Value {
	return Value{Kind: Text, Repeatable: true, set: func(text string) error { *dst = append(*dst, text); return nil }}
}

// fileList takes each path once. An empty one names no file.
func fileList(dst *[]string) Value {
	return Value{Kind: Text, Repeatable: true, set: func(path string) error {
		*dst = distinctPaths(append(*dst, path))
		return nil
	}}
}

func distinctPaths(paths []string) (distinct []string) {
	for _, path := range paths {
		if path != "" && !slices.Contains(distinct, path) {
			distinct = append(distinct, path)
		}
	}
	return distinct
}

// commaList reads each value as a row of CSV.
func commaList(dst *[]string) Value {
	return Value{Kind: Text, Repeatable: true, CSV: true, set: func(text string) error {
		if text == "" {
			return nil
		}
		items, err := csv.NewReader(strings.NewReader(text)).Read()
		*dst = append(*dst, items...)
		return err
	}}
}

func repeated(add func(text string) error) Value {
	return Value{Kind: Phrase, Repeatable: true, set: add}
}

// parseNumber reads a finite number or a percentage.
func parseNumber(text string) (float64, bool) {
	text, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if isPercent {
		v = decimal.MovePoint(v, 2)
	}
	return v, err == nil && check.IsFinite(v)
}

func number(dst *float64, valid func(float64) bool, want string) Value {
	return Value{Kind: Number, set: func(text string) error {
		v, ok := parseNumber(text)
		if !ok || !valid(v) {
			return errors.New("give " + want)
		}
		*dst = v
		return nil
	}}
}

func fraction(dst *float64) Value {
	return number(dst, nonNegative, "a share of the portfolio, 0 or more, such as 0.2 or 20%")
}

func rate(dst *float64) Value { return number(dst, check.IsFinite, "a return, such as 0.02 or 2%") }

func positive(v float64) bool { return v > 0 }

func nonNegative(v float64) bool { return v >= 0 }

// optional leaves *dst nil unless the setting is given.
func optional[T any](dst **T, of func(*T) Value) Value {
	given := new(T)
	v := of(given)
	set := v.set
	v.set = func(text string) error {
		*dst = given
		return set(text)
	}
	return v
}

// ParseWhole reads a whole number, or says what to give instead.
func ParseWhole[T int | uint64](text string, least T) (T, error) {
	v, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if err != nil || T(v) < least || uint64(T(v)) != v {
		return 0, fmt.Errorf("give a whole number, %d or more", least)
	}
	return T(v), nil
}

func wholeNumber[T int | uint64](dst *T, least T) Value {
	return Value{Kind: Whole, set: func(text string) (err error) {
		*dst, err = ParseWhole(text, least)
		return err
	}}
}

// span reads one number, which fixes both ends, or LEAST:MOST, of which one may be left open.
func span(dst *portfolio.Range, valid func(float64) bool, want string) Value {
	return Value{Kind: Phrase, Separator: ":", set: func(text string) error {
		least, most, isRange := strings.Cut(text, ":")
		if !isRange {
			most = least
		}
		var ends [2]*float64
		for k, end := range []string{least, most} {
			if v, ok := parseNumber(end); ok && valid(v) {
				ends[k] = &v
			} else if end != "" || least == most {
				return errors.New("give " + want)
			}
		}
		if ends[0] != nil && ends[1] != nil && *ends[0] > *ends[1] {
			return fmt.Errorf("give the least first, as in %s:%s", most, least)
		}
		*dst = portfolio.Range{Min: ends[0], Max: ends[1]}
		return nil
	}}
}

// mostLimits is how many solves a list of limits may ask for.
const mostLimits = 10_000

// shares reads limits such as 1%,5%:20%:5%.
func shares(dst *[]float64) Value {
	return Value{Kind: Phrase, Separator: ",", set: func(text string) error {
		*dst = nil
		for part := range strings.SplitSeq(text, ",") {
			fields, numbers := strings.Split(part, ":"), []float64{}
			for _, field := range fields {
				if v, ok := parseNumber(field); ok && v >= 0 {
					numbers = append(numbers, v)
				}
			}
			if len(fields) == 1 && len(numbers) == 1 {
				*dst = append(*dst, numbers[0])
				continue
			}
			if len(fields) != 3 || len(numbers) != 3 || numbers[1] < numbers[0] || numbers[2] == 0 {
				return errors.New("give FIRST:LAST:STEP or a list, in shares from 0 up, such as 0:20%:2% or 5%,10%,20%")
			}
			for k := 0.0; tidy(numbers[0]+k*numbers[2]) <= tidy(numbers[1]); k++ {
				*dst = append(*dst, tidy(numbers[0]+k*numbers[2]))
				if len(*dst) > mostLimits {
					return fmt.Errorf("give at most %d limits, with a longer step", mostLimits)
				}
			}
		}
		return nil
	}}
}

// counts reads limits such as 3,5:8,10:50:10. A dash will do for a colon.
func counts(dst *[]int, least int) Value {
	return Value{Kind: Phrase, Separator: ",", set: func(text string) error {
		*dst = nil
		for part := range strings.SplitSeq(strings.NewReplacer("-", ":", "..", ":").Replace(text), ",") {
			fields, numbers := strings.Split(part, ":"), []int{}
			for i, field := range fields {
				if k, err := strconv.ParseInt(strings.TrimSpace(field), 10, 31); err == nil && int(k) >= max(least, i-1) { // a step is positive
					numbers = append(numbers, int(k))
				}
			}
			if len(numbers) < len(fields) || len(numbers) > 3 || len(numbers) > 1 && numbers[1] < numbers[0] {
				return fmt.Errorf("give FIRST:LAST, FIRST:LAST:STEP or a list, in whole numbers from %d up, such as 5:30 or 5,10,20", least)
			}
			if len(numbers) == 1 {
				numbers = append(numbers, numbers[0])
			}
			numbers = append(numbers, 1) // the step, unless one was given
			for k := numbers[0]; k <= numbers[1]; k += numbers[2] {
				*dst = append(*dst, k)
				if len(*dst) > mostLimits {
					return fmt.Errorf("give at most %d limits, or a step as in 10:1000:10", mostLimits)
				}
			}
		}
		return nil
	}}
}

func choice[T ~string](dst *T, choices ...string) Value {
	return Value{Kind: Choice, Words: choices, set: func(text string) error {
		if text = strings.ToLower(text); !slices.Contains(choices, text) {
			return errors.New("give one of " + strings.Join(choices, ", "))
		}
		*dst = T(text)
		return nil
	}}
}

// duration accepts Go's spelling or a bare number of seconds.
func duration(dst *time.Duration) Value {
	return Value{Kind: Duration, set: func(text string) error {
		d, err := time.ParseDuration(text)
		if s, bare := strconv.ParseFloat(text, 64); bare == nil && math.Abs(s) < time.Duration(math.MaxInt64).Seconds() {
			d, err = time.Duration(s*float64(time.Second)), nil
		}
		if err != nil || d <= 0 {
			return errors.New("give a positive time, such as 2s, 0.5s or 1m")
		}
		*dst = d
		return nil
	}}
}
