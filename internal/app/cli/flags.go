package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// A settingFlag passes on each value of a setting as it is parsed.
type settingFlag struct {
	request.Setting
	give func(name, value string) error
	last *string // the value given last
}

func (f settingFlag) Set(text string) error {
	*f.last = text
	return f.give(f.Name, text)
}

func (f settingFlag) String() string { return *f.last }

// Type uses the names by which pflag knows a switch, and cobra a flag to offer again.
func (f settingFlag) Type() string {
	switch {
	case f.Kind == request.Switch:
		return "bool"
	case f.Kind == request.Text && f.Repeatable:
		return "stringArray"
	}
	return "value"
}

// settingFlags defines a flag for each setting.
func settingFlags(settings []request.Setting, give func(name, value string) error) func(*pflag.FlagSet) {
	return func(f *pflag.FlagSet) {
		for _, s := range settings {
			flag := f.VarPF(settingFlag{s, give, new(string)}, s.Name, s.Shorthand, setting.Spell(s.Usage(), spellFlag))
			flag.Hidden = s.Hidden
			if s.Kind == request.Switch {
				flag.NoOptDefVal = "true"
			}
		}
	}
}

// A value is a flag of the command line alone. Its error says what
// to give instead, and flagError adds the flag's name.
type value func(text string) error

func (v value) Set(text string) error { return v(text) }
func (v value) String() string        { return "" }
func (v value) Type() string          { return "value" }

func wholeNumber(dst *int, least int) value {
	return func(text string) (err error) {
		*dst, err = request.ParseWhole(text, least)
		return err
	}
}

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
			if set.HasAvailableFlags() {
				usage += fmt.Sprintf("\n%s:\n%s", set.Name(), set.FlagUsagesWrapped(helpWidth))
			}
		}
		_, err := fmt.Fprint(cmd.OutOrStdout(), usage)
		return err
	})
}

const helpWidth = 80
