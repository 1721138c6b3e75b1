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
