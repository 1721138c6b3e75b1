package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// A value is a flag that checks its text as it is parsed. Its error says what
// to give instead, and flagError adds the flag's name.
type value func(text string) error

func (v value) Set(text string) error { return v(text) }
func (v value) String() string        { return "" }
func (v value) Type() string          { return "value" }

func flagError(cmd *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("%s is %q: %w", flagName(bad.GetFlag()), bad.GetValue(), bad.Unwrap())
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

func flagName(f *pflag.Flag) string {
	if f.Shorthand != "" {
		return fmt.Sprintf("--%s (-%s)", f.Name, f.Shorthand)
	}
	return "--" + f.Name
}

// parseNumber reads a finite number or a percentage. It moves the decimal
// point in the text, so that "1.1%" and "0.011" are the same to the last bit.
func parseNumber(text string) (float64, bool) {
	text, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err == nil && isPercent {
		v, err = strconv.ParseFloat(strconv.FormatFloat(v, 'f', -1, 64)+"e-2", 64)
	}
	return v, err == nil && check.IsFinite(v)
}

func number(dst *float64, valid func(float64) bool, want string) value {
	return func(text string) error {
		v, ok := parseNumber(text)
		if !ok || !valid(v) {
			return errors.New("give " + want)
		}
		*dst = v
		return nil
	}
}

func fraction(dst *float64) value {
	return number(dst, nonNegative, "a share of the portfolio, 0 or more, such as 0.2 or 20%")
}

func rate(dst *float64) value { return number(dst, check.IsFinite, "a return, such as 0.02 or 2%") }

// optional leaves *dst nil unless the flag is given.
func optional[T any](dst **T, parse func(*T) value) value {
	return func(text string) error {
		*dst = new(T)
		return parse(*dst)(text)
	}
}

func positive(v float64) bool    { return v > 0 }
func nonNegative(v float64) bool { return v >= 0 }

func wholeNumber[T int | uint64](dst *T, least T) value {
	return func(text string) error {
		v, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
		if err != nil || T(v) < least || uint64(T(v)) != v {
			return fmt.Errorf("give a whole number, %d or more", least)
		}
		*dst = T(v)
		return nil
	}
}

// counts reads limits such as 3,5:8,10:50:10. A dash will do for a colon.
func counts(dst *[]int, least int) value {
	const most = 10_000
	return func(text string) error {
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
				if *dst = append(*dst, k); len(*dst) > most {
					return fmt.Errorf("give at most %d limits, or a step as in 10:1000:10", most)
				}
			}
		}
		return nil
	}
}

func choice[T ~string](dst *T, choices ...string) suggesting {
	return suggesting{func(text string) error {
		if text = strings.ToLower(text); !slices.Contains(choices, text) {
			return errors.New("give one of " + strings.Join(choices, ", "))
		}
		*dst = T(text)
		return nil
	}, choices}
}

// duration accepts Go's spelling or a bare number of seconds.
func duration(dst *time.Duration) value {
	return func(text string) error {
		d, err := time.ParseDuration(text)
		if s, bare := strconv.ParseFloat(text, 64); bare == nil && math.Abs(s) < time.Duration(math.MaxInt64).Seconds() {
			d, err = time.Duration(s*float64(time.Second)), nil
		}
		if err != nil || d <= 0 {
			return errors.New("give a positive time, such as 2s, 0.5s or 1m")
		}
		*dst = d
		return nil
	}
}

// A section is a titled part of a command's flags.
type section struct {
	title  string
	define func(*pflag.FlagSet)
}

// addFlags gives cmd its flags and a help text that lists them by section, in
// the order of their definition.
func addFlags(cmd *cobra.Command, sections ...section) {
	sets := make([]*pflag.FlagSet, len(sections))
	for i, s := range sections {
		sets[i] = pflag.NewFlagSet(s.title, pflag.ContinueOnError)
		sets[i].SortFlags = false
		s.define(sets[i])
		cmd.Flags().AddFlagSet(sets[i])
	}
	cmd.SetFlagErrorFunc(flagError)
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		usage := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		for _, set := range sets {
			usage += fmt.Sprintf("\n%s:\n%s", set.Name(), set.FlagUsagesWrapped(helpWidth))
		}
		_, err := fmt.Fprint(cmd.OutOrStdout(), usage)
		return err
	})
}

const helpWidth = 80
