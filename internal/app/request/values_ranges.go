package request

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/portfolio"
)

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
