package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

const (
	configFlag = "config"
	// filesKey stands in a config file for the arguments that are not flags.
	filesKey = "files"
	// maxConfigBytes is far more than any list of flags, and stops a data file or a device early.
	maxConfigBytes = 4 << 20
)

// A config is a TOML file of a command's flags, keyed by their long names. It
// sets them through the flags themselves, so a value means what it would there.
type config struct{ path string } // "" if there is none

func (c *config) define(f *pflag.FlagSet) {
	f.Var(c, configFlag, "read flags from the TOML `FILE`, keyed by their long names; those given here override it")
}

// after defines the flag at the end of a section.
func (c *config) after(define func(*pflag.FlagSet)) func(*pflag.FlagSet) {
	return func(f *pflag.FlagSet) {
		define(f)
		c.define(f)
	}
}

func (c *config) String() string { return "" }
func (c *config) Type() string   { return "value" }

func (c *config) Set(path string) error {
	if c.path != "" && path != c.path {
		return fmt.Errorf("it is given twice, first as %q; give one", c.path)
	}
	c.path = path
	return nil
}

// apply sets the flags of cmd that its command line has not. It returns the
// command line's files, or without any those of the config.
func (c *config) apply(cmd *cobra.Command, files []string) ([]string, error) {
	if c.path == "" {
		return files, nil
	}
	values, keys, err := c.read()
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		target, give, err := configTarget(cmd, key, &files)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.path, err)
		}
		texts, err := c.texts(values[key], target)
		if err != nil {
			return nil, fmt.Errorf("%s: %s %w", c.path, key, err)
		}
		for _, text := range texts {
			if err := give(text); err != nil {
				return nil, fmt.Errorf("%s: %s is %q: %w", c.path, key, text, err)
			}
		}
	}
	return files, nil
}

// read returns the file's values, and their keys in the order written.
func (c *config) read() (values map[string]any, keys []string, err error) {
	var content []byte
	file, err := os.Open(c.path)
	if err == nil {
		defer file.Close()
		content, err = io.ReadAll(io.LimitReader(file, maxConfigBytes+1))
	}
	switch {
	case err != nil:
		return nil, nil, fmt.Errorf("cannot read %s: %w; check the path", setting.Name(configFlag), err)
	case len(content) > maxConfigBytes:
		return nil, nil, fmt.Errorf("%s is over %d bytes, too long for %s; give a TOML file of flags", c.path, maxConfigBytes, setting.Name(configFlag))
	}
	layout, err := toml.Decode(string(content), &values)
	if bad, ok := errors.AsType[toml.ParseError](err); ok {
		return nil, nil, fmt.Errorf(`%s: line %d: %s; write each flag once, as in max-assets = 20, with text in quotes: "2%%", '..\prices.csv'`,
			c.path, bad.Position.Line, bad.Message)
	} else if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", c.path, err)
	}
	for _, key := range layout.Keys() {
		if _, isTable := values[key[0]].(map[string]any); isTable {
			return nil, nil, fmt.Errorf(`%s: %q is a table; write every flag at the top level, as in max-assets = 20 or set = ["rho0=10"]`, c.path, key[0])
		}
		keys = append(keys, key[0])
	}
	return values, keys, nil
}

// configTarget describes what a key sets, and returns a function that gives it
// a value. That does nothing where the command line overrides the key.
func configTarget(cmd *cobra.Command, key string, files *[]string) (s request.Setting, give func(string) error, err error) {
	flag := cmd.Flags().Lookup(key)
	overridden := overrides(cmd.Flags(), key)
	switch {
	case key == filesKey:
		s, overridden = request.Setting{File: request.DataFile, Value: request.Value{Repeatable: true}}, len(*files) > 0
		give = func(path string) error { *files = append(*files, path); return nil }
	case key == configFlag:
		return s, nil, errors.New("one config cannot name another; copy its keys into this one")
	case flag == nil || key == "help":
		return s, nil, fmt.Errorf("%q is not a flag of %s; %s", key, cmd.CommandPath(), suggestKey(cmd, key))
	default:
		give = flag.Value.Set
		if described, ok := flag.Value.(settingFlag); ok {
			s = described.Setting
		} else if flag.Value.Type() == "bool" {
			give = func(text string) error {
				if flag.Value.Set(text) != nil {
					return errors.New("give true or false")
				}
				return nil
			}
		}
	}
	if overridden {
		give = func(string) error { return nil }
	}
	return s, give, nil
}

