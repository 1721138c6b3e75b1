package request

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ellzero/ellzero/internal/app/report"
)

// OutputSection is the title of the section to which a front end adds its own ways of showing a report.
const OutputSection = "Output"

// An Output is the file, if any, to which a report is saved.
type Output struct {
	Path string
	file *report.File
}

// Settings describes the output of reports of kind's type.
func (o *Output) Settings(kind report.Report) []Setting {
	return []Setting{
		{Name: "output", Shorthand: "o", Value: verbatim(&o.Path), File: OutputFile,
			Help: "also write the result to a " + report.Endings(kind) + " `FILE`"},
	}
}

// Prepare checks that the file can be written, so that a long solve does not end in a refusal.
func (o *Output) Prepare(kind report.Report, inputs []string, stdin io.Reader) (err error) {
	switch o.Path {
	case "":
		return nil
	case "-":
		return errorf("{output} takes a %s file: for standard output use {json}", report.Endings(kind))
	}
	if err := spareInputs(o.Path, inputs, stdin); err != nil {
		return errorf("{output} %w", err)
	}
	if o.file, err = report.NewFile(o.Path, kind); err != nil {
		return errorf("{output}: %w", err)
	}
	return nil
}

// Save writes the report. An interrupt with nothing to show keeps the earlier file.
func (o *Output) Save(ctx context.Context, result *Outcome, env Env) error {
	if o.file == nil || !result.Solved && ctx.Err() != nil {
		return nil
	}
	err := o.file.Save(result.Report, env.Spelling)
	if errors.Is(err, report.ErrNoSolution) {
		env.Warn(err.Error())
		return nil
	}
	return err
}

// spareInputs refuses an output that is one of the inputs, however either is spelt or linked.
func spareInputs(output string, inputs []string, stdin io.Reader) error {
	target, err := os.Stat(output)
	if err != nil {
		return nil //nolint:nilerr // there is nothing to overwrite
	}
	for _, input := range inputs {
		source, err := os.Stat(input)
		if redirected, ok := stdin.(*os.File); ok && input == "-" {
			source, err = redirected.Stat()
		}
		if err == nil && os.SameFile(source, target) {
			return fmt.Errorf("would overwrite the input %s: choose another name", input)
		}
	}
	return nil
}
