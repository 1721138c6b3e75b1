package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/ellzero/ellzero/internal/app/bridge"
	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// A function is a command as Python has it.
type function struct {
	Command, Name, Summary, Result string
	Inputs, Keywords               []parameter
	Series                         string // the setting that names a column of the data, and may be that column itself
}

type parameter struct {
	Name, Type, Default, Help string
	Spec                      string // the arguments of its _call.Setting; "" for an input
}

var (
	history = parameter{Name: "data", Type: "t.History | None", Default: "None",
		Help: "Prices or returns, with a row for each date and a column for each asset, or in any layout that a file may have. " +
			"A list joins several tables or paths by date."}

	config = parameter{Name: "config", Type: "t.Path | None", Default: "None", Spec: `"config", "text", file="config"`,
		Help: "Read flags from this TOML file, keyed by their long names. Keywords override it."}

	// functions holds what a description lacks: each command's inputs and its class of result.
	functions = map[string]function{
		"portfolio": {Result: "Portfolio", Inputs: []parameter{history}},
		"rebalance": {Result: "Rebalance", Inputs: []parameter{history}},
		"frontier":  {Result: "Frontier", Inputs: []parameter{history}},
		"backtest":  {Result: "Backtest", Inputs: []parameter{history}},
		"regress": {Result: "Regression", Series: "target", Inputs: []parameter{
			{Name: "data", Type: "t.Table", Help: "A row for each observation, and a column for each predictor. The index is no predictor."}}},
		"predict": {Result: "Prediction", Inputs: []parameter{
			{Name: "fit", Type: "results.Regression | t.Path", Help: "A result of `regress`, or the path of its JSON."},
			{Name: "data", Type: "t.Table", Help: "The rows to predict. Columns are found by name."}}},
		"nearest-corr": {Result: "Correlation", Inputs: []parameter{{Name: "matrix", Type: "t.Table", Help: "A symmetric matrix."}}},
		"solve":        {Result: "Solution", Inputs: []parameter{{Name: "model", Type: "t.Path", Help: "An MPS, QPS or LP file."}}},
	}
)

//go:embed commands.py.tmpl
var layout string

func generate() ([]byte, error) {
	var all []function
	for _, name := range request.Commands() {
		f, err := describe(name)
		if err != nil {
			return nil, err
		}
		all = append(all, f)
	}
	var source bytes.Buffer
	err := template.Must(template.New("").Funcs(template.FuncMap{"wrap": wrap}).Parse(layout)).Execute(&source, all)
	return source.Bytes(), err
}

func describe(name string) (function, error) {
	about, err := request.Describe(name)
	if err != nil {
		return function{}, err
	}
	f, ok := functions[name]
	if !ok {
		return f, fmt.Errorf("the command %s has no Python function: add it to functions in pygen", name)
	}
	f.Command, f.Name, f.Summary = name, bridge.Spell(name, ""), about.Summary
	for _, section := range about.Sections {
		for _, s := range section.Settings {
			if s.Hidden {
				continue
			}
			p := keyword(s)
			if s.Name == f.Series {
				p.Type, p.Spec = "t.Table | "+p.Type, p.Spec+", or_series=True"
				p.Help += " Or give a Series, which is matched to the rows of `data` by its index."
			}
			f.Keywords = append(f.Keywords, p)
			if s.Shorthand == "k" { // the one letter that the field itself uses
				p.Name, p.Help = "k", "Short for `"+p.Name+"`."
				f.Keywords = append(f.Keywords, p)
			}
		}
	}
	f.Keywords = append(f.Keywords, config)
	return f, nil
}

func keyword(s request.Setting) parameter {
	p := parameter{Name: bridge.Spell(s.Name, ""), Type: typeOf(s) + " | None", Default: "None", Help: help(s)}
	spec := []string{strconv.Quote(s.Name), strconv.Quote(string(s.Kind))}
	for _, option := range []struct {
		applies bool
		text    string
	}{
		{s.File != "", fmt.Sprintf("file=%q", s.File)},
		{s.OrColumn, "or_column=True"},
		{s.Repeatable, "repeatable=True"},
		{s.CSV, "csv=True"},
		{s.Separator != "", fmt.Sprintf("separator=%q", s.Separator)},
	} {
		if option.applies {
			spec = append(spec, option.text)
		}
	}
	p.Spec = strings.Join(spec, ", ")
	return p
}

// typeOf names a type of _types.py. It goes by what the setting takes, never by its name.
func typeOf(s request.Setting) string {
	switch {
	case s.OrColumn:
		return "t.Table | t.Label"
	case s.File == request.OutputFile && s.Repeatable:
		return "t.Paths"
	case s.File == request.OutputFile:
		return "t.Path"
	case s.File != "" && s.Repeatable:
		return "t.Tables"
	case s.File != "":
		return "t.Table"
	case s.Kind == request.Switch:
		return "bool"
	case s.Kind == request.Whole:
		return "t.Whole"
	case s.Kind == request.Number:
		return "t.Number"
	case s.Kind == request.Duration:
		return "t.Duration"
	case s.Kind == request.Choice:
		quoted := slices.Clone(s.Words)
		for k, word := range quoted {
			quoted[k] = strconv.Quote(word)
		}
		return "Literal[" + strings.Join(quoted, ", ") + "] | str"
	case s.Separator != "":
		return "t.Numbers"
	case s.Kind == request.Phrase && s.Repeatable:
		return "t.Entries"
	case s.Repeatable:
		return "t.Labels"
	case strings.Contains(s.Help, "`DATE`"), strings.Contains(s.Help, "`DAY`"):
		return "t.Date"
	case s.Kind == request.Phrase:
		return "t.Number"
	}
	return "t.Label"
}

var placeholder = regexp.MustCompile("`([^`]+)`")

// help turns a flag's help into a sentence, and says what Python may give in place of its text.
func help(s request.Setting) string {
	text := s.Usage()
	if s.File == request.DataFile || s.File == request.RuleFile {
		text = strings.NewReplacer("a `FILE`", "a `TABLE`", "`FILE`", "`TABLE`", "its file", "its own Series or file").Replace(text)
	}
	text = strings.NewReplacer("; repeatable", "; a list gives several", ", separated by commas", "").Replace(placeholder.ReplaceAllString(text, "$1"))
	text = setting.Spell(text, func(name, value string) string { return "`" + bridge.Spell(name, value) + "`" })
	text = strings.ToUpper(text[:1]) + text[1:] + "."
	switch s.Separator {
	case ":":
		text += " A pair stands for the two sides of the colon."
	case ",":
		text += " A sequence stands for a list with commas."
	}
	return strings.ReplaceAll(text, `\`, `\\`)
}

// wrap fills the lines of a docstring.
func wrap(indent int, text string) string {
	const width = 88
	margin := strings.Repeat(" ", indent)
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		if last := &lines[len(lines)-1]; indent+len(*last)+1+len(word) > width {
			lines = append(lines, word)
		} else {
			*last = strings.TrimSpace(*last + " " + word)
		}
	}
	return margin + strings.Join(lines, "\n"+margin)
}