// alternatives are sets of flags of which a command takes only one.
var alternatives = [][]string{
	{"time-limit", "effort"},
	{"quiet", "verbose"},
	{"lot", "fractional"},
	{"points", "k-range", "trades-range", "turnover-range"},
	{"k-range", "max-assets"},
	{"trades-range", "max-trades"},
	{"turnover-range", "max-turnover"},
	{"max-return", "max-sharpe", "risk-tolerance"},
	{"max-return", "max-sharpe", "risk-aversion"},
}

// overrides reports whether the command line gave the key's flag, or one in its place.
func overrides(flags *pflag.FlagSet, key string) bool {
	chosen := func(name string) bool {
		on, err := flags.GetBool(name) // an error for what is no switch
		return flags.Changed(name) && (on || err != nil)
	}
	return flags.Changed(key) || slices.ContainsFunc(alternatives, func(set []string) bool {
		return slices.Contains(set, key) && slices.ContainsFunc(set, chosen)
	})
}

func suggestKey(cmd *cobra.Command, key string) string {
	keys, meant := []string{filesKey}, strings.TrimLeft(key, "-")
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Shorthand != "" && f.Shorthand == meant {
			meant = f.Name
		}
		if !f.Hidden && f.Name != "help" && f.Name != configFlag {
			keys = append(keys, f.Name)
		}
	})
	if meant = strings.ToLower(strings.ReplaceAll(meant, "_", "-")); slices.Contains(keys, meant) {
		return "did you mean " + meant + "?"
	}
	return cmp.Or(phrase.DidYouMean(meant, keys), fmt.Sprintf("the keys are %s and the long names in %s --help", filesKey, cmd.CommandPath()))
}

// texts spells a value as the command line would, once for each time that the flag is given.
func (c *config) texts(value any, s request.Setting) (texts []string, err error) {
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	for _, item := range items {
		text, ok := spellValue(item)
		if !ok {
			return nil, errors.New("holds a table or a list within a list; give a value, or a plain list of them")
		}
		if s.File != "" {
			text = c.locate(text, s.OrColumn)
		}
		texts = append(texts, text)
	}
	switch {
	case len(texts) < 2 || s.Repeatable:
		return texts, nil
	case s.Separator == "":
		return nil, fmt.Errorf("has %d values: give one", len(texts))
	}
	return []string{strings.Join(texts, s.Separator)}, nil
}

func spellValue(value any) (string, bool) {
	switch v := value.(type) {
	case string, bool, int64:
		return fmt.Sprint(v), true
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64), true
	case time.Time:
		return strings.TrimSuffix(v.Format(time.DateTime), " 00:00:00"), true
	}
	return "", false
}

// locate makes a path relative to the config. What may be a column's name is left
// alone, unless it is a file there or would be mistaken for one in the current folder.
func (c *config) locate(path string, orColumn bool) string {
	if path == "" || path == "-" || filepath.IsAbs(path) {
		return path
	}
	dir, _ := filepath.Split(c.path) // not cleaned: ".." after a link leads elsewhere than before it
	if orColumn && !isFile(dir+path) && !isFile(path) {
		return path
	}
	return dir + path
}

func isFile(path string) bool {
	file, _ := table.SplitSheet(path)
	info, err := os.Stat(file)
	return err == nil && !info.IsDir()
}
