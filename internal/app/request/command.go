package request

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/app/report"
)

// A runner is one use of a command. Its settings fill its fields.
type runner interface {
	shared() *solver
	// describe returns the command, with settings that store into this runner.
	describe() Command
	// check refuses what is wrong whatever the inputs hold. It reads and writes nothing.
	check() error
	run(ctx context.Context) (*Outcome, error)
}

// runners is the one place where a command is registered.
var runners = map[string]func() runner{
	"portfolio":    func() runner { return new(portfolioCommand) },
	"rebalance":    func() runner { return new(rebalanceCommand) },
	"frontier":     func() runner { return new(frontierCommand) },
	"backtest":     func() runner { return new(backtestCommand) },
	"regress":      func() runner { return new(regressCommand) },
	"predict":      func() runner { return new(predictCommand) },
	"nearest-corr": func() runner { return new(nearestCorrCommand) },
	"solve":        func() runner { return new(modelCommand) },
}

// Commands lists the names of the commands.
func Commands() []string { return slices.Sorted(maps.Keys(runners)) }

// Describe returns a description of the named command, for one goroutine to use.
func Describe(name string) (Command, error) {
	start, ok := runners[name]
	if !ok {
		return Command{}, fmt.Errorf("%.40q is not a command: give one of %s", name, strings.Join(Commands(), ", "))
	}
	c := start()
	d := c.describe()
	d.Name, d.runner = name, c
	return d, nil
}

// A Command describes what a request may ask. Front ends build their flags,
// keywords and help from it.
type Command struct {
	Name, Summary string
	ManyInputs    bool // any number of inputs, not a fixed one
	Sections      []Section

	report report.Report // an empty one, which settles the formats of the output
	runner runner
	preset func(Request) Request // if not nil, adds what a request implies, such as the files of a sample
}

// A Section is a titled group of settings, in the order of the help.
type Section struct {
	Title    string
	Settings []Setting
}

// A Setting is all that is known of one setting.
type Setting struct {
	Name      string // in lower case with hyphens
	Shorthand string // one letter, if any
	Value
	Default  string   // what holds if it is not given, in words for the help
	Help     string   // may mention settings; a `WORD` in backquotes stands for the value
	File     FileRole // if the value names a file
	OrColumn bool     // the value names a column of the data, or else a file
	Hidden   bool     // accepted, but of no use to this command
}

// A FileRole says what a request does with the file that a setting names.
type FileRole string

// The roles of a file. The first two are inputs, for which a table in memory may stand.
const (
	DataFile   FileRole = "data"
	RuleFile   FileRole = "rules"
	OutputFile FileRole = "output"
)

// Usage returns the help, followed by the default unless the help has a place for it.
func (s Setting) Usage() string {
	if s.Default == "" || strings.Contains(s.Help, "(default") {
		return s.Help
	}
	return s.Help + " (default " + s.Default + ")"
}

// Setting returns the named setting, or nil.
func (c Command) Setting(name string) *Setting {
	for _, section := range c.Sections {
		if s := find(section.Settings, name); s != nil {
			return s
		}
	}
	return nil
}

func find(settings []Setting, name string) *Setting {
	if i := slices.IndexFunc(settings, func(s Setting) bool { return s.Name == name }); i >= 0 {
		return &settings[i]
	}
	return nil
}

// move puts the named setting right after another, and returns it.
func (c Command) move(name, after string) *Setting {
	moved := *c.Setting(name)
	for k := range c.Sections {
		settings := slices.DeleteFunc(c.Sections[k].Settings, func(s Setting) bool { return s.Name == name })
		if at := slices.IndexFunc(settings, func(s Setting) bool { return s.Name == after }); at >= 0 {
			settings = slices.Insert(settings, at+1, moved)
		}
		c.Sections[k].Settings = settings
	}
	return c.Setting(name)
}
